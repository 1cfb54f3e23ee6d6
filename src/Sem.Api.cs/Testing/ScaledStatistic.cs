namespace SemFunctional;

/// <summary>A statistic scaled to be read against a chi-square: T/c + b.</summary>
public sealed class ScaledStatistic
{
    private readonly Core.ScaledStatistic _inner;

    internal ScaledStatistic(Core.ScaledStatistic inner) => _inner = inner;

    /// <summary>The kind of scaling.</summary>
    public ScaledTest Test => (ScaledTest)_inner.Test;

    /// <summary>T/c + b.</summary>
    public double Statistic => _inner.Statistic;

    /// <summary>Those of the chi-square; fractional after adjusting for mean and variance.</summary>
    public double DegreesOfFreedom => _inner.DegreesOfFreedom;

    /// <summary>c.</summary>
    public double ScalingFactor => _inner.ScalingFactor;

    /// <summary>b, which is zero unless the statistic is scaled and shifted.</summary>
    public double Shift => _inner.Shift;

    /// <summary>The upper tail of the chi-square.</summary>
    public double PValue => _inner.PValue;

    /// <summary>The statistic and its p-value.</summary>
    public override string ToString() => FormattableString.Invariant($"{Test}: {Statistic:F3}, df = {DegreesOfFreedom:G4}, p = {PValue:G4}");
}
