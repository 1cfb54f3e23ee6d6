namespace SemFunctional;

/// <summary>One p-value, with what it was computed from.</summary>
public sealed class TestResult
{
    private readonly Core.TestResult _inner;

    internal TestResult(Core.TestResult inner) => (_inner, Method) = (inner, new(inner.Method));

    /// <summary>The method.</summary>
    public PValueMethod Method { get; }

    /// <summary>The statistic that the method used: the estimator's own, RLS or Browne's.</summary>
    public double Statistic => _inner.Statistic;

    /// <summary>The p-value.</summary>
    public double PValue => _inner.PValue;

    /// <summary>The weights w of P(Σ wⱼZⱼ² &gt; T); empty for a method of another form.</summary>
    public IReadOnlyList<double> Weights => field ??= [.. _inner.Weights];

    /// <summary>The method and its p-value, such as <c>eba2: p = 0.2573</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Method}: p = {PValue:G4}");
}

/// <summary>The one test to report, and why.</summary>
public sealed class Recommendation
{
    internal Recommendation(TestResult test, string reason) => (Test, Reason) = (test, reason);

    /// <summary>The test.</summary>
    public TestResult Test { get; }

    /// <summary>Why this one, in a sentence or two.</summary>
    public string Reason { get; }

    /// <summary>The test and its p-value.</summary>
    public override string ToString() => Test.ToString();
}
