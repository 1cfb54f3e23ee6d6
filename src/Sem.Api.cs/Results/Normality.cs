namespace SemFunctional;

/// <summary>The shape of one variable's distribution. Moments have divisor n.</summary>
public sealed class VariableShape
{
    private readonly Core.VariableShape _inner;

    internal VariableShape(Core.VariableShape inner) => _inner = inner;

    /// <summary>The variable.</summary>
    public string Variable => _inner.Variable;

    /// <summary>m₃/m₂^1.5, which is 0 for normal data.</summary>
    public double Skewness => _inner.Skewness;

    /// <summary>The excess kurtosis m₄/m₂² − 3, which is 0 for normal data.</summary>
    public double Kurtosis => _inner.Kurtosis;

    /// <summary>The variable, its skewness and its excess kurtosis.</summary>
    public override string ToString() => FormattableString.Invariant($"{Variable}: skewness {Skewness:F3}, kurtosis {Kurtosis:F3}");
}

/// <summary>How far one group's rows are from multivariate normal.</summary>
public sealed class Normality
{
    private readonly Core.Normality _inner;

    internal Normality(Core.Normality inner) => _inner = inner;

    /// <summary>The group, from 1.</summary>
    public int Group => _inner.Group;

    /// <summary>Each observed variable of the model.</summary>
    public IReadOnlyList<VariableShape> Variables => field ??= [.. _inner.Variables.Select(shape => new VariableShape(shape))];

    /// <summary>Mardia's multivariate skewness b₁.</summary>
    public double MardiaSkewness => _inner.MardiaSkewness;

    /// <summary>n·b₁/6, which is χ² for normal data.</summary>
    public double SkewnessStatistic => _inner.SkewnessStatistic;

    /// <summary>p(p + 1)(p + 2)/6, for p variables.</summary>
    public int SkewnessDegreesOfFreedom => _inner.SkewnessDegreesOfFreedom;

    /// <summary>The p-value of the skewness.</summary>
    public double SkewnessPValue => _inner.SkewnessPValue;

    /// <summary>Mardia's multivariate kurtosis b₂.</summary>
    public double MardiaKurtosis => _inner.MardiaKurtosis;

    /// <summary>p(p + 2), the kurtosis of a normal population.</summary>
    public double NormalKurtosis => _inner.NormalKurtosis;

    /// <summary>(b₂ − p(p + 2)) / √(8p(p + 2)/n).</summary>
    public double KurtosisZ => _inner.KurtosisZ;

    /// <summary>The two-sided p-value of the kurtosis.</summary>
    public double KurtosisPValue => _inner.KurtosisPValue;
}
