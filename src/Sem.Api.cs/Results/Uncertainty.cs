using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>How standard errors are estimated. Later versions may add methods.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<StandardErrorMethod>))]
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
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public readonly record struct ConfidenceInterval(double Lower, double Upper);

/// <summary>An estimate with its standard error, test and interval, by one method.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Uncertainty
{
    /// <summary>Null for a bootstrap's result that was read from JSON, which lacks the draws.</summary>
    private readonly Core.Uncertainty? _inner;

    internal Uncertainty(Core.Uncertainty inner)
        : this((StandardErrorMethod)inner.Method, inner.Value, inner.StandardError, inner.Z, inner.PValue, Interval(inner, 0.95)) => _inner = inner;

    [JsonConstructor]
    internal Uncertainty(StandardErrorMethod method, double value, double standardError, double z, double pValue, ConfidenceInterval interval95)
    {
        (Method, Value, StandardError, Z, PValue, Interval95) = (method, value, standardError, z, pValue, interval95);
        _inner = method == StandardErrorMethod.Bootstrap ? null : Core.UncertaintyModule.wald((Core.StandardErrorMethod)method, value, standardError)?.Value;
    }

    /// <summary>The method.</summary>
    public StandardErrorMethod Method { get; }

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>Its standard error.</summary>
    public double StandardError { get; }

    /// <summary>The estimate over its standard error.</summary>
    public double Z { get; }

    /// <summary>The two-sided p-value of <see cref="Z"/> under the normal law.</summary>
    public double PValue { get; }

    [JsonInclude]
    internal ConfidenceInterval Interval95 { get; }

    /// <summary>The confidence interval: percentiles after a bootstrap, and otherwise the estimate ± z·SE.</summary>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="SemOptionException">The level is not between 0 and 1.</exception>
    public ConfidenceInterval Interval(double level = 0.95) => level == 0.95
        ? Interval95
        : Interval(_inner ?? throw new SemOptionException("JSON does not hold a bootstrap's draws, so this result has only its 95% interval."), level);

    /// <summary>The estimate, its error and the method, such as <c>0.5535 (SE 0.1033, Sandwich)</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Value:G4} (SE {StandardError:G4}, {Method})");

    private static ConfidenceInterval Interval(Core.Uncertainty inner, double level)
    {
        var (lower, upper) = Core.UncertaintyModule.interval(level, inner).OrThrow();
        return new(lower, upper);
    }
}
