using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>One p-value, with what it was computed from.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class TestResult
{
    internal TestResult(Core.TestResult inner)
        : this(new PValueMethod(inner.Method), inner.Statistic, inner.PValue, [.. inner.Weights]) => Inner = inner;

    [JsonConstructor]
    internal TestResult(PValueMethod method, double statistic, double pValue, IReadOnlyList<double> weights) =>
        (Method, Statistic, PValue, Weights) = (method, statistic, pValue, weights);

    /// <summary>Null for a result that was read from JSON.</summary>
    internal Core.TestResult? Inner { get; }

    /// <summary>The method.</summary>
    public PValueMethod Method { get; }

    /// <summary>The statistic that the method used: the estimator's own, RLS, the score statistic, Browne's, or the z of <c>loo</c>.</summary>
    public double Statistic { get; }

    /// <summary>The p-value.</summary>
    public double PValue { get; }

    /// <summary>The weights w of P(Σ wⱼZⱼ² &gt; T); empty for a method of another form.</summary>
    public IReadOnlyList<double> Weights { get; }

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
    internal Recommendation(TestResult test, Advice advice)
        : this(test, advice.Reason, advice.Published, advice.Warnings)
    {
    }

    [JsonConstructor]
    internal Recommendation(TestResult test, string reason, PValueMethod? published, IReadOnlyList<string> warnings) =>
        (Test, Reason, Published, Warnings) = (test, reason, published, warnings);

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
