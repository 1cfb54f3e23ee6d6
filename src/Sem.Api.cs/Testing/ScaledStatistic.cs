using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>A statistic scaled to be read against a chi-square: T/c + b.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ScaledStatistic
{
    internal ScaledStatistic(Core.ScaledStatistic inner)
        : this((ScaledTest)inner.Test, inner.Statistic, inner.DegreesOfFreedom, inner.ScalingFactor, inner.Shift, inner.PValue)
    {
    }

    [JsonConstructor]
    internal ScaledStatistic(ScaledTest test, double statistic, double degreesOfFreedom, double scalingFactor, double shift, double pValue) =>
        (Test, Statistic, DegreesOfFreedom, ScalingFactor, Shift, PValue) = (test, statistic, degreesOfFreedom, scalingFactor, shift, pValue);

    /// <summary>The kind of scaling.</summary>
    public ScaledTest Test { get; }

    /// <summary>T/c + b.</summary>
    public double Statistic { get; }

    /// <summary>Those of the chi-square; fractional after adjusting for mean and variance.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>c.</summary>
    public double ScalingFactor { get; }

    /// <summary>b, which is zero unless the statistic is scaled and shifted.</summary>
    public double Shift { get; }

    /// <summary>The upper tail of the chi-square.</summary>
    public double PValue { get; }

    /// <summary>The statistic and its p-value.</summary>
    public override string ToString() => FormattableString.Invariant($"{Test}: {Statistic:F3}, df = {DegreesOfFreedom:G4}, p = {PValue:G4}");
}
