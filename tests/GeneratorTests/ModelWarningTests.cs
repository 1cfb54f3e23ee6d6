using GeneratorTests.Models;
using GeneratorTests.Support;

namespace GeneratorTests;

[SemModel]
internal sealed partial class CurveWithoutMeans
{
    public double T1 { get; init; }

    public double T2 { get; init; }

    public double T3 { get; init; }

    [Factor(nameof(T1), nameof(T2), nameof(T3), Fixed = 1)]
    public static partial Latent I { get; }

    [Loading(nameof(T2), Fixed = 1)]
    [Loading(nameof(T3), Fixed = 2)]
    public static partial Latent S { get; }
}

[SemModel]
[Variance(Of = nameof(Visual), Fixed = 1)]
internal sealed partial class AbilitiesScaledTwice : Abilities;

public sealed class ModelWarningTests
{
    [Fact]
    public void Class_models_are_warned_in_their_own_terms()
    {
        var pupils = Files.Data("holzinger-swineford");
        Assert.Contains("LabelByGroup", Assert.Single(AbilitiesLabelled.Model.Fit(pupils, new() { Group = "school" }).Warnings));
        Assert.Contains("'Visual' is scaled twice", Assert.Single(AbilitiesScaledTwice.Model.Fit(pupils).Warnings));
        Assert.Contains("[Intercept]", Assert.Single(CurveWithoutMeans.Model.Fit(Files.Data("growth")).Warnings));
        Assert.Empty(Growth.Model.Fit(Files.Data("growth")).Warnings);
    }
}
