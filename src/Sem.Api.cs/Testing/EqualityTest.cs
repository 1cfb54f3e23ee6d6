namespace SemFunctional;

/// <summary>A Wald or score test of equalities among the parameters of one fit.</summary>
public sealed class EqualityTest
{
    private readonly Core.EqualityTest _inner;

    internal EqualityTest(Core.EqualityTest inner) => _inner = inner;

    /// <summary>The equalities, as a model would state them.</summary>
    public string Description => _inner.Description;

    /// <summary>The standard errors or the information that the statistic rests on.</summary>
    public string Basis => _inner.Basis;

    /// <summary>The statistic.</summary>
    public double Statistic => _inner.Statistic;

    /// <summary>Its degrees of freedom.</summary>
    public int DegreesOfFreedom => _inner.DegreesOfFreedom;

    /// <summary>The upper tail of the chi-square.</summary>
    public double PValue => _inner.PValue;

    /// <summary>The equalities and their test.</summary>
    public override string ToString() => FormattableString.Invariant($"{Description}: {Statistic:F3}, df = {DegreesOfFreedom}, p = {PValue:G4}");
}

/// <summary>What releasing a model's equalities would do, as in lavaan's <c>lavTestScore()</c>.</summary>
public sealed class ScoreTests
{
    internal ScoreTests(EqualityTest total, IReadOnlyList<EqualityTest> each) => (Total, Each) = (total, each);

    /// <summary>The test of all at once. Equalities that only identify the model add no degree of freedom.</summary>
    public EqualityTest Total { get; }

    /// <summary>The test of each alone, largest first.</summary>
    public IReadOnlyList<EqualityTest> Each { get; }
}
