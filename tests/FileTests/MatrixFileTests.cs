using System.Text;
using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class MatrixFileTests
{
    [Theory]
    [InlineData("ROWTYPE_,VARNAME_,a,b\nMEAN,,1,5\nSTDDEV,,2,3\nN,,40,40\nCORR,a,1,.5\nCORR,b,.5,1\n")]
    [InlineData("rowtype_;varname_;a;b\nn;;40;40\ncorr;a;1\ncorr;b;0,5;1\nstddev;;2;3\nmean;;1;5\n")]
    [InlineData("ROWTYPE_ VARNAME_ a b\nMEAN 1 5\nN 40 40\nCOV a 4\nCOV b 3 9\n")]
    [InlineData("Study 1\n\"ROWTYPE_\" \"VARNAME_\" \"a\" \"b\"\n\"MEAN\" \"\" 1 5\n\"N\" NA 40 40\n\"COV\" \"B\" . 9\n\"COV\" \"A\" 4 3\n")]
    [InlineData("\"\",\"ROWTYPE_\",\"VARNAME_\",\"a\",\"b\"\n\"1\",\"MEAN\",\"\",1,5\n\"2\",\"N\",\"a\",40,40\n\"3\",\"N\",\"b\",40,40\n\"4\",\"COV\",\"a\",4,3\n\"5\",\"COV\",\"b\",3,9\n")]
    [InlineData("ROWTYPE_\ta\tb\nMEAN\t1\t5\nSD\t2\t3\nN\t40\nCORR\t1\nCORR\t.5\t1\n")]
    [InlineData("Rowtype,Varname,a,b,Remarks\nMEAN,,1,5,ok\nN,,40,40,\nCov.,a,4,3,ok\nCOV,b,3,9,\n")]
    [InlineData("a,b,VARNAME_,ROWTYPE_\n1,5,,MEAN\n40,40,,N\n4,3,a,COV\n3,9,b,COV\n")]
    public void Text_in_the_layout_is_a_matrix_with_its_own_n(string text)
    {
        IsFirstGroup(Read(text));
        IsFirstGroup(DataFile.ReadCovariance(new Pipe(Encoding.UTF8.GetBytes(text)), 40));
        Assert.Equal((false, 40), (Read(text).HasRows, Read(text).RowCount));
    }

    [Fact]
    public void Cases_with_columns_of_like_names_stay_cases() => Read("rowtype,varname,a\nx,y,1\nx,z,2\n").Has("a", 1, 2);

    [Fact]
    public void A_matrix_file_that_lost_its_row_types_is_warned_of() =>
        Assert.Single(Read("VARNAME_,a,b\n,9,9\na,4,3\nb,3,9\n").Notes("a")).Mentions("no ROWTYPE_");

    [Fact]
    public void A_sheet_may_hold_it() => IsFirstGroup(Read(Xlsx.Of(Xlsx.Rows(
        ["rowtype_", "varname_", "a", "b"], ["n", null, 40, 40], ["cov", "a", 4], ["cov", "b", 3, 9], ["mean", null, 1, 5]))));

    [Theory]
    [InlineData(null)]
    [InlineData("sex,ROWTYPE_,VARNAME_,a,b\nmen,MEAN,,1,5\n,N,,40,40\n,COV,a,4\n,COV,b,3,9\nwomen,N,,60,60\nwomen,COV,a,16\nwomen,COV,b,2,4\n")]
    [InlineData("ROWTYPE_,sex,VARNAME_,a,b\nMEAN,men,,1,5\nN,men,,40,40\nN,women,,60,60\nCOV,men,a,4\nCOV,men,b,3,9\nCOV,women,a,16\nCOV,women,b,2,4\n")]
    public void A_column_before_the_names_splits_it_into_groups(string? text)
    {
        var data = text is null ? DataFile.Read(PathOf("Samples/matrix.sav")) : Read(text);
        IsFirstGroup(data);
        var fit = SemModel.Parse("b ~ a").Fit(data);
        Assert.Equal(["men", "women"], fit.Groups.Select(group => group.Label));
        Assert.Equal([0.75, 0.125], fit.Parameters.Where(row => row.Operator == ParameterOperator.Regression).Select(row => Math.Round(row.Value, 6)));
        string.Concat(fit.Warnings).Mentions("group 'women'", "as the sample size, 60");
    }

    [Fact]
    public void Pairwise_sample_sizes_give_the_least_with_a_warning()
    {
        var data = Read("ROWTYPE_,VARNAME_,a,b\nN,a,45,38\nN,b,38,40\nCOV,a,4,3\nCOV,b,3,9\n");
        Assert.Equal(38, data.RowCount);
        string.Concat(data.Summary().Remarks).Mentions("38 to 45", "pairwise");
    }

    [Theory]
    [InlineData("COV,a,4\nCOV,b,3,9\n", "no row of type N")]
    [InlineData("N,,9,9\nPROX,a,0\nPROX,b,3,0\n", "'PROX'")]
    [InlineData("N,,9,9\nCOV,a,4\nCOV,c,3,9\n", "line 4 is a row of the matrix for 'c'")]
    [InlineData("N,,9,9\nCOV,a,4\n", "no row for 'b'")]
    [InlineData("N,,9,9\nCOV,a,4\nCOV,b,3,9\nCOV,a,4\n", "second row for 'a' in line 5")]
    [InlineData("N,,9,9\nCOV,a,4\nCOV,b,x,9\n", "'x' in line 4")]
    [InlineData("N,,9,9\nCOV,a,4\nCOV,b,,9\n", "line 4, of type COV, has no number for 'a'")]
    [InlineData("N,,9,9\nCORR,a,4\nCORR,b,.3,9\n", "has 4 for 'a'")]
    public void A_doubtful_file_is_refused(string rows, string cause) => Refusal(() => Read("ROWTYPE_,VARNAME_,a,b\n" + rows)).Mentions(cause);

    [Fact]
    public void A_pooled_matrix_and_rows_of_cases_are_refused()
    {
        Refusal(() => Read("ROWTYPE_,g,VARNAME_,a\nN,1,,9\nN,2,,9\nCOV,.,a,4\n")).Mentions("line 4", "pooled");
        Refusal(() => DataFile.ReadCovariance(PathOf("Samples/plain.sav"), 50)).Mentions("rows of cases");
    }

    private static void IsFirstGroup(SemData data)
    {
        var first = data.Summary().Matrices[0];
        Assert.Equal(["a", "b"], data.ColumnNames);
        Assert.Equal(new[,] { { 4, 3 }, { 3, 9.0 } }, first.Covariance);
        Assert.Equal([1, 5, 40], [.. first.Means!.Value, (double)first.Count]);
    }
}
