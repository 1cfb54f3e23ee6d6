namespace SemFunctional;

/// <summary>The root mean square error of approximation.</summary>
public sealed class Rmsea
{
    private readonly Core.Rmsea _inner;

    internal Rmsea(Core.Rmsea inner) => _inner = inner;

    /// <summary>The estimate.</summary>
    public double Value => _inner.Value;

    /// <summary>The lower limit of its 90% interval.</summary>
    public double Lower => _inner.Lower;

    /// <summary>The upper limit of its 90% interval.</summary>
    public double Upper => _inner.Upper;

    /// <summary>The p-value of the hypothesis that it is at most 0.05; null without degrees of freedom.</summary>
    public double? CloseFitPValue => _inner.CloseFitPValue.ToNullable();

    /// <summary>The estimate with its interval.</summary>
    public override string ToString() => FormattableString.Invariant($"{Value:F3} (90% interval {Lower:F3} to {Upper:F3})");
}

/// <summary>How nearly a model fits. An index that does not exist for the estimator or the data is null.</summary>
public sealed class FitIndices
{
    private readonly Core.FitIndices _inner;

    internal FitIndices(Core.FitIndices inner) => _inner = inner;

    /// <summary>The comparative fit index.</summary>
    public double? Cfi => _inner.Cfi.ToNullable();

    /// <summary>The Tucker–Lewis index, which may lie outside 0 to 1.</summary>
    public double? Tli => _inner.Tli.ToNullable();

    /// <summary>RMSEA with its interval.</summary>
    public Rmsea Rmsea => field ??= new(_inner.Rmsea);

    /// <summary>The standardized root mean square residual.</summary>
    public double? Srmr => _inner.Srmr.ToNullable();

    /// <summary>CFI corrected for non-normal data.</summary>
    public double? RobustCfi => _inner.RobustCfi.ToNullable();

    /// <summary>TLI corrected for non-normal data.</summary>
    public double? RobustTli => _inner.RobustTli.ToNullable();

    /// <summary>RMSEA corrected for non-normal data.</summary>
    public Rmsea? RobustRmsea => field ??= _inner.RobustRmsea is { } robust ? new(robust.Value) : null;

    /// <summary>The normal log-likelihood ℓ, for ML.</summary>
    public double? LogLikelihood => _inner.LogLikelihood.ToNullable();

    /// <summary>−2ℓ + 2q, with q free parameters.</summary>
    public double? Aic => _inner.Aic.ToNullable();

    /// <summary>−2ℓ + q·log n.</summary>
    public double? Bic => _inner.Bic.ToNullable();

    /// <summary>−2ℓ + q·log((n + 2)/24).</summary>
    public double? AdjustedBic => _inner.AdjustedBic.ToNullable();

    /// <summary>T of the independence model, with which CFI and TLI compare.</summary>
    public double? BaselineStatistic => _inner.BaselineStatistic.ToNullable();

    /// <summary>The degrees of freedom of the independence model.</summary>
    public int? BaselineDegreesOfFreedom => _inner.BaselineDegreesOfFreedom.ToNullable();

    /// <summary>The usual indices, not the robust ones.</summary>
    public override string ToString() => FormattableString.Invariant($"CFI {Cfi:F3}, TLI {Tli:F3}, RMSEA {Rmsea.Value:F3}, SRMR {Srmr:F3}");
}
