using GeneratorTests.Models;
using GeneratorTests.Support;

namespace GeneratorTests;

public sealed partial class RowScorerTests
{
    private static readonly SemData Data = Files.Data("holzinger-swineford");

    private static readonly Child[] Children =
    [
        .. Enumerable.Range(0, Data.RowCount).Select(row => new Child(
            row % 7 == 0 ? null : Data.GetNumbers("x1")[row],
            (float)Data.GetNumbers("x2")[row],
            row % 5 == 0 ? null : (decimal)Data.GetNumbers("x3")[row],
            Data.GetTexts("school")[row],
            (Gender)Data.GetNumbers("sex")[row],
            Data.GetNumbers("ageyr")[row] > 12)),
    ];

    [Theory]
    [InlineData(null, ScoreMethod.Regression)]
    [InlineData(nameof(Child.Sex), ScoreMethod.Bartlett)]
    [InlineData(nameof(Child.IsTeen), ScoreMethod.Regression)]
    public void One_row_gets_the_bits_of_the_table_without_allocating(string? group, ScoreMethod method)
    {
        var fit = Child.Fit(Children, new() { Group = group, GroupEqual = GroupEqual.Loadings });
        var table = fit.Score(Child.ToData(Children), method)[nameof(Child.Visual)];
        foreach (var scorer in new[] { Child.CreateScorer(fit, method), Child.CreateScorer(SavedModel.FromJson(fit.ToSavedModel().ToJson()), method) })
        {
            Assert.Equal(table.Values, Children.Select(row => scorer.Score(row).Visual));
            Assert.Equal(table.Values.Zip(table.StandardErrors), Children.Select(row => (scorer.Score(row, out var errors).Visual, errors.Visual)));
            Assert.Equal(0, Allocated(scorer, Children));
        }
    }

    [Fact]
    public void Ordinal_items_are_scored_without_allocating_and_on_many_threads()
    {
        var data = Files.Data("likert");
        var columns = TwoTraits.Model.ObservedVariables.Select(name => data.GetNumbers(name).Select(value => double.IsNaN(value) ? (byte?)null : (byte)value).ToArray()).ToArray();
        TwoTraits[] rows = [.. Enumerable.Range(0, data.RowCount).Select(row => Array.ConvertAll(columns, column => column[row]))
            .Select(row => new TwoTraits((Answer?)row[0], (Answer?)row[1], (Answer?)row[2], (Answer?)row[3], row[4], row[5], row[6], row[7], Gender.Male))];
        var fit = TwoTraits.Fit(rows);
        var scorer = TwoTraits.CreateScorer(fit);

        Assert.Equal("posterior modes", scorer.Description);
        Assert.Equal(fit.Score(data)["Agree"].Values, rows.Select(row => scorer.Score(row).Agree));
        Assert.Equal(0, Allocated(scorer, rows));
        Assert.Equal(rows.Select(row => scorer.Score(row)), rows.AsParallel().AsOrdered().Select(row => scorer.Score(row)));
        Assert.Contains("'A2' is 9, a category", Assert.Throws<SemDataException>(() => scorer.Score(rows[0] with { A2 = (Answer)9 })).Message);
    }

    [Fact]
    public void A_row_that_cannot_be_scored_is_refused_or_gets_no_score()
    {
        var scorer = Child.CreateScorer(Child.Fit(Children));
        Assert.Contains("'School' is 'Elm', a group", Assert.Throws<SemDataException>(() => scorer.Score(Children[1] with { School = "Elm" })).Message);
        Assert.Contains("too large", Assert.Throws<SemDataException>(() => scorer.Score(Children[1] with { X1 = double.NegativeInfinity })).Message);
        Assert.Throws<ArgumentNullException>(() => scorer.Score(null!));
        Assert.Equal(double.NaN, scorer.Score(Children[1] with { School = null }).Visual);
        Assert.Equal(double.NaN, scorer.Score(Children[1] with { X1 = null, X2 = float.NaN, X3 = null }).Visual);
    }

    [Fact]
    public void The_file_of_another_class_is_refused_by_name()
    {
        var ofChild = Child.Fit(Children).ToSavedModel();
        Assert.Contains("from the class 'GeneratorTests.RowScorerTests+Child', not from 'GeneratorTests.Models.Abilities'", Assert.Throws<SemModelException>(() => Abilities.CreateScorer(ofChild)).Message);
        Assert.Contains("without a class", Assert.Throws<SemModelException>(() => Abilities.CreateScorer(Files.TextModel("abilities").Fit(Data).ToSavedModel())).Message);

        Type Version(string items) => Compiler.Load(Compiler.Generate($$"""
            [SemModel] public partial record M(double X1, double X2, double X3, double X4)
            {
                [Factor({{items}})] public static partial Latent F { get; }
                public static object Save(SemData data) => Fit(data).ToSavedModel();
                public static object Open(SavedModel saved) => CreateScorer(saved);
            }
            """).Output).GetType("M")!;
        var saved = Version("\"X1\", \"X2\", \"X3\"").GetMethod("Save")!.Invoke(null, [Data]);
        var refusal = Record.Exception(() => Version("\"X1\", \"X2\", \"X4\"").GetMethod("Open")!.Invoke(null, [saved]))!.InnerException!;
        Assert.Contains("'M' has changed since the model was saved", refusal.Message);
    }

