using GeneratorTests.Models;
using GeneratorTests.Support;

namespace GeneratorTests;

/// <summary>Each reference model as a class, against its text.</summary>
public sealed class ReferenceModelTests
{
    private const string Pupils = "holzinger-swineford";
    private const string Countries = "political-democracy";

    private static readonly FitOptions BySchool = new() { Group = "school" };
    private static readonly FitOptions Ordinal = new() { Ordered = ["A2", "A3", "A4", "A5"] };

    private static readonly Dictionary<string, (Type Class, string Text, string Data, FitOptions? Options)> Cases = new()
    {
        ["abilities"] = (typeof(Abilities), "abilities", Pupils, null),
        ["std.lv and means"] = (typeof(AbilitiesStandardized), "abilities", Pupils, new() { StandardizeLatents = true, Means = true }),
        ["labelled"] = (typeof(AbilitiesLabelled), "abilities-labelled", Pupils, null),
        ["linear"] = (typeof(AbilitiesLinear), "abilities-linear", Pupils, null),
        ["nonlinear"] = (typeof(AbilitiesNonlinear), "abilities-nonlinear", Pupils, null),
        ["mediation"] = (typeof(AbilitiesMediation), "abilities-mediation", Pupils, null),
        ["mimic"] = (typeof(AbilitiesMimic), "abilities-mimic", Pupils, null),
        ["one factor"] = (typeof(AbilitiesOneFactor), "abilities-one-factor", Pupils, null),
        ["one restriction"] = (typeof(AbilitiesOneRestriction), "abilities-one-restriction", Pupils, null),
        ["second order"] = (typeof(AbilitiesSecondOrder), "abilities-second-order", Pupils, null),
        ["by group"] = (typeof(AbilitiesByGroup), "abilities-by-group", Pupils, BySchool),
        ["configural"] = (typeof(Abilities), "abilities", Pupils, BySchool),
        ["scalar"] = (typeof(Abilities), "abilities", Pupils, BySchool with { GroupEqual = GroupEqual.Loadings | GroupEqual.Intercepts }),
        ["metric with std.lv"] = (typeof(AbilitiesStandardized), "abilities", Pupils, BySchool with { GroupEqual = GroupEqual.Loadings, StandardizeLatents = true }),
        ["GLS"] = (typeof(Abilities), "abilities", Pupils, new() { Estimator = Estimator.GLS }),
        ["WLS"] = (typeof(Abilities), "abilities", Pupils, new() { Estimator = Estimator.WLS }),
        ["listwise"] = (typeof(Abilities), "abilities", Pupils + "-missing", null),
        ["FIML"] = (typeof(Abilities), "abilities", Pupils + "-missing", new() { Missing = MissingData.Fiml }),
        ["heywood"] = (typeof(Heywood), "heywood", Pupils, null),
        ["feedback"] = (typeof(Feedback), "feedback", Pupils, null),
        ["democracy"] = (typeof(Democracy), "democracy", Countries, null),
        ["equal loadings"] = (typeof(DemocracyEqualLoadings), "democracy-equal-loadings", Countries, null),
        ["restricted"] = (typeof(DemocracyRestricted), "democracy-restricted", Countries, null),
        ["growth"] = (typeof(Growth), "growth", "growth", null),
        ["states"] = (typeof(States), "states", "states", null),
        ["big five"] = (typeof(BigFive), "big-five", "bfi", null),
        ["two traits"] = (typeof(TwoTraits), "two-traits", "bfi", Ordinal),
        ["two traits by gender"] = (typeof(TwoTraits), "two-traits", "bfi", Ordinal with { Group = "gender" }),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Class_and_text_give_the_same_table_statistic_estimates_and_eigenvalues(string name)
    {
        var (type, text, dataName, options) = Cases[name];
        var (compiled, parsed, data) = (Compiler.ModelOf(type), Files.TextModel(text), Files.Data(dataName));
        var (actual, expected) = (compiled.Fit(data, options), parsed.Fit(data, options));

        IEnumerable<string> Table(SemModel model) => Structure.Describe(new Structure(
            model, expected.Groups.Count, (SemFunctional.Core.GroupEqual)expected.Options.GroupEqual, expected.Options.StandardizeLatents, expected.HasMeans).Table);

        Assert.Equal(Table(parsed), Table(compiled));
        AssertSameFit(expected, actual);
    }

    [Fact]
    public void Nested_classes_compare_as_their_texts_do()
    {
        var data = Files.Data(Countries);
        var actual = DemocracyRestricted.Fit(data).CompareWith(Democracy.Fit(data));
        var expected = Files.TextModel("democracy-restricted").Fit(data).CompareWith(Files.TextModel("democracy").Fit(data));
        var mixed = DemocracyRestricted.Fit(data).CompareWith(Files.TextModel("democracy").Fit(data));

        Assert.Equal((Restriction.Null, Restriction.Null), (actual.Restriction, mixed.Restriction));
        Structure.AssertClose([expected.Statistic, .. expected.Eigenvalues], [actual.Statistic, .. actual.Eigenvalues], 1e-8);
        Assert.Equal(expected.Statistic, mixed.Statistic, 1e-8);
    }

    [Fact]
    public void A_bootstrap_of_the_class_draws_the_statistics_of_the_text()
    {
        var (data, options) = (Files.Data(Countries), new BootstrapOptions { Draws = 40, Seed = 3 });
        Structure.AssertClose(Files.TextModel("democracy").Fit(data).Select(options).Statistics, Democracy.Fit(data).Select(options).Statistics, 1e-8);
    }

    internal static void AssertSameFit(SemFit expected, SemFit actual)
    {
        static SortedDictionary<string, double> Values(SemFit fit) =>
            new(fit.Parameters.ToDictionary(row => Structure.Key(row.Lhs, row.Symbol, row.Rhs, row.Group), row => row.Value), StringComparer.Ordinal);

        Assert.True(actual.Converged);
        Assert.Equal((expected.SampleSize, expected.DegreesOfFreedom), (actual.SampleSize, actual.DegreesOfFreedom));
        Assert.Equal(expected.Statistic, actual.Statistic, 1e-8);
        Assert.Equal(Values(expected).Keys, Values(actual).Keys);
        Structure.AssertClose([.. Values(expected).Values], [.. Values(actual).Values], 1e-8);
        Structure.AssertClose(expected.Eigenvalues, actual.Eigenvalues, 1e-8);
    }
}
