using SemFunctional;
using static FileTests.Support;

namespace FileTests;

public class CovarianceGroupTests
{
    private static readonly SemModel Model = SemModel.Parse("f =~ x1 + x2 + x3 + x4");
    private static readonly string[] Names = ["x1", "x2", "x3", "x4"];
    private static readonly SemData Rows = Simulate();

    [Fact]
    public void Matrices_with_means_fit_as_their_rows_do()
    {
        var options = new FitOptions { GroupEqual = GroupEqual.Loadings | GroupEqual.Intercepts };
        var (expected, fit) = (Model.Fit(Rows, options with { Group = "school" }), Model.Fit(Groups(withMeans: true), options));
        Assert.Equal((expected.DegreesOfFreedom, 200, "school"), (fit.DegreesOfFreedom, fit.SampleSize, fit.Options.Group));
        Assert.Equal(expected.Statistic, fit.Statistic, 6);
        Assert.Equal(expected.Groups.Select(group => group.Label), fit.Groups.Select(group => group.Label));
    }

    [Fact]
    public void Matrices_without_means_climb_to_equal_loadings_and_no_further()
    {
        var (expected, ladder) = (Model.TestInvariance(Rows, new() { Group = "school" }), Model.TestInvariance(Groups(withMeans: false), new()));
        Assert.Equal(2, ladder.Steps.Count);
        Assert.False(ladder.Steps[1].Fit.HasMeans);
        Assert.Equal(expected.Steps[1].Fit.Statistic, ladder.Steps[1].Fit.Statistic, 6);
        string.Concat(ladder.Warnings).Mentions("scalar level is left out", "without them");
    }

    [Fact]
    public void Groups_that_do_not_agree_are_refused()
    {
        var first = Matrix("north", Names, withMeans: false);
        Refusal(() => SemData.FromCovarianceGroups("g", ("a", first), ("b", Matrix("south", ["x1", "x2"], false)))).Mentions("same variables", "'b'");
        Refusal(() => SemData.FromCovarianceGroups("g", ("a", first), ("a", first))).Mentions("label of its own");
        Refusal(() => SemData.FromCovarianceGroups("g", ("a", first), ("b", Rows))).Mentions("'b' must be a single");
        Assert.Throws<SemOptionException>(() => Model.Fit(Groups(withMeans: true), new() { Group = "sex" })).Message.Mentions("'school', not by 'sex'");
    }

    private static SemData Groups(bool withMeans) => SemData.FromCovarianceGroups(
        "school", ("north", Matrix("north", Names, withMeans)), ("south", Matrix("south", ["x3", "x1", "x4", "x2"], withMeans)));

    private static SemData Matrix(string school, string[] names, bool withMeans)
    {
        var schools = Rows.GetTexts("school");
        var columns = Array.ConvertAll(names, name => Rows.GetNumbers(name).Where((_, row) => schools[row] == school).ToArray());
        var (means, count) = (Array.ConvertAll(columns, column => column.Average()), columns[0].Length);
        var matrix = new double[names.Length, names.Length];
        for (var cell = 0; cell < matrix.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, names.Length);
            matrix[i, j] = columns[i].Zip(columns[j], (x, y) => (x - means[i]) * (y - means[j])).Sum() / (count - 1);
        }

        return SemData.FromCovariance(names, matrix, count, withMeans ? means : null);
    }

    private static SemData Simulate()
    {
        var random = new Random(1);
        var factor = Enumerable.Range(0, 200).Select(_ => random.NextDouble()).ToArray();
        return SemData.FromColumns(Names.Select(name => (name, factor.Select(score => score + random.NextDouble()))))
            .WithColumn("school", factor.Select((_, row) => row < 80 ? "north" : "south"));
    }
}
