using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>A Wald or score test of equalities among the parameters of one fit.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class EqualityTest
{
    internal EqualityTest(Core.EqualityTest inner)
        : this(inner.Description, inner.Basis, inner.Statistic, inner.DegreesOfFreedom, inner.PValue)
    {
    }

    [JsonConstructor]
    internal EqualityTest(string description, string basis, double statistic, int degreesOfFreedom, double pValue) =>
        (Description, Basis, Statistic, DegreesOfFreedom, PValue) = (description, basis, statistic, degreesOfFreedom, pValue);

    /// <summary>The equalities, as a model would state them.</summary>
    public string Description { get; }

    /// <summary>The standard errors or the information that the statistic rests on.</summary>
    public string Basis { get; }

    /// <summary>The statistic.</summary>
    public double Statistic { get; }

    /// <summary>Its degrees of freedom.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The upper tail of the chi-square.</summary>
    public double PValue { get; }

    /// <summary>The equalities and their test.</summary>
    public override string ToString() => FormattableString.Invariant($"{Description}: {Statistic:F3}, df = {DegreesOfFreedom}, p = {PValue:G4}");
}

/// <summary>What releasing a model's equalities would do, as in lavaan's <c>lavTestScore()</c>.</summary>
public sealed class ScoreTests
{
    [JsonConstructor]
    internal ScoreTests(EqualityTest total, IReadOnlyList<EqualityTest> each) => (Total, Each) = (total, each);

    /// <summary>The test of all at once. Equalities that only identify the model add no degree of freedom.</summary>
    public EqualityTest Total { get; }

    /// <summary>The test of each alone, largest first.</summary>
    public IReadOnlyList<EqualityTest> Each { get; }
}
