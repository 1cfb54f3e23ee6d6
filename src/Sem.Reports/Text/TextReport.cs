using System.Text;
using static System.FormattableString;

namespace SemFunctional.Reports;

/// <summary>The plain-text report: the recommended p-value first, then the rest.</summary>
internal static class TextReport
{
    public static string Write(Report report)
    {
        var text = new StringBuilder();
        text.AppendLine(report.Recommended is var (recommended, reason)
            ? Invariant($"p = {recommended.PValue:G4} ({recommended.Method})\n{reason}")
            : "There is no test.");
        text.AppendLine(Invariant($"\nT = {report.Hypothesis.Statistic:F3} on {report.Hypothesis.DegreesOfFreedom} degrees of freedom\n"));
        foreach (var test in report.Results)
        {
            text.AppendLine(Invariant($"  {test.Method.Name,-16}{test.PValue,12:G4}"));
        }

        if (report.Bootstrap is { } bootstrap)
        {
            text.AppendLine(Invariant($"  {"Bollen-Stine",-16}{bootstrap.BollenStine,12:G4}"));
        }

        foreach (var parameter in (report.Hypothesis as SemFit)?.Parameters ?? [])
        {
            text.AppendLine(Invariant($"  {parameter.Group} {parameter}"));
        }

        return text.ToString();
    }
}