    [Fact]
    public void A_stated_order_of_groups_holds_whatever_the_order_of_the_rows()
    {
        Assert.Equal("Pasteur", Children[0].School);
        var fit = Child.Fit(Children);
        Assert.Equal(["Grant-White", "Pasteur"], fit.Groups.Select(group => group.Label));
        Assert.Equal(fit.EstimatesIn("Grant-White").X2.OnVisual.Value, Child.Fit(Enumerable.Reverse(Children)).Estimates.X2.OnVisual.Value, 1e-6);
        Assert.Equal(["Pasteur"], Child.Fit(Children, new() { GroupLabels = ["Pasteur"] }).Groups.Select(group => group.Label));
        Assert.Equal(["2", "1"], BySex.Fit(Data).Groups.Select(group => group.Label));
        Assert.Equal("Grant-White", Child.Model.TestInvariance(Data, new()).Steps[1].Fit.Groups[0].Label);

        Assert.Contains("the group 'Elm', which the class's [GroupBy] does not list", Assert.Throws<SemDataException>(() => Child.Fit([.. Children, Children[1] with { School = "Elm" }])).Message);
        Assert.Contains("no group 'Grant-White'", Assert.Throws<SemDataException>(() => Child.Fit(Children[..100])).Message);
        Assert.Contains("Did you mean 'Pasteur'?", Assert.Throws<ArgumentException>(() => fit.EstimatesIn("Pasteure")).Message);
    }

    [Fact]
    public void Members_may_be_weights_and_clusters_and_scoring_needs_neither()
    {
        Weighed[] rows = [.. Children.Select((child, row) => new Weighed(child.X1, child.X2, (double?)child.X3, 1 + (row % 3), row / 4))];
        var fit = Weighed.Fit(rows, new() { Weights = nameof(Weighed.Weight), Cluster = nameof(Weighed.Class) });
        var repeated = Weighed.Fit(rows.SelectMany(row => Enumerable.Repeat(row, row.Weight)));
        Assert.Equal(repeated.Score(Data)["F"].Values, fit.Score(Data)["F"].Values, (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void Labels_that_have_changed_their_numbers_are_refused()
    {
        var data = Files.Data("bfi-150");
        SemData Labelled<T>(int shift)
            where T : Enum
        {
            using var table = new System.Data.DataTable();
            table.Columns.AddRange([new("A2", typeof(T)), new("A3", typeof(double)), new("A4", typeof(double))]);
            data.GetNumbers("A2").Zip(data.GetNumbers("A3"), data.GetNumbers("A4")).ToList().ForEach(row => table.Rows.Add((int)row.First + shift, row.Second, row.Third));
            return SemData.FromDataTable(table);
        }

        var saved = SavedModel.FromJson(SemModel.Parse("f =~ A2 + A3 + A4").Fit(Labelled<Answer>(0)).ToSavedModel().ToJson());
        Assert.Equal(saved.Score(data)["f"].Values, saved.Score(Labelled<Answer>(0))["f"].Values);
        Assert.Contains("'Sometimes' stands for 3, and it stood for 4", Assert.Throws<SemDataException>(() => saved.Score(Labelled<FromZero>(-1))).Message);
    }

    [Fact]
    public void One_attribute_states_a_growth_curve()
    {
        var data = Files.Data("growth");
        Structure.AssertClose([.. Growth.Fit(data).Parameters.Select(row => row.Value).Order()], [.. Linear.Fit(data).Parameters.Select(row => row.Value).Order()], 1e-7);

        const string Level = "i =~ 1*t1 + 1*t2 + 1*t3 + 1*t4";
        double Statistic(string rest) => SemModel.Parse($"m <- '{Level}; {rest}'\ngrowth(m, data = d)").Fit(data).Statistic;
        Structure.AssertClose(
            [Statistic("s =~ 0*t1 + 1*t2 + 2*t3 + 4*t4; q =~ 0*t1 + 1*t2 + 4*t3 + 16*t4"), Statistic("s =~ 0*t1 + t2 + t3 + 1*t4; t2 ~ 1")],
            [Bent.Fit(data).Statistic, FreeTimes.Fit(data).Statistic],
            1e-6);
    }

    internal static long Allocated<TRow, TScores>(RowScorer<TRow, TScores> scorer, TRow[] rows)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var row in rows)
        {
            scorer.Score(row);
            scorer.Score(row, out _);
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    [SemModel]
    private sealed partial record Child(double? X1, float X2, decimal? X3, [GroupBy(Order = ["Grant-White", "Pasteur"])] string? School, Gender Sex, bool IsTeen)
    {
        [Factor(nameof(X1), nameof(X2), nameof(X3))]
        public static partial Latent Visual { get; }
    }

    private enum FromZero
    {
        Sometimes = 3,
    }

    [SemModel]
    private sealed partial record Weighed(double? X1, double X2, double? X3, [SemColumn("w")] int Weight, int Class)
    {
        [Factor(nameof(X1), nameof(X2), nameof(X3))]
        public static partial Latent F { get; }
    }

    [SemModel]
    private sealed partial record BySex(double X1, [RegressOn("X1")] double X2, [GroupBy(Order = [Gender.Female, Gender.Male])] Gender Sex);

    [SemModel, GrowthCurve(nameof(T1), nameof(T2), nameof(T3), nameof(T4))]
    private partial record Linear(double T1, double T2, double T3, double T4)
    {
        public static partial Latent Level { get; }

        public static partial Latent Slope { get; }
    }

    [SemModel, GrowthCurve(nameof(T1), nameof(T2), nameof(T3), nameof(T4), Quadratic = nameof(Bend), Times = [0, 1, 2, 4])]
    private sealed partial record Bent() : Linear(0, 0, 0, 0)
    {
        public static partial Latent Bend { get; }
    }

    [SemModel, GrowthCurve(nameof(T1), nameof(T2), nameof(T3), nameof(T4), Level = nameof(Start), Slope = nameof(Gain), Times = [0, double.NaN, double.NaN, 1])]
    private sealed partial record FreeTimes(double T1, [Intercept] double T2, double T3, double T4)
    {
        public static partial Latent Start { get; }

        public static partial Latent Gain { get; }
    }
}
