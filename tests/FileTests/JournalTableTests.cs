using System.Text;
using SemFunctional.Core;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class JournalTableTests
{
    private static readonly double[,] Correlations = { { 1, .62, -.1, .12 }, { .62, 1, .55, .21 }, { -.1, .55, 1, .58 }, { .12, .21, .58, 1 } };
    private static readonly double[] Deviations = [2, 1.5, 0.5, 3];
    private static readonly double[] Means = [3.1, 4, 5.25, -1];

    [Theory]
    [InlineData(",a,b,c,d\na,—\nb,.62,—\nc,-.10,.55,—\nd,.12,.21,.58,—\n")]
    [InlineData(",a,b,c,d\na,-,-,-,-\nb,.62,-,-,-\nc,-.10,.55,-,-\nd,.12,.21,.58,-\n")]
    [InlineData(",a,b,c,d\na,,,,\nb,.62,,,\nc,-.10,.55,,\nd,.12,.21,.58,\n")]
    [InlineData(",a,b,c,d\na,NA,NA,NA,NA\nb,.62,NA,NA,NA\nc,-.10,.55,NA,NA\nd,.12,.21,.58,NA\n")]
    [InlineData(",a,b,c\nb,.62\nc,-.10,.55\nd,.12,.21,.58\n")]
    [InlineData(",a,b,c,d\nb,.62\nc,-.10,.55\nd,.12,.21,.58\n")]
    [InlineData("a b c\nb .62\nc -.10 .55\nd .12 .21 .58\n")]
    [InlineData("a b c d\nb .62\nc -.10 .55\nd .12 .21 .58\n")]
    [InlineData("Variable a b c d\nb .62\nc -.10 .55\nd .12 .21 .58\n")]
    [InlineData("Variable a b c d\na\nb ,62\nc -,10 ,55\nd ,12 ,21 ,58\n")]
    [InlineData("a b c d\n.62\n-.10 .55\n.12 .21 .58\n")]
    [InlineData("a,b,c,d\n—\n.62,—\n-.10,.55,—\n.12,.21,.58,—\n")]
    [InlineData("a\nb .62\nc -.10 .55\nd .12 .21 .58\n")]
    [InlineData("a --\nb .62 --\nc -.10 .55 --\nd .12 .21 .58 --\n")]
    [InlineData(",a,b,c,d\na,–,.62,-.10,.12\nb,,–,.55,.21\nc,,,–,.58\nd,,,,–\n")]
    [InlineData(",a,b,c,d\na,,.62,-.10,.12\nb,,,.55,.21\nc,,,,.58\nd,,,,\n")]
    [InlineData(",b,c,d\na,.62,-.10,.12\nb,,.55,.21\nc,,,.58\n")]
    [InlineData("a — .62 -.10 .12\nb — .55 .21\nc — .58\nd —\n")]
    [InlineData(",a,b,c,d\na,—,.62,-.10,.12\nb,.62,—,.55,.21\nc,-.10,.55,—,.58\nd,.12,.21,.58,—\n")]
    [InlineData(",a,b,c,d\na,,.62,-.10,.12\nb,.62,,.55,.21\nc,-.10,.55,,.58\nd,.12,.21,.58,\n")]
    [InlineData("Variable;1;2;3;4\n1. a;1;;;\n2. b;,62***;1;;\n3. c;−,10;,55**;1;\n4. d;,12†;,21*;,58 **;1\n")]
    [InlineData("Table 2\nCorrelations in Study 1 (N = 50)\nVariable 1 2 3 4\n1. a —\n2. b .62 ** —\n3. c –.10 .55** —\n4. d .12ns .21* .58** —\nNote. N = 50. *p < .05. **p < .01.\n")]
    [InlineData("Table 2\n\t\t(1)\t(2)\t(3)\n(1)\ta\n(2)\tb\t.62\n(3)\tc\t- .10\t.55\n(4)\td\t.12\t.21\t.58\n* p < .05, ** p < .01, *** p < .001\n")]
    [InlineData("1 2 3\n1 a\n2 b .62\n3 c -.10 .55\n4 d .12 .21 .58\n")]
    [InlineData("#,Measure,1.,2.,3.,4.\n1,a,(.81)\n2,b,.62,(.9)\n3,c,-.10,.55,—\n4,d,.12,.21,.58,[.77]\n")]
    [InlineData(",1,2,3,4\nTime 1\n1. a,.81\n2. b,.62,—\nTime 2\n3. c,-.10,.55,.9\n4. d,.12,.21,.58,—\n")]
    [InlineData("Variable,1,2,3\n1. a\n2. b,.62**\n,\"[.4, .8]\"\n3. c,-.10,.55**\n,\"[-.3, .1]\",\"[.3, .7]\"\n4. d,.12,.21,.58**\n")]
    [InlineData("| | a | b | c | d |\n|---|---|---|---|---|\n| a | — | | | |\n| b | .62 | — | | |\n| c | -.10 | .55 | — | |\n| d | .12 | .21 | .58 | — |\n")]
    public void Each_form_gives_the_same_correlations_and_an_account(string text)
    {
        var summary = ReadTable(text);
        Assert.Equal(["a", "b", "c", "d"], summary.Names);
        Assert.Equal(Correlations, summary.Matrices[0].Covariance);
        Assert.Single(summary.Remarks).Mentions("correlations of a, b, c, d");
    }

    [Theory]
    [InlineData(",a,b,c,d\na,1\nb,.62,1\nc,-.10,.55,1\nd,.12,.21,.58,1\nMean,3.1,4,5.25,-1\nSD,2,1.5,.5,3\n")]
    [InlineData(",a,b,c,d\nM,3.1,4,5.25,-1\nSD,2,1.5,.5,3\nN,50,50,50,50\na,—\nb,.62,—\nc,-.10,.55,—\nd,.12,.21,.58,—\n")]
    [InlineData("a\nb .62\nc -.10 .55\nd .12 .21 .58\nM 3.1 4 5.25 -1\nStd. Dev. 2 1.5 .5 3\nCronbach's α .8 — .7 .9\n")]
    [InlineData("1 2 3 4\n1. a .8\n2. b .62 .7\n3. c -.10 .55 .9\n4. d .12 .21 .58 .8\nM (SD) 3.1 (2) 4 (1.5) 5.25 (.5) -1 (3)\n")]
    [InlineData("Variable,M,SD,1,2,3\n1. a,3.1,2\n2. b,4,1.5,.62**\n3. c,5.25,.5,-.10,.55**\n4. d,-1,3,.12,.21,.58\n")]
    [InlineData("Study variable M SD α 1 2 3 4\n1. a 3.1 2 .8 —\n2. b 4 1.5 — .62** —\n3. c 5.25 .5 .7 -.10 .55** —\n4. d -1 3 .9 .12 .21 .58 —\n")]
    [InlineData("Variable\tn\tM (SD)\tRange\t1\t2\t3\t4\n1. a\t50\t3.1 (2)\t1–7\t—\n2. b\t50\t4 (1.5)\t\t.62\t—\n3. c\t50\t5.25 ± .5\t1–7\t-.10\t.55\t—\n4. d\t50\t-1 (3)\t0–9\t.12\t.21\t.58\t—\n")]
    [InlineData(",a,b,c,d,Mean,SD\na,1,,,,3.1,2\nb,.62,1,,,4,1.5\nc,-.10,.55,1,,5.25,.5\nd,.12,.21,.58,1,-1,3\n")]
    [InlineData("a b c d M SD\na - .62 -.10 .12 3.1 2\nb - .55 .21 4 1.5\nc - .58 5.25 .5\nd - -1 3\n")]
    [InlineData("M,SD,a,b,c\na,3.1,2\nb,4,1.5,.62\nc,5.25,.5,-.10,.55\nd,-1,3,.12,.21,.58\n")]
    [InlineData(",M,SD,Correlations\n,,,1,2,3\n1. a,3.1,2\n2. b,4,1.5,.62\n3. c,5.25,.5,-.10,.55\n4. d,-1,3,.12,.21,.58\n")]
    [InlineData(",a,b,c,d\na,4\nb,1.86,2.25\nc,-.1,.4125,.25\nd,.72,.945,.87,9\nM,3.1,4,5.25,-1\nSD,2,1.5,.5,3\n")]
    public void Means_and_standard_deviations_may_be_rows_or_columns(string text)
    {
        var summary = ReadTable(text);
        Assert.Equal(["a", "b", "c", "d"], summary.Names);
        Assert.Equal(Means, summary.Matrices[0].Means!.Value);
        Assert.All(
            Enumerable.Range(0, 16).Select(cell => Math.DivRem(cell, 4)),
            at => Assert.Equal(
                Correlations[at.Quotient, at.Remainder] * Deviations[at.Quotient] * Deviations[at.Remainder], summary.Matrices[0].Covariance[at.Quotient, at.Remainder], 12));
        Assert.Single(summary.Remarks).Mentions("means", "standard deviations");
    }

    [Fact]
    public void The_account_names_every_line_and_reaches_the_fit()
    {
        var text = "Table 1\nVariable,α,1,2\n1. x,.8,—\n2. y,.9,.5**,—\nM,1,2\nSD,2,3\nNote. **p < .01\n";
        var fit = SemFunctional.SemModel.Parse("y ~ x").Fit(DataFile.ReadCovariance(new Pipe(Encoding.UTF8.GetBytes(text)), 50));
        Assert.Equal(
            "The table was read so: lines 1, 7 as text that was left out; line 2 as the header; lines 3 to 4 as the lower triangle of the correlations "
            + "of x, y, with ones in place of the dashes or blanks on the diagonal, and without the marks of significance; line 5 as means; "
            + "line 6 as standard deviations; column 'α' as other statistics, which were left out.",
            Assert.Single(fit.Warnings));
    }

    [Theory]
    [InlineData("X 1\nM .5 1\nY .3 .4 1\n", "X,M,Y")]
    [InlineData("X 1\nY .5 1\nM .3 .4 1\nSD 1 1 1\n", "X,Y,M")]
    [InlineData(",M,SD,X,M,Y\nX,2,1,—\nM,2,1,.5,—\nY,2,1,.3,.4,—\n", "X,M,Y")]
    [InlineData("Item 1 1.0\nItem 2 .5 1.0\nItem 3 .3 .4 1.0\n", "Item 1,Item 2,Item 3")]
    [InlineData("1 2 3\n1. Job stress —\n2. Self-esteem (T1) .5 —\n3. Age .3 .4 —\n", "Job stress,Self-esteem (T1),Age")]
    [InlineData(",JS,SE,AG\nStress,1\nEsteem,.5,1\nAge,.3,.4,1\n", "Stress,Esteem,Age")]
    [InlineData(",,a,b,c\na,Pearson Correlation,1,.5**,.3\n,Sig. (2-tailed),,<.001,.04\n,N,50,50,50\nb,Pearson Correlation,.5**,1,.4\n,Sig. (2-tailed),<.001,,.01\n,N,50,50,50\nc,Pearson Correlation,.3,.4,1\n", "a,b,c")]
    public void Names_are_told_from_statistics_and_numbers(string text, string names)
    {
        var summary = ReadTable(text);
        Assert.Equal(names.Split(','), summary.Names);
        Assert.Equal(new[,] { { 1, .5, .3 }, { .5, 1, .4 }, { .3, .4, 1 } }, summary.Matrices[0].Covariance);
    }

    [Theory]
    [InlineData(".62\n-.10 .55\n.12 .21 .58\n")]
    [InlineData("—\n.62 —\n-.10 .55 —\n.12 .21 .58 —\n")]
    [InlineData(",1,2,3,4\n1,—\n2,.62,—\n3,-.10,.55,—\n4,.12,.21,.58,—\n")]
    [InlineData(",1,2,3\n2. Job stress,.62\n3. Pay,-.10,.55\n4. Age,.12,.21,.58\n")]
    public void Given_names_complete_a_table(string text) => Assert.Equal(Correlations, ReadTable(text, "a,b,c,d").Matrices[0].Covariance);

    [Fact]
    public void A_sheet_may_hold_it() => Assert.Equal(
        new[,] { { 4, 3 }, { 3, 9.0 } },
        DataFile.ReadCovariance(new Pipe(Xlsx.Of(Xlsx.Rows(["Variable", "SD", 1, 2], ["1. a", 2, "—"], ["2. b", 3, ".5**", "—"]))), 50).Summary().Matrices[0].Covariance);

    [Theory]
    [InlineData(",a,b,c\na,—,.2,.3\nb,.5,—,.4\nc,.3,.4,—\n", null, "0.5 below the diagonal and 0.2 above")]
    [InlineData(",a,b,c\na,—\nb,5,—\nc,.3,.4,—\n", null, "beyond ±1")]
    [InlineData(",a,b,c\na,—\nb,.5,—\nc,—,.4,—\n", null, "'—' in line 4")]
    [InlineData(",a,b,c\na,1\nb,.5,1\nc,.4,1\n", null, "line 4")]
    [InlineData(",a,b,c\na,.8\nb,.5**,.9\nc,.3,.4,.7\n", null, "parentheses")]
    [InlineData(",a,b\na,4\nb,.5,9\nSD,1,1\n", null, "squares of the standard deviations")]
    [InlineData(",a,b\na,1\nb,.5,1\nSD,1,—\n", null, "standard deviation of 'b' is missing")]
    [InlineData(",a,b,c\na,1\nb,.5,1\nc,.3,.4,1\nSD,1,2\n", null, "'SD' in line 5 has 2 numbers")]
    [InlineData(",a,b\na,1\nb,.5,1\nSD,1,2\nSD,3,4\n", null, "twice")]
    [InlineData(",1,2,3\n1. a,1\n3. b,.5,1\n2. c,.3,.4,1\n", null, "line 3 has the number 3")]
    [InlineData("b .5 —\nc .3 .4 —\n", null, "for one of its variables")]
    [InlineData("—\n.5 —\n.3 .4 —\n", "a,b", "2 variables")]
    public void A_doubtful_table_is_refused(string text, string? names, string cause) => Refusal(() => ReadTable(text, names)).Mentions(cause);

    [Fact]
    public void Any_mix_of_the_forms_gives_the_same_moments()
    {
        var faults = new List<string>();
        var random = new Random(1);
        for (var table = 0; table < 2000; table++)
        {
            var (text, names, covariance) = PrintedTable(random);
            var error = Record.Exception(() =>
            {
                var summary = ReadTable(text);
                Assert.Equal(names, summary.Names);
                Assert.Equal(covariance.Cast<double>(), summary.Matrices[0].Covariance.Cast<double>(), (first, second) => Math.Abs(first - second) < 1e-12);
            });
            faults.AddRange(error is null ? [] : [$"{error.Message}\n{text}"]);
        }

        Assert.True(faults.Count == 0, $"{faults.Count} faults:\n{string.Join('\n', faults.OrderBy(fault => fault.Length).Take(8))}");
    }

    private static (string Text, string[] Names, double[,] Covariance) PrintedTable(Random random)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var (size, delimiter, shape, diagonal) = (random.Next(3, 8), Pick(",", ";", "\t", " "), Pick('L', 'U', 'F'), Pick("1", "1.00", "—", "-", "", "(.85)"));
        var (number, place, stars, zero) = (Pick("", "{0}. ", "({0}) ", "{0}" + delimiter), Pick("none", "rows", "left", "right"), Pick("", "*", "**"), Pick("0.00", ".00"));
        var (hasHeader, mark, filler) = (place is "left" or "right" || random.Next(3) > 0, delimiter == "," ? "." : Pick(".", ","), diagonal is "" ? "" : Pick("", "", "-"));
        var names = Enumerable.Range(0, size).Select(index => $"{Pick("x", "Anx", "T1_")}{index}").ToArray();
        var deviations = Array.ConvertAll(names, _ => place == "none" ? 1 : random.Next(30, 900) / 100.0);
        var (correlations, covariance) = (new double[size, size], new double[size, size]);
        for (var cell = 0; cell < size * size; cell++)
        {
            var (i, j) = Math.DivRem(cell, size);
            correlations[i, j] = i == j ? 1 : i < j ? random.Next(-60, 90) / 100.0 : correlations[j, i];
            covariance[i, j] = correlations[i, j] * deviations[i] * deviations[j];
        }

        string Spell(double value) => value.ToString(zero, System.Globalization.CultureInfo.InvariantCulture).Replace(".", mark, StringComparison.Ordinal);
        string Entry(int i, int j) => i == j ? diagonal.Replace(".", mark, StringComparison.Ordinal)
            : shape == 'F' || shape == 'L' == (j < i) ? Spell(correlations[i, j]) + (correlations[i, j] > 0.2 ? stars : "") : filler;
        string Line(string label, string[] beside, IEnumerable<string> cells) =>
            string.Join(delimiter, [label, .. place == "left" ? beside : [], .. cells, .. place == "right" ? beside : []]) + "\n";

        var (indices, gap) = (Enumerable.Range(0, size), number == "{0}" + delimiter ? delimiter : "");
        var numbered = number.Length > 0 && random.Next(4) > 0;
        var text = Pick("", "Table 3\n", "Table 3. Correlations of the scales\n", "Means and correlations\n")
            + (hasHeader ? Line(gap + Pick("", "Variable"), ["M", "SD"], indices.Select(j => numbered ? $"{j + 1}" : names[j])) : "")
            + string.Concat(indices.Select(i => Line(string.Format(null, number, i + 1) + names[i], [Spell(i + 2.5), Spell(deviations[i])], indices.Select(j => Entry(i, j)))))
            + (place == "rows" ? Line(gap + Pick("M", "Mean"), [], indices.Select(j => Spell(j + 2.5))) + Line(gap + "SD", [], deviations.Select(Spell)) : "")
            + Pick("", "Note. N = 50. *p < .05, **p < .01.\n", "* p < .05\n");
        return (text, names, covariance);
    }

    private static Summary ReadTable(string text, string? names = null) =>
        DataFile.ReadCovariance(new Pipe(Encoding.UTF8.GetBytes(text)), 50, new() { Columns = names?.Split(',') }).Summary();
}
