using System.Text.Json.Nodes;
using SemFunctional;
using static ApiTests.ResultCases;

namespace ApiTests;

public sealed class FactorScoreTests
{
    private static readonly JsonObject Lavaan = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference", "scores", "lavaan.json")))!.AsObject();
    private static readonly SemFit Abilities = Model("abilities").Fit(Pupils);
    private static readonly SemData Answers = Data("bfi-150");
    private static readonly SemFit Traits = Model("two-traits").Fit(Answers, new() { AllOrdered = true });

    public static TheoryData<string> Cases => [.. Lavaan.Select(entry => entry.Key)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Scores_are_lavaans_and_a_loaded_model_gives_the_same_bits(string name)
    {
        var expected = Lavaan[name]!;
        var data = Data((string)expected["data"]!);
        var fit = SemModel.Parse((string)expected["model"]!).Fit(data);
        var loaded = SavedModel.FromJson(fit.ToSavedModel().ToJson());
        var rows = expected["rows"]!.AsArray().Select(row => (int)row! - 1).ToArray();
        (string Key, Func<ScoreTable> Fresh, Func<ScoreTable> Saved)[] kinds =
        [
            ("regression", () => fit.Score(data), () => loaded.Score(data)),
            ("bartlett", () => fit.Score(data, ScoreMethod.Bartlett), () => loaded.Score(data, ScoreMethod.Bartlett)),
            ("outcomes", () => fit.Predict(data), () => loaded.Predict(data)),
        ];

        Assert.Contains(kinds, kind => expected[kind.Key] is not null);
        foreach (var (key, fresh, saved) in kinds.Where(kind => expected[kind.Key] is not null))
        {
            var (scores, again) = (fresh(), saved());
            Assert.Equal(expected[key]!.AsObject().Select(column => column.Key), scores.Columns.Select(column => column.Name));
            Assert.Equal(Bits(scores), Bits(again));
            foreach (var column in scores.Columns)
            {
                // lavaan has 0 where a factor has no Bartlett score, and no error where that is 0.
                var isAbsent = (name, key, column.Name) is ("second-order", "bartlett", "g");
                Assert.Equal(Numbers(expected[key]![column.Name]!, double.NaN).Select(value => isAbsent ? double.NaN : value), rows.Select(row => column.Values[row]), Agree);
                if (expected[key + "Errors"] is { } errors)
                {
                    Assert.Equal(Numbers(errors[column.Name]!, column.Name == "word" ? 0 : double.NaN), rows.Select(row => column.StandardErrors[row]), Agree);
                }
            }
        }

        static IEnumerable<double> Numbers(JsonNode values, double absent) => values.AsArray().Select(value => (double?)value ?? absent);
        static bool Agree(double one, double other) => one.Equals(other) || Math.Abs(one - other) <= 1e-4;
        static long[] Bits(ScoreTable table) => [.. table.Columns.SelectMany(column => column.Values.Concat(column.StandardErrors)).Select(BitConverter.DoubleToInt64Bits)];
    }

    [Fact]
    public void A_posterior_mode_maximizes_the_posterior_in_a_group_with_a_mean_of_its_own()
    {
        string[] items = ["A2", "A3", "A4", "A5"];
        var data = Data("likert");
        var fit = SemModel.Parse("f =~ A2 + A3 + A4 + A5").Fit(data, new() { AllOrdered = true, Group = "gender", GroupEqual = GroupEqual.Loadings | GroupEqual.Thresholds });
        var (scores, genders) = (fit.Score(data)["f"], data.GetTexts("gender"));
        double Value(string lhs, string symbol, string rhs) => fit.Parameters.Single(row => (row.Group, row.Lhs, row.Symbol, row.Rhs) == (2, lhs, symbol, rhs)).Value;
        var mean = fit.Parameters.Single(row => row is { Group: 2, Lhs: "f", Operator: ParameterOperator.Intercept }).Value;
        Assert.True(Math.Abs(mean) > 0.1);

        double LogPosterior(int row, double f) => (-0.5 * Math.Pow(f - mean, 2) / Value("f", "~~", "f")) + items.Sum(item =>
        {
            double Below(int cut) => cut switch
            {
                0 => 0,
                6 => 1,
                _ => MathNet.Numerics.Distributions.Normal.CDF(Value("f", "=~", item) * f, Math.Sqrt(Value(item, "~~", item)), Value(item, "|", $"t{cut}")),
            };
            return data.GetNumbers(item)[row] is var answer && double.IsNaN(answer) ? 0 : Math.Log(Below((int)answer) - Below((int)answer - 1));
        });

        var rows = Enumerable.Range(0, 80).Where(row => genders[row] == fit.Groups[1].Label).ToArray();
        Assert.Contains(rows, row => items.Any(item => double.IsNaN(data.GetNumbers(item)[row])));
        foreach (var row in rows)
        {
            const double Step = 1e-4;
            var (low, middle, high) = (LogPosterior(row, scores.Values[row] - Step), LogPosterior(row, scores.Values[row]), LogPosterior(row, scores.Values[row] + Step));
            Assert.Equal(0, (high - low) / (2 * Step), 1e-6);
            Assert.Equal(Step / Math.Sqrt((2 * middle) - low - high), scores.StandardErrors[row], 1e-5);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_covariate_may_have_a_direct_effect_on_an_item(bool theta)
    {
        var (data, options) = (Data("likert"), new FitOptions { AllOrdered = true, StandardizeLatents = true, ConditionalCovariates = true, Theta = theta });
        var scores = SemModel.Parse("agree =~ A2-A5; neuro =~ N1-N4; agree ~ gender; A2 ~ age").Fit(data, options).Score(data);

        // The maximum of the first row's posterior under lavaan's estimates, by optim in R.
        Assert.Equal(0.0072156, scores["agree"].Values[0], 1e-5);
        Assert.Equal(-0.0943727, scores["neuro"].Values[0], 1e-5);
    }

    [Fact]
    public void An_answer_that_the_continuous_items_make_next_to_impossible_still_has_a_mode()
    {
        var fit = SemModel.Parse("f =~ A2 + A3 + A4 + A5").Fit(Answers, new() { Ordered = ["A2"] });
        var scores = fit.Score(SemData.FromColumns(("A2", [1, 6, 6, 1]), ("A3", [900, 900, -900, -900]), ("A4", [4, 4, 4, 4]), ("A5", [4, 4, 4, 4])));
        var values = scores["f"].Values;
        Assert.True(values[3] < values[2] && values[2] < 0 && 0 < values[0] && values[0] < values[1]);
        Assert.Contains("'A3' is over 10 standard deviations from the model's mean in 4 of the rows", Assert.Single(scores.Warnings));
    }

    [Fact]
    public void A_row_gets_only_the_values_that_it_determines()
    {
        const double NA = double.NaN;
        var rows = SemData.FromMatrix(new[,] { { NA, NA, NA, 3, 4, 2, 4, 5, 5 }, { NA, NA, NA, NA, NA, NA, NA, NA, NA } }, Abilities.Variables);
        var (regression, bartlett) = (Abilities.Score(rows), Abilities.Score(rows, ScoreMethod.Bartlett));

        Assert.Equal([true, false], regression["visual"].Values.Select(double.IsFinite));
        Assert.Equal([false, false], bartlett["visual"].Values.Concat(bartlett["visual"].StandardErrors).Chunk(2).Select(pair => pair.Any(double.IsFinite)));
        Assert.True(double.IsFinite(bartlett["Speed"].Values[0]));
        Assert.Contains("Every variable is missing in 1 of the rows, first in row 2", Assert.Single(regression.Warnings));
        Assert.Contains(bartlett.Warnings, warning => warning.StartsWith("'visual' has no Bartlett score in 1 of the rows, first in row 1", StringComparison.Ordinal));
        Assert.Contains("Did you mean 'visual'?", Assert.Throws<ArgumentException>(() => regression["visaul"]).Message);
    }

    [Fact]
    public void A_group_goes_by_its_label_and_never_by_the_code_of_a_word()
    {
        var fit = SemModel.Parse("f =~ x1 + x2 + x3").Fit(Pupils, new() { Group = "sex" });
        SemData Rows(params string[] groups)
        {
            using var table = new System.Data.DataTable();
            table.Columns.AddRange([new("sex"), new("x1"), new("x2"), new("x3")]);
            Array.ForEach(groups, group => table.Rows.Add(group, "5", "7", "2"));
            return SemData.FromDataTable(table);
        }

        Assert.Equal(fit.Score(SemData.FromMatrix(new double[,] { { 2, 5, 7, 2 }, { 1, 5, 7, 2 } }, "sex", "x1", "x2", "x3"))["f"].Values, fit.Score(Rows("2", "1"))["f"].Values);
        Assert.Contains("Row 2: 'sex' is '3'", Assert.Throws<SemDataException>(() => fit.Score(Rows("2", "3"))).Message);
        Assert.Contains("Row 1: 'sex' is 'boy'", Assert.Throws<SemDataException>(() => fit.Score(Rows("boy", "girl").WithLevels(["sex"], ["girl", "boy"]))).Message);
    }

    [Fact]
    public void A_continuous_outcome_of_a_factor_with_ordinal_items_is_predicted_from_its_mode()
    {
        var fit = SemModel.Parse("f =~ A2 + A3 + A4; N1 ~ f").Fit(Answers, new() { Ordered = ["A2", "A3", "A4"] });
        double Value(string rhs) => fit.Parameters.Single(row => row.Lhs == "N1" && row.Rhs == rhs).Value;
        var rows = SemData.FromColumns(("A2", [1, 6]), ("A3", [2, 5]), ("A4", [3, double.NaN]), ("N1", [double.NaN, double.NaN]));
        var (mode, predicted) = (fit.Score(rows)["f"], fit.Predict(rows)["N1"]);

        Assert.All([0, 1], row => Assert.Equal(Value("") + (Value("f") * mode.Values[row]), predicted.Values[row], 1e-9));
        Assert.Equal(double.Hypot(Value("f") * mode.StandardErrors[0], Math.Sqrt(Value("N1"))), predicted.StandardErrors[0], 1e-8);
    }

    [Fact]
    public void Scores_do_not_depend_on_whether_means_are_modelled()
    {
        var model = SemModel.Parse("visual =~ x1 + x2 + x3; visual ~ ageyr; x4 ~ visual");
        Assert.Equal(model.Fit(Pupils, new() { Means = true }).Score(Pupils)["visual"].Values, model.Fit(Pupils).Score(Pupils)["visual"].Values, (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void A_prediction_never_reads_its_outcome_and_forms_products()
    {
        var fit = SemModel.Parse("x4 ~ x1 + x2 + x1:x2").Fit(Pupils, new() { Means = true });
        double Value(string rhs) => fit.Parameters.Single(row => row.Lhs == "x4" && row.Rhs == rhs).Value;
        var predicted = fit.Predict(SemData.FromColumns(("x1", [2]), ("x2", [7])))["x4"];

        Assert.Equal(Value("") + (2 * Value("x1")) + (7 * Value("x2")) + (14 * Value("x1:x2")), predicted.Values[0], 1e-9);
        Assert.Equal(Math.Sqrt(Value("x4")), predicted.StandardErrors[0], 1e-9);
        Assert.Equal(["x2"], fit.Predict(SemData.FromColumns(("x1", [2]), ("x4", [3])), ["x2"]).Columns.Select(column => column.Name));
    }

    [Fact]
    public void What_cannot_be_scored_is_refused_by_name()
    {
        static void Refused(string cause, Func<object> work) => Assert.Contains(cause, Assert.ThrowsAny<SemException>(work).Message);
        var row = SemData.FromMatrix(new double[,] { { 5, 6, 2, 3, 4, 2, 4, 5, 5 } }, Abilities.Variables);
        var bySchool = Model("abilities").Fit(Pupils, BySchool);

        Refused("Row 1: 'school' is 'Pasteure', a group that the model was not fitted to", () => bySchool.Score(row.WithColumn("school", ["Pasteure"])));
        Refused("no column 'school'", () => bySchool.Score(row));
        Assert.Contains("'school' is missing in 1 of the rows", Assert.Single(bySchool.Score(row.WithColumn("school", [null])).Warnings));
        Refused("no column 'x1'", () => Abilities.Score(Answers));
        Refused("Row 1: 'x2' is Infinity", () => Abilities.Score(SemData.FromMatrix(new[,] { { 5, double.PositiveInfinity, 2, 3, 4, 2, 4, 5, 5 } }, Abilities.Variables)));
        Refused("Row 1: 'A3' is 2.5, a category that the model was not fitted to", () => Traits.Score(SemData.FromMatrix(new[,] { { 1, 2.5, 3, 4, 5, 6, 1, 2 } }, Traits.Variables)));
        Refused("Bartlett scores do not go with ordinal items", () => Traits.Score(Answers, ScoreMethod.Bartlett));
        Refused("these are ordinal: A2", () => Traits.Predict(Answers, ["A2"]));
        Refused("Name the outcomes", () => Abilities.Predict(Pupils));
        Refused("'x11' is no observed variable", () => Abilities.Predict(Pupils, ["x11"]));
        Refused("no factors", () => SemModel.Parse("x1 ~ x2").Fit(Pupils).Score(Pupils));
        Refused("std.ov", () => Model("abilities").Fit(Pupils, new() { StandardizeObserved = true }).Score(Pupils));
        Refused("predicts other variables", () => Model("two-traits-mediator").Fit(Answers, new() { AllOrdered = true }).Score(Answers));

        var matrix = SemData.FromCovariance(["x1", "x2", "x3"], new[,] { { 1, 0.4, 0.4 }, { 0.4, 1, 0.4 }, { 0.4, 0.4, 1 } }, 100);
        Refused("need the variables' means", () => SemModel.Parse("f =~ x1 + x2 + x3").Fit(matrix).Score(Pupils));
        Refused("covariance matrix", () => Abilities.Score(matrix));
    }

    [Fact]
    public void The_covariance_matrix_of_the_estimates_gives_the_error_of_their_difference()
    {
        var fit = SemModel.Parse("f =~ x1 + a*x2 + b*x3 + x9; d := a - b").Fit(Pupils);
        ParameterEstimate[] chosen = [.. fit.Parameters.Where(row => row.Label is not null), fit.Parameters[0]];
        foreach (var errors in new[] { fit.NormalTheoryErrors!, fit.SandwichErrors!, fit.BootstrapErrors(new() { Draws = 40 }) })
        {
            var covariance = errors.CovarianceOf(chosen);
            Assert.All(Enumerable.Range(0, 3), k => Near(errors.Of(chosen[k])!.StandardError, Math.Sqrt(covariance[k, k]), 1e-10));
            Near(covariance[2, 2], covariance[0, 0] + covariance[1, 1] - covariance[0, 1] - covariance[1, 0], 1e-10);
            Assert.Equal((0, 0), (covariance[3, 3], covariance[0, 3]));
        }

        // vcov(fit)["a", "b"] of lavaan 0.6.14
        Near(0.006331524, fit.NormalTheoryErrors!.CovarianceOf(chosen)[0, 1]);
        Assert.Throws<ArgumentException>(() => fit.SandwichErrors!.CovarianceOf(Abilities.Parameters));
    }
}
