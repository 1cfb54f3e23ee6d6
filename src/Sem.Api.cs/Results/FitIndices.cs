using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The root mean square error of approximation.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Rmsea
{
    internal Rmsea(Core.Rmsea inner)
        : this(inner.Value, inner.Lower, inner.Upper, inner.CloseFitPValue.ToNullable())
    {
    }

    [JsonConstructor]
    internal Rmsea(double value, double lower, double upper, double? closeFitPValue) =>
        (Value, Lower, Upper, CloseFitPValue) = (value, lower, upper, closeFitPValue);

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>The lower limit of its 90% interval.</summary>
    public double Lower { get; }

    /// <summary>The upper limit of its 90% interval.</summary>
    public double Upper { get; }

    /// <summary>The p-value of the hypothesis that it is at most 0.05; null without degrees of freedom.</summary>
    public double? CloseFitPValue { get; }

    /// <summary>The estimate with its interval.</summary>
    public override string ToString() => FormattableString.Invariant($"{Value:F3} (90% interval {Lower:F3} to {Upper:F3})");
}

/// <summary>How nearly a model fits. An index that does not exist for the estimator or the data is null.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FitIndices
{
    internal FitIndices(Core.FitIndices inner)
        : this(
            inner.Cfi.ToNullable(),
            inner.Tli.ToNullable(),
            new Rmsea(inner.Rmsea),
            inner.Srmr.ToNullable(),
            inner.RobustCfi.ToNullable(),
            inner.RobustTli.ToNullable(),
            inner.RobustRmsea is { } robust ? new Rmsea(robust.Value) : null,
            inner.LogLikelihood.ToNullable(),
            inner.Aic.ToNullable(),
            inner.Bic.ToNullable(),
            inner.AdjustedBic.ToNullable(),
            inner.BaselineStatistic.ToNullable(),
            inner.BaselineDegreesOfFreedom.ToNullable())
    {
    }

    [JsonConstructor]
    internal FitIndices(
        double? cfi,
        double? tli,
        Rmsea rmsea,
        double? srmr,
        double? robustCfi,
        double? robustTli,
        Rmsea? robustRmsea,
        double? logLikelihood,
        double? aic,
        double? bic,
        double? adjustedBic,
        double? baselineStatistic,
        int? baselineDegreesOfFreedom)
    {
        Cfi = cfi;
        Tli = tli;
        Rmsea = rmsea;
        Srmr = srmr;
        RobustCfi = robustCfi;
        RobustTli = robustTli;
        RobustRmsea = robustRmsea;
        LogLikelihood = logLikelihood;
        Aic = aic;
        Bic = bic;
        AdjustedBic = adjustedBic;
        BaselineStatistic = baselineStatistic;
        BaselineDegreesOfFreedom = baselineDegreesOfFreedom;
    }

    /// <summary>The comparative fit index.</summary>
    public double? Cfi { get; }

    /// <summary>The Tucker–Lewis index, which may lie outside 0 to 1.</summary>
    public double? Tli { get; }

    /// <summary>RMSEA with its interval.</summary>
    public Rmsea Rmsea { get; }

    /// <summary>The standardized root mean square residual.</summary>
    public double? Srmr { get; }

    /// <summary>CFI corrected for non-normal data.</summary>
    public double? RobustCfi { get; }

    /// <summary>TLI corrected for non-normal data.</summary>
    public double? RobustTli { get; }

    /// <summary>RMSEA corrected for non-normal data.</summary>
    public Rmsea? RobustRmsea { get; }

    /// <summary>The normal log-likelihood ℓ, for ML.</summary>
    public double? LogLikelihood { get; }

    /// <summary>−2ℓ + 2q, with q free parameters.</summary>
    public double? Aic { get; }

    /// <summary>−2ℓ + q·log n.</summary>
    public double? Bic { get; }

    /// <summary>−2ℓ + q·log((n + 2)/24).</summary>
    public double? AdjustedBic { get; }

    /// <summary>T of the independence model, with which CFI and TLI compare.</summary>
    public double? BaselineStatistic { get; }

    /// <summary>The degrees of freedom of the independence model.</summary>
    public int? BaselineDegreesOfFreedom { get; }

    /// <summary>The usual indices, not the robust ones.</summary>
    public override string ToString() => FormattableString.Invariant($"CFI {Cfi:F3}, TLI {Tli:F3}, RMSEA {Rmsea.Value:F3}, SRMR {Srmr:F3}");
}
