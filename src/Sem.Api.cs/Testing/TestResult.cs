namespace SemFunctional;

/// <summary>One p-value, with what it was computed from.</summary>
public sealed class TestResult
{
    private readonly Core.TestResult _inner;

    internal TestResult(Core.TestResult inner) => (_inner, Method) = (inner, new(inner.Method));

    internal Core.TestResult Inner => _inner;

    /// <summary>The method.</summary>
    public PValueMethod Method { get; }

    /// <summary>The statistic that the method used: the estimator's own, RLS, the score statistic, Browne's, or the z of <c>loo</c>.</summary>
    public double Statistic => _inner.Statistic;

    /// <summary>The p-value.</summary>
    public double PValue => _inner.PValue;

    /// <summary>The weights w of P(Σ wⱼZⱼ² &gt; T); empty for a method of another form.</summary>
    public IReadOnlyList<double> Weights => field ??= [.. _inner.Weights];

    /// <summary>The method and its p-value, such as <c>eba2: p = 0.2573</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Method}: p = {PValue:G4}");
}

/// <summary>The test to report, before it is computed.</summary>
internal sealed class Advice(Core.Recommendation inner)
{
    public PValueMethod Method { get; } = new(inner.Method);

    public string Reason => inner.Reason;

    public PValueMethod? Published { get; } = inner.Published is { } published ? new(published.Value) : null;

    public IReadOnlyList<string> Warnings { get; } = [.. inner.Warnings];
}

/// <summary>The one test to report, and why.</summary>
public sealed class Recommendation
{
    internal Recommendation(TestResult test, Advice advice) => (Test, Reason, Published, Warnings) = (test, advice.Reason, advice.Published, advice.Warnings);

    /// <summary>The test.</summary>
    public TestResult Test { get; }

    /// <summary>Why this one, in a sentence or two.</summary>
    public string Reason { get; }

    /// <summary>Where the test is SemFunctional's own, the published method to report beside it.</summary>
    public PValueMethod? Published { get; }

    /// <summary>Why the test may not hold its level in a design like this one.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The test and its p-value.</summary>
    public override string ToString() => Test.ToString();
}
