namespace SemFunctional;

/// <summary>The law of Q = Σ λⱼZⱼ², for independent standard normal Z and weights λ of any spread and sign.</summary>
public static class WeightedChiSquare
{
    /// <summary>P(Q &gt; x), the p-value of a statistic x. Its relative error is under 1e-9, down to 1e-300.</summary>
    /// <param name="weights">λ, in any order.</param>
    /// <param name="x">The value.</param>
    /// <exception cref="SemDataException">A weight is not finite, every weight is zero, or x is not a number.</exception>
    public static double Survival(IEnumerable<double> weights, double x)
    {
        ArgumentNullException.ThrowIfNull(weights);
        return Core.WeightedChiSquare.survival(weights, x).OrThrow();
    }

    /// <summary>P(Q ≤ x), as accurate in the lower tail as <see cref="Survival"/> is in the upper.</summary>
    /// <inheritdoc cref="Survival"/>
    public static double Cumulative(IEnumerable<double> weights, double x)
    {
        ArgumentNullException.ThrowIfNull(weights);
        return Core.WeightedChiSquare.cumulative(weights, x).OrThrow();
    }

    /// <summary>The x at which P(Q &gt; x) is the level.</summary>
    /// <param name="weights">λ, in any order.</param>
    /// <param name="level">Between 0 and 1.</param>
    /// <exception cref="SemDataException">A weight is not finite, or every weight is zero.</exception>
    /// <exception cref="SemOptionException">The level is out of range.</exception>
    public static double CriticalValue(IEnumerable<double> weights, double level)
    {
        ArgumentNullException.ThrowIfNull(weights);
        return Core.WeightedChiSquare.criticalValue(weights, level).OrThrow();
    }
}
