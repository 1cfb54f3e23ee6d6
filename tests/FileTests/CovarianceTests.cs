using System.Text;
using SemFunctional.Core;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class CovarianceTests
{
    private static readonly double[,] Expected = { { 4, 1.5, -1 }, { 1.5, 5, 2 }, { -1, 2, 6 } };

    [Theory]
    [InlineData("4\n1.5 5\n-1 2 6\n", "a,b,NA")]
    [InlineData("4 1.5 5 -1\n2 6\n", "a,b,NA")]
    [InlineData("4\n1,5;5\n-1;2;6\n", "a,b,NA")]
    [InlineData("4\n1,5 5\n-1 2 6\n", "a,b,NA")]
    [InlineData("4,\n1.5, 5,\n-1, 2, 6\n", "a,b,NA")]
    [InlineData("4 1.5 -1\n5 2\n6\n", "a,b,NA")]
    [InlineData("Covariances in study 2\n4 1.5 -1\n1.5 5 2\n-1 2 6\n", "a,b,NA")]
    [InlineData("a,b,NA\n4,1.5,-1\n1.5,5,2\n-1,2,6\n", null)]
    [InlineData("\"\",\"a\",\"b\",\"NA\"\n\"a\",4,1.5,-1\n\"b\",1.5,5,2\n\"NA\",-1,2,6\n", null)]
    [InlineData("   a b NA\na 4\nb 1.5 5\nNA -1 2 6\n", null)]
    [InlineData("item;a;b;NA\na;4;;\nb;1,5;5;\nNA;-1;2;6\nSource: our lab\n", null)]
    [InlineData("a\tb\tNA\n4\tNA\tNA\n1.5\t5\tNA\n-1\t2\t6\n", null)]
    public void Each_form_gives_the_same_matrix(string text, string? names)
    {
        var summary = ReadMatrix(Encoding.UTF8.GetBytes(text), names);
        Assert.Equal(["a", "b", "NA"], summary.Names);
        Assert.Equal(Expected, summary.Matrices[0].Covariance);
        Assert.Equal(50, summary.Matrices[0].Count);
        Assert.Null(summary.Matrices[0].Means);
        Assert.Empty(summary.Remarks);
    }

    [Theory]
    [InlineData("7 8 9\n4\n1.5 5\n-1 2 6\n")]
    [InlineData("a 4\nb 1.5 5\nc -1 2 6\nMean 7 8 9\n")]
    public void Means_may_come_with_it(string text)
    {
        var summary = ReadMatrix(Encoding.UTF8.GetBytes(text), "a,b,c");
        Assert.Equal(Expected, summary.Matrices[0].Covariance);
        Assert.Equal([7, 8, 9], summary.Matrices[0].Means!.Value);
    }

    [Fact]
    public void A_sheet_may_hold_it() => Assert.Equal(
        Expected,
        ReadMatrix(Xlsx.Of(Xlsx.Rows([null, "a", "b", "c"], ["a", 4], ["b", 1.5, 5], ["c", -1, 2, 6])), null).Matrices[0].Covariance);

    [Theory]
    [InlineData("4\n1.5 5\n-1 2 6\n", null, "DataFileOptions.Columns")]
    [InlineData("4\n1.5 5\n-1 2\n", "a,b,c", "5 numbers")]
    [InlineData("4 1\n2 5\n", "a,b", "above")]
    [InlineData("4\n1.5 oops\n", "a,b", "'oops' in line 2")]
    [InlineData("a b\n4\n1.5 5\n", "b,a", "must agree")]
    [InlineData("a b\na 4\nb 1.5 5\nc -1 2\n c\nc 6\n", null, "line 5")]
    [InlineData("4\n1.5 -5\n", "a,b", "variance of 'b'")]
    [InlineData("4\nl.5 5\n-1 2 6\n", "a,b,c", "'l.5' in line 2")]
    [InlineData("4x\n1.5 5\n-1 2 6\n", "a,b,c", "'4x' in line 1")]
    [InlineData("4\n#DIV/0! 5\n-1 2 6\n", "a,b,c", "'#DIV/0!' in line 2")]
    [InlineData("a 4\nb O.5 5\nc -1 2 6\n", null, "'O.5' in line 2 (row 'b')")]
    [InlineData(",a,b,c\na,4,oops,-1\nb,1.5,5,2\nc,-1,2,6\n", null, "'oops' in line 2 (row 'a')")]
    [InlineData(",a,b,c\na,4\nb,1.5,5\nc,-1,NA,6\n", null, "'NA' in line 4 (row 'c')")]
    [InlineData(",a,b,c\na,4\nb,1.5,5\nc,-1,,6\n", null, "2 numbers in line 4 (row 'c'), where its lower triangle needs 3")]
    [InlineData(",a,b,c\na,4\nb,1.5,5\nc,x,y,6\n", null, "'x' in line 4")]
    [InlineData(",a,b,c\na,4x\nb,1.5,5\nc,-1,2,6\n", null, "'4x' in line 2")]
    [InlineData("", "a,b", "no numbers")]
    public void A_doubtful_matrix_is_refused(string text, string? names, string cause) =>
        Refusal(() => ReadMatrix(Encoding.UTF8.GetBytes(text), names)).Mentions(cause);

    [Fact]
    public void Rows_of_cases_are_no_matrix() =>
        Refusal(() => DataFile.ReadCovariance(PathOf("reference/data/holzinger-swineford.csv"), 50)).Mentions("rows of data");

    [Fact]
    public void A_square_of_six_is_not_a_triangle_of_eight() =>
        Refusal(() => ReadMatrix(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("1 1 1 1 1 1\n", 6))), "a,b,c,d,e,f,g,h")).Mentions("36 numbers");

    private static Summary ReadMatrix(byte[] bytes, string? names) =>
        DataFile.ReadCovariance(new Pipe(bytes), 50, new() { Columns = names?.Split(',') }).Summary();
}
