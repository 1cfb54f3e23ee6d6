using System.Text.Json;
using System.Text.Json.Nodes;
using SemFunctional;
using static ApiTests.ResultCases;

namespace ApiTests;

public sealed class SavedModelTests
{
    private static readonly SemFit Fit = SemModel.Parse("visual =~ x1 + a*x2 + b*x3; speed =~ x7 + x8 + x9").Fit(Pupils, new() { Errors = ErrorFormula.RobustSem, ScaledTest = ScaledTest.SatorraBentler });
    private static readonly string Saved = Fit.ToSavedModel().ToJson();

    [Fact]
    public void A_loaded_model_has_the_results_of_the_fit()
    {
        var loaded = SavedModel.FromJson(Saved);
        var summary = loaded.Summary;

        Assert.Equal(Saved, loaded.ToJson());
        Assert.Equal((Fit.Statistic, Fit.DegreesOfFreedom, Fit.SampleSize), (summary.Statistic, summary.DegreesOfFreedom, summary.SampleSize));
        Assert.Equal((Fit.Recommend().Test.PValue, Fit.FitIndices!.RobustCfi, Fit.ScaledStatistic!.PValue), (summary.Recommendation!.Test.PValue, summary.FitIndices!.RobustCfi, summary.ScaledStatistic!.PValue));
        Assert.Equal(Fit.Parameters.Select(Describe), summary.Parameters.Select(Describe));
        Assert.Equal(Fit.Parameters.Select(row => Fit.ReportedErrors!.Of(row)?.StandardError), summary.ReportedErrors.Select(error => error?.StandardError));

        static object Describe(ParameterEstimate row) => (row.Lhs, row.Symbol, row.Rhs, row.Label, row.Value, row.Standardized, row.Sandwich?.Interval(0.9), row.NormalTheory?.PValue);
    }

    [Fact]
    public void The_file_holds_no_rows()
    {
        var tenfold = SemData.FromColumns(Fit.Variables.Select(name => (name, Enumerable.Repeat(Pupils.GetNumbers(name), 10).SelectMany(column => column))));
        var larger = SemModel.Parse("visual =~ x1 + a*x2 + b*x3; speed =~ x7 + x8 + x9").Fit(tenfold, Fit.Options).ToSavedModel().ToJson();
        Assert.InRange(larger.Length, 0.9 * Saved.Length, 1.1 * Saved.Length);
    }

    [Fact]
    public void Spacing_and_the_order_of_fields_may_change()
    {
        var reversed = new JsonObject(JsonNode.Parse(Saved)!.AsObject().Reverse().Select(field => KeyValuePair.Create(field.Key, field.Value!.DeepClone())!)!);
        Assert.Equal(Saved, SavedModel.FromJson(reversed.ToJsonString()).ToJson());
        Assert.Equal(Saved, SavedModel.FromJson('\uFEFF' + Saved.ReplaceLineEndings("\r\n").Replace("\"value\": 1,", "\"value\": 1.0e0,", StringComparison.Ordinal)).ToJson());
    }

    [Fact]
    public void A_file_that_is_damaged_newer_or_not_ours_is_refused_by_name()
    {
        static string Refusal(string json) => Assert.Throws<SemDataException>(() => SavedModel.FromJson(json)).Message;
        string With(string old, string replacement) => Saved.Replace(old, replacement, StringComparison.Ordinal);

        Assert.Contains("damaged: its JSON breaks off", Refusal(Saved[..(Saved.Length / 2)]));
        Assert.Contains("do not match its checksum", Refusal(With("\"x2\"", "\"x4\"")));
        Assert.Contains("in version 2 of the format, and this release reads up to version 1", Refusal(With("\"version\": 1", "\"version\": 2")));
        Assert.Contains("'version'", Refusal(With("\"version\": 1", "\"version\": \"one\"")));
        Assert.Contains("not a saved model: it is empty", Refusal(" "));
        Assert.Contains("not a saved model: it is not valid JSON", Refusal("x1,x2\n1,2"));
        Assert.Contains("it is the JSON of a report", Refusal("""{ "schema": 1 }"""));
        Assert.Contains("not a saved model", Refusal("[1]"));
        Assert.Contains("There is no file 'absent.json'", Assert.Throws<SemDataException>(() => SavedModel.Load("absent.json")).Message);
    }

    [Fact]
    public void No_change_of_one_character_gives_another_model()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var letters = Saved.ToCharArray();
            letters[random.Next(letters.Length)] = "017e-.,\"{]x \\"[random.Next(13)];
            var failure = Record.Exception(() => Assert.Equal(Saved, SavedModel.FromJson(new(letters)).ToJson()));
            Assert.True(failure is null or SemDataException, failure?.ToString());
        }
    }

    [Fact]
    public void A_fit_that_cannot_score_is_saved_to_report_and_says_why()
    {
        var loaded = SavedModel.FromJson(Model("abilities").Fit(Pupils, new() { StandardizeObserved = true }).ToSavedModel().ToJson());
        Assert.Equal(24, loaded.Summary.DegreesOfFreedom);
        Assert.Contains("std.ov", Assert.Throws<SemOptionException>(() => loaded.Score(Pupils)).Message);
    }

    [Theory]
    [InlineData(JsonSerializerDefaults.General)]
    [InlineData(JsonSerializerDefaults.Web)]
    public void Results_round_trip_through_System_Text_Json_with_enums_as_names(JsonSerializerDefaults defaults)
    {
        var options = new JsonSerializerOptions(defaults);
        var (draws, incomplete) = (new BootstrapOptions { Draws = 20 }, Data("holzinger-swineford-missing"));
        var fiml = Model("abilities").Fit(incomplete, new() { Missing = MissingData.Fiml });
        var drawn = Fit.BootstrapErrors(draws).Of(Fit.Parameters[1])!;
        object[] results =
        [
            Fit.Recommend(), Fit.Test(PValueMethod.Cuts(2, 4).WithRls()), Fit.Test(PValueMethod.Custom("mine", (_, _) => 0.5)), Fit.Select(draws), Fit.TestRobustness(draws),
            Fit.Parameters[0], Fit.Parameters[1], drawn, Fit.FitIndices!, Fit.ScaledStatistic!, Fit.RSquared[0], Fit.Reliability[0], Fit.Htmt[0], Fit.Normality[0],
            Fit.Moments[0], Fit.ModificationIndices[0], Fit.WaldTest("a == b"), Fit.Groups[0], fiml.Missingness[0], Fit.ToSavedModel().Summary,
            Fit.Score(SemData.FromColumns(Fit.Variables.Select(name => (name, (IEnumerable<double>)[5, double.NaN])))),
        ];

        foreach (var result in results)
        {
            var json = JsonSerializer.Serialize(result, result.GetType(), options);
            var back = JsonSerializer.Deserialize(json, result.GetType(), options)!;
            Assert.Equal((json, result.ToString()), (JsonSerializer.Serialize(back, result.GetType(), options), back.ToString()));
            Assert.DoesNotMatch("(?i)\"(operator|method|estimator|missing|test)\":\\d", json);
        }

        Assert.Contains("\"Loading\"", JsonSerializer.Serialize(Fit.Parameters[1], options));
        var withoutDraws = JsonSerializer.Deserialize<Uncertainty>(JsonSerializer.Serialize(drawn, options), options)!;
        Assert.Equal(drawn.Interval(), withoutDraws.Interval());
        Assert.Throws<SemOptionException>(() => withoutDraws.Interval(0.9));
    }
}
