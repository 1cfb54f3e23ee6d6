using System.Globalization;
using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

/// <summary>One survey as R wrote it in each format, and the recoding of what was read.</summary>
public class SurveyFileTests
{
    private static readonly string[] Scale = ["Never", "Sometimes", "Often"];
    private static readonly string[][] Cells = [.. File.ReadLines(PathOf("Samples/survey.csv")).Select(line => line.Split(','))];
    private static readonly SemModel Model = SemModel.Parse("f =~ q1-q4");

    public static TheoryData<string> Formats => ["sav", "dta", "rds", "RData"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_cell_is_the_one_that_was_written(string format)
    {
        var data = Survey(format);
        data.Has("score", [.. Cells[1..].Select(row => double.Parse(row[4], CultureInfo.InvariantCulture))]);
        foreach (var (index, name) in Cells[0].Index().Where(column => column.Item != "score"))
        {
            data.HasTexts(name, [.. Cells[1..].Select(row => row[index] == "NA" ? null : row[index])]);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Labels_and_factors_give_the_order_that_words_need_stated(string format)
    {
        var options = new FitOptions { Ordered = ["q1-q4"] };
        var expected = Model.Fit(Survey("csv").WithMissing([], ["don't know"]).WithLevels([], Scale), options);
        var fit = Model.Fit(Survey(format).WithMissing(["q1-q4"], ["Don't know"]), options);
        Assert.Equal(expected.Parameters.Select(row => row.Value), fit.Parameters.Select(row => row.Value));
        Assert.Equal(Scale, fit.OrdinalItems[0].Categories.Select(value => fit.ValueLabels["q1"][value]));
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("no answer", StringComparison.Ordinal));
    }

    [Fact]
    public void A_factor_in_alphabetical_order_states_none()
    {
        Refusal(() => SemModel.Parse("f =~ sorted + q2-q4").Fit(Survey("RData"), new() { AllOrdered = true })).Mentions("'sorted' holds text", "WithLevels");
        Assert.Equal("west", SemModel.Parse("score ~ region").Fit(Survey("RData")).ReferenceLevels["region"]);
        Assert.Equal("east", SemModel.Parse("score ~ region").Fit(Survey("sav")).ReferenceLevels["region"]);
    }

    [Fact]
    public void A_code_is_missing_in_the_named_columns_alone()
    {
        var data = Read("a,b,c,d\n9,9,1.50,\"1,234\"\n1,2,refused,refused\n9.0,3,-,2\n4,4,09,3\n").WithMissing(["a", "c", "d"], ["9", "Refused"]);
        data.Has("a", NA, 1, NA, 4);
        data.Has("b", 9, 2, 3, 4);
        Refusal(() => data.GetNumbers("c")).Mentions("'-' in row 3");
        data.WithMissing(["c"], ["-"]).Has("c", 1.5, NA, NA, NA);
        Refusal(() => data.GetNumbers("d")).Mentions("1,234", "DecimalSeparator");
        Assert.Single(DataFile.Read(PathOf("Samples/names.sav")).WithMissing(["open"], ["6"]).Notes("open")).Mentions("holds 0 ('Not applicable'), labelled");
    }

    [Fact]
    public void Numbers_may_stand_among_the_levels_but_never_make_dummies()
    {
        var data = Read("a,y\nlow,1\n2,3\nhigh,2\n2.0,5\nlow,3\n");
        data.WithLevels(["a"], ["low", "2", "high"]).Has("a", 1, 2, 3, 2, 1);
        Refusal(() => SemModel.Parse("y ~ a").Fit(data)).Mentions("'low' in line 2");
    }

    [Fact]
    public void New_names_may_be_ranges_where_they_are_too_few_without()
    {
        Assert.Equal(["id", "x1", "x2", "x3"], Read("1 2 3 4\n5 6 7 9\n", new() { Columns = ["id", "x1-x3"] }).ColumnNames);
        Assert.Equal(["id", "x1-x3"], Read("1 2\n5 6\n", new() { Columns = ["id", "x1-x3"] }).ColumnNames);
        Assert.Equal(["x1", "x2", "x3"], DataFile.ReadCovariance(new Pipe("4\n1 5\n1 2 6\n"u8.ToArray()), 50, new() { Columns = ["x1-x3"] }).ColumnNames);
        Assert.Equal(["a", "x1-x3"], DataFile.ReadCovariance(new Pipe("4\n1 5\n"u8.ToArray()), 50, new() { Columns = ["a", "x1-x3"] }).ColumnNames);
    }

    private static SemData Survey(string format) => DataFile.Read(PathOf($"Samples/survey.{format}"));
}
