namespace SemFunctional.Reports;

/// <summary>The published test that stands beside our own.</summary>
/// <param name="Key">Its name in the JSON.</param>
/// <param name="Brief">Its name in the verdict.</param>
/// <param name="Full">Its name in the methods paragraph; null where that describes it anyway.</param>
/// <param name="PValue">Its p-value.</param>
internal sealed record PublishedTest(string Key, string Brief, string? Full, double PValue)
{
    public PublishedTest(TestResult test)
        : this(test.Method.Name, $"{test.Method.Name} ({TestName.Of(test.Method).Brief})", TestName.Of(test.Method).Full, test.PValue)
    {
    }

    public PublishedTest(SemHypothesis hypothesis, ScaledStatistic scaled)
        : this(ScaledNames.Key(scaled.Test), $"the {ScaledNames.Of(hypothesis, scaled)} test", null, scaled.PValue)
    {
    }
}
