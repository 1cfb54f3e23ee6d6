using SemFunctional;
using static FileTests.Support;

namespace FileTests;

public class ScreeningTests
{
    private static readonly SemModel Line = SemModel.Parse("y ~ x");

    private static readonly double[] Answers = [.. Enumerable.Range(0, 150).Select(row => 1.0 + (row * 7 % 5))];

    [Theory]
    [InlineData(new[] { 77.0, 88, 88, 99 }, "77 (row 1), 88 (2 rows), 99 (row 4), far from its other values, which run from 1 to 5")]
    [InlineData(new[] { -99.0, 999, 9999 }, "-99 (row 1), 999 (row 2), 9999 (row 3),")]
    [InlineData(new[] { 8.0, 9, 9 }, "8 (row 1), 9 (2 rows),")]
    [InlineData(new[] { -1.0, -1 }, "-1 (2 rows),")]
    [InlineData(new[] { 33.0 }, "33 (row 1),")]
    [InlineData(new[] { 42.5, 60 }, "42.5 (row 1), 60 (row 2),")]
    public void Codes_among_answers_are_named(double[] codes, string named) => Assert.Single(FarValues([.. codes, .. Answers])).Mentions("'y'", named);

    [Theory]
    [InlineData(1750.0)]
    [InlineData(1.75)]
    [InlineData(999.9)]
    [InlineData(-9.0)]
    public void A_slip_or_code_among_measurements_is_named(double value)
    {
        var heights = Enumerable.Range(0, 5000).Select(row => 175 + (20 * Math.Sin(row)));
        Assert.Single(FarValues([.. heights, value])).Mentions($"{ColumnBuilder.Spell(value)} (row 5001)");
    }

    [Fact]
    public void A_code_that_most_rows_hold_is_named() => Assert.Single(FarValues([.. Answers, .. Enumerable.Repeat(99.0, 200)])).Mentions("99 (200 rows)");

    [Theory]
    [InlineData(0.0, 1.0)]
    [InlineData(0.0, 100.0)]
    [InlineData(-1.0, 0.0, 1.0)]
    [InlineData(0.0, 3.0, 6.0, 9.0)]
    [InlineData(1.0, 2.0, 4.0, 8.0)]
    [InlineData(0.0, 1.0, 10.0, 100.0)]
    [InlineData(1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0)]
    public void The_levels_of_a_design_are_not_far(params double[] levels) =>
        Assert.Empty(FarValues([.. Enumerable.Range(0, 36 * levels.Length).Select(row => levels[row % levels.Length])]));

    [Fact]
    public void Codes_are_named_for_ordinal_items_and_incomplete_rows_too()
    {
        Assert.Single(FarValues([88, 88, .. Answers], new() { Ordered = ["y"] })).Mentions("88 (2 rows)");
        Assert.Single(FarValues([88, NA, .. Answers], new() { Missing = MissingData.Fiml })).Mentions("88 (row 1)");
    }

    [Theory]
    [InlineData(30)]
    [InlineData(200)]
    [InlineData(2000)]
    public void Honest_heavy_tails_are_almost_never_named(int rows)
    {
        var random = new Random(rows);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double Student(int df) => Normal() / Math.Sqrt(Enumerable.Range(0, df).Average(_ => Math.Pow(Normal(), 2)));

        // Fleishman's cubic for skewness 3 and kurtosis 21.
        double Cubic(double z) => (0.4186 * z) + (0.2523 * ((z * z) - 1)) + (0.1476 * z * z * z);
        Func<double>[] laws = [Normal, () => Student(5), () => Cubic(Normal()), () => Math.Exp(Normal()), () => Math.Floor(-2 * Math.Log(1 - random.NextDouble()))];
        int[][] all = [[.. Enumerable.Range(0, rows)]];
        foreach (var law in laws)
        {
            var named = Enumerable.Range(0, 300).Count(_ => SemFunctional.Core.FarValues.find([.. all[0].Select(_ => law())], all) is not null);
            Assert.InRange(named, 0, 3);
        }
    }

    [Theory]
    [InlineData(50)]
    [InlineData(800)]
    public void Our_simulated_distributions_are_not_named(int rows)
    {
        var population = Population.Parse("f =~ 0.8*a + 0.7*b + 0.6*c + 0.5*d; f ~~ 1*f; a ~~ 0.4*a; b ~~ 0.5*b; c ~~ 0.6*c; d ~~ 0.7*d");
        int[][] all = [[.. Enumerable.Range(0, rows)]];
        foreach (var law in new[] { Distribution.Moderate, Distribution.Severe, Distribution.StudentT(5), Distribution.IndependentGenerator(2, 21) })
        {
            var samples = Enumerable.Range(1, 50).Select(seed => population.Simulate(rows, law, seed));
            var named = samples.Sum(data => data.ColumnNames.Count(name => SemFunctional.Core.FarValues.find(data.GetNumbers(name), all) is not null));
            Assert.Equal(0, named);
        }
    }

    [Fact]
    public void A_small_group_that_is_another_in_a_different_case_is_explained()
    {
        var data = Pairs(Answers).WithColumn("sex", Answers.Select((_, row) => row == 7 ? "Male" : row % 2 == 0 ? "male" : "female"));
        Refusal(() => Line.Fit(data, new() { Group = "sex" })).Mentions("1 can be used in group 'Male'", "'male', 'Male' differ only in letter case");
    }

    [Fact]
    public void Large_groups_that_differ_only_in_case_get_a_warning()
    {
        var data = Pairs(Answers).WithColumn("sex", Answers.Select((_, row) => row % 2 == 0 ? "male" : "Male"));
        Assert.Contains(Line.Fit(data, new() { Group = "sex" }).Warnings, warning => warning.Contains("'male', 'Male' differ only", StringComparison.Ordinal));
    }

    private static SemData Pairs(double[] values) => SemData.FromColumns(("y", values), ("x", values.Select((_, row) => Math.Cos(row))));

    private static IEnumerable<string> FarValues(double[] values, FitOptions? options = null) =>
        Line.Fit(Pairs(values), options).Warnings.Where(warning => warning.Contains("far from", StringComparison.Ordinal));
}
