namespace GeneratorTests.Models;

[SemModel]
internal partial class Democracy
{
    public double X1 { get; init; }

    public double X2 { get; init; }

    public double X3 { get; init; }

    [CovariesWith(nameof(Y5))]
    public double Y1 { get; init; }

    [CovariesWith(nameof(Y4), nameof(Y6))]
    public double Y2 { get; init; }

    [CovariesWith(nameof(Y7))]
    public double Y3 { get; init; }

    [CovariesWith(nameof(Y8))]
    public double Y4 { get; init; }

    public double Y5 { get; init; }

    [CovariesWith(nameof(Y8))]
    public double Y6 { get; init; }

    public double Y7 { get; init; }

    public double Y8 { get; init; }

    [Factor(nameof(X1), nameof(X2), nameof(X3))]
    public static partial Latent Ind60 { get; }

    [Factor(nameof(Y1), nameof(Y2), nameof(Y3), nameof(Y4))]
    [RegressOn(nameof(Ind60))]
    public static partial Latent Dem60 { get; }

    [Factor(nameof(Y5), nameof(Y6), nameof(Y7), nameof(Y8))]
    [RegressOn(nameof(Ind60), nameof(Dem60))]
    public static partial Latent Dem65 { get; }
}

[SemModel]
[Loading(nameof(Y2), Of = nameof(Dem60), Label = "a")]
[Loading(nameof(Y3), Of = nameof(Dem60), Label = "b")]
[Loading(nameof(Y4), Of = nameof(Dem60), Label = "c")]
[Loading(nameof(Y6), Of = nameof(Dem65), Label = "a")]
[Loading(nameof(Y7), Of = nameof(Dem65), Label = "b")]
[Loading(nameof(Y8), Of = nameof(Dem65), Label = "c")]
internal sealed partial class DemocracyEqualLoadings : Democracy;

[SemModel]
[Loading(nameof(X2), Of = nameof(Ind60), Label = "a")]
[Loading(nameof(Y2), Of = nameof(Dem60), Label = "a")]
[CovariesWith(nameof(Y5), Of = nameof(Y1), Label = "c")]
[CovariesWith(nameof(Y7), Of = nameof(Y3), Label = "c")]
[CovariesWith(nameof(Y8), Of = nameof(Y4), Label = "c")]
[CovariesWith(nameof(Y8), Of = nameof(Y6), Label = "c")]
[Variance(Of = nameof(Y1), Label = "e")]
[Variance(Of = nameof(Y2), Label = "e")]
[Variance(Of = nameof(Y3), Label = "e")]
[Variance(Of = nameof(Y4), Label = "e")]
[Variance(Of = nameof(Y5), Label = "e")]
[Variance(Of = nameof(Y6), Label = "e")]
[Variance(Of = nameof(Y7), Label = "e")]
[Variance(Of = nameof(Y8), Label = "e")]
internal sealed partial class DemocracyRestricted : Democracy;
