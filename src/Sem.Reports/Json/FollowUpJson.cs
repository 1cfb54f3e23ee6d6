using System.Text.Json;

namespace SemFunctional.Reports;

/// <summary>The JSON of lavaan's measures, of scaled statistics, and of the tests that follow a fit.</summary>
internal static class FollowUpJson
{
    public static void Write(Utf8JsonWriter json, FitParts parts, Report report)
    {
        if ((report.IncludeFitMeasures || parts.FollowsLavaan) && parts.Measures is { } measures)
        {
            json.Map("fitMeasures", measures, measure => json.Number(measure.Key, measure.Value));
        }

        if (report.WaldTests.Count > 0)
        {
            WriteTests(json, "waldTests", report.WaldTests);
        }

        if (report.IncludeScoreTests && parts.ScoreTests is { } scores)
        {
            json.Object("scoreTests", () =>
            {
                json.Object("total", () => WriteTest(json, scores.Total));
                WriteTests(json, "each", scores.Each);
            });
        }

        if (report.IncludeHtmt)
        {
            json.Objects("htmt", parts.Htmt, pair =>
            {
                json.WriteString("first", pair.First);
                json.WriteString("second", pair.Second);
                json.WriteNumber("group", pair.Group);
                json.Number("htmt", pair.Arithmetic);
                json.Number("htmt2", pair.Geometric);
            });
        }
    }

    public static void WriteScaled(Utf8JsonWriter json, string name, ScaledStatistic? scaled)
    {
        if (scaled is not null)
        {
            json.Object(name, () =>
            {
                json.WriteString("test", ScaledNames.Key(scaled.Test));
                json.Number("statistic", scaled.Statistic);
                json.Number("df", scaled.DegreesOfFreedom);
                json.Number("scalingFactor", scaled.ScalingFactor);
                json.Number("shift", scaled.Shift);
                json.Number("pValue", scaled.PValue);
            });
        }
    }

    public static void WriteTests(Utf8JsonWriter json, string name, IEnumerable<EqualityTest> tests) => json.Objects(name, tests, test => WriteTest(json, test));

    private static void WriteTest(Utf8JsonWriter json, EqualityTest test)
    {
        json.WriteString("equalities", test.Description);
        json.WriteString("basis", test.Basis);
        json.Number("statistic", test.Statistic);
        json.WriteNumber("df", test.DegreesOfFreedom);
        json.Number("pValue", test.PValue);
    }
}
