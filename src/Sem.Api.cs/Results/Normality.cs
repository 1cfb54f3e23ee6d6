using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The shape of one variable's distribution. Moments have divisor n.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class VariableShape
{
    internal VariableShape(Core.VariableShape inner)
        : this(inner.Variable, inner.Skewness, inner.Kurtosis)
    {
    }

    [JsonConstructor]
    internal VariableShape(string variable, double skewness, double kurtosis) =>
        (Variable, Skewness, Kurtosis) = (variable, skewness, kurtosis);

    /// <summary>The variable.</summary>
    public string Variable { get; }

    /// <summary>m₃/m₂^1.5, which is 0 for normal data.</summary>
    public double Skewness { get; }

    /// <summary>The excess kurtosis m₄/m₂² − 3, which is 0 for normal data.</summary>
    public double Kurtosis { get; }

    /// <summary>The variable, its skewness and its excess kurtosis.</summary>
    public override string ToString() => FormattableString.Invariant($"{Variable}: skewness {Skewness:F3}, kurtosis {Kurtosis:F3}");
}

/// <summary>How far one group's rows are from multivariate normal.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Normality
{
    internal Normality(Core.Normality inner)
        : this(
            inner.Group,
            [.. inner.Variables.Select(shape => new VariableShape(shape))],
            inner.MardiaSkewness,
            inner.SkewnessStatistic,
            inner.SkewnessDegreesOfFreedom,
            inner.SkewnessPValue,
            inner.MardiaKurtosis,
            inner.NormalKurtosis,
            inner.KurtosisZ,
            inner.KurtosisPValue)
    {
    }

    [JsonConstructor]
    internal Normality(
        int group,
        IReadOnlyList<VariableShape> variables,
        double mardiaSkewness,
        double skewnessStatistic,
        int skewnessDegreesOfFreedom,
        double skewnessPValue,
        double mardiaKurtosis,
        double normalKurtosis,
        double kurtosisZ,
        double kurtosisPValue)
    {
        Group = group;
        Variables = variables;
        MardiaSkewness = mardiaSkewness;
        SkewnessStatistic = skewnessStatistic;
        SkewnessDegreesOfFreedom = skewnessDegreesOfFreedom;
        SkewnessPValue = skewnessPValue;
        MardiaKurtosis = mardiaKurtosis;
        NormalKurtosis = normalKurtosis;
        KurtosisZ = kurtosisZ;
        KurtosisPValue = kurtosisPValue;
    }

    /// <summary>The group, from 1.</summary>
    public int Group { get; }

    /// <summary>Each observed variable of the model.</summary>
    public IReadOnlyList<VariableShape> Variables { get; }

    /// <summary>Mardia's multivariate skewness b₁.</summary>
    public double MardiaSkewness { get; }

    /// <summary>n·b₁/6, which is χ² for normal data.</summary>
    public double SkewnessStatistic { get; }

    /// <summary>p(p + 1)(p + 2)/6, for p variables.</summary>
    public int SkewnessDegreesOfFreedom { get; }

    /// <summary>The p-value of the skewness.</summary>
    public double SkewnessPValue { get; }

    /// <summary>Mardia's multivariate kurtosis b₂.</summary>
    public double MardiaKurtosis { get; }

    /// <summary>p(p + 2), the kurtosis of a normal population.</summary>
    public double NormalKurtosis { get; }

    /// <summary>(b₂ − p(p + 2)) / √(8p(p + 2)/n).</summary>
    public double KurtosisZ { get; }

    /// <summary>The two-sided p-value of the kurtosis.</summary>
    public double KurtosisPValue { get; }
}
