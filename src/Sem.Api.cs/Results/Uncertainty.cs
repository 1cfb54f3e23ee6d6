namespace SemFunctional;

/// <summary>How standard errors are estimated. Later versions may add methods.</summary>
public enum StandardErrorMethod
{
    /// <summary>From the inverse of the information. For ML and GLS it assumes normal data.</summary>
    NormalTheory = Core.StandardErrorMethod.NormalTheory,

    /// <summary>From the sandwich around Γ, which does not assume normal data.</summary>
    Sandwich = Core.StandardErrorMethod.Sandwich,

    /// <summary>From refits to resampled rows, with percentile intervals.</summary>
    Bootstrap = Core.StandardErrorMethod.Bootstrap,
}

/// <summary>A confidence interval.</summary>
/// <param name="Lower">The lower limit.</param>
/// <param name="Upper">The upper limit.</param>
public readonly record struct ConfidenceInterval(double Lower, double Upper);

/// <summary>An estimate with its standard error, test and interval, by one method.</summary>
public sealed class Uncertainty
{
    private readonly Core.Uncertainty _inner;

    internal Uncertainty(Core.Uncertainty inner) => _inner = inner;

    /// <summary>The method.</summary>
    public StandardErrorMethod Method => (StandardErrorMethod)_inner.Method;

    /// <summary>The estimate.</summary>
    public double Value => _inner.Value;

    /// <summary>Its standard error.</summary>
    public double StandardError => _inner.StandardError;

    /// <summary>The estimate over its standard error.</summary>
    public double Z => _inner.Z;

    /// <summary>The two-sided p-value of <see cref="Z"/> under the normal law.</summary>
    public double PValue => _inner.PValue;

    /// <summary>The confidence interval: percentiles after a bootstrap, and otherwise the estimate ± z·SE.</summary>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="SemOptionException">The level is not between 0 and 1.</exception>
    public ConfidenceInterval Interval(double level = 0.95)
    {
        var (lower, upper) = Core.UncertaintyModule.interval(level, _inner).OrThrow();
        return new(lower, upper);
    }

    /// <summary>The estimate, its error and the method, such as <c>0.5535 (SE 0.1033, Sandwich)</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Value:G4} (SE {StandardError:G4}, {Method})");
}
