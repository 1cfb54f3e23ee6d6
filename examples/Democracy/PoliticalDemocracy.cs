using SemFunctional;

namespace Democracy;

/// <summary>
/// Bollen's (1989) model of industrialization in 1960 (X1 to X3) and democracy in 1960 (Y1 to Y4) and 1965 (Y5 to Y8).
/// An instance is one country.
/// </summary>
[SemModel]
internal sealed partial class PoliticalDemocracy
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
