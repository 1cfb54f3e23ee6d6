using System.Text.Json;

namespace SemFunctional.Reports;

/// <summary>The JSON of a study. docs/studies.md lists its fields.</summary>
internal static class StudyJson
{
    public static string Write(StudyReport report) => JsonWriting.Document(json =>
    {
        var (result, design) = (report.Result, report.Result.Design);
        json.WriteBoolean("partial", report.IsPartial);
        json.WriteNumber("df", result.DegreesOfFreedom);
        json.WriteNumber("replications", design.Replications);
        json.WriteNumber("draws", design.Draws);
        json.WriteNumber("seed", design.Seed);
        json.WriteNumber("level", design.Levels[0]);
        json.Array("warnings", report.Warnings, json.WriteStringValue);
        json.Objects("cells", result.Cells, cell => WriteCell(json, report, cell));
    });

    private static void WriteCell(Utf8JsonWriter json, StudyReport report, StudyCell cell)
    {
        var (result, levels) = (report.Result, report.Result.Design.Levels);
        json.WriteString("distribution", cell.Distribution);
        json.WriteNumber("n", cell.SampleSize);
        json.Array("groupSizes", cell.GroupSizes, json.WriteNumberValue);
        json.WriteNumber("replications", cell.Replications);
        json.WriteNumber("failed", cell.Failed);
        json.WriteNumber("inadmissible", cell.Inadmissible);
        json.WriteNumber("failedDraws", cell.FailedDraws);
        json.Number("misfit", cell.Misfit);
        json.Array("oracleEigenvalues", cell.OracleEigenvalues, value => json.Number(value));
        WriteRates(json, report, cell, levels[0]);
        json.Map("used", result.Tests, test => json.WriteNumber(test, cell.Rejection(test).Count));
        WriteShares("selected", result.Selectors is [var first, ..] ? cell.Selected(first) : []);
        json.Map("selectors", result.Selectors, selector => WriteShares(selector, cell.Selected(selector)));
        json.Objects("otherLevels", levels.Skip(1), level =>
        {
            json.WriteNumber("level", level);
            WriteRates(json, report, cell, level);
        });

        void WriteShares(string name, IEnumerable<(string Candidate, double Share)> shares) =>
            json.Map(name, shares, choice => json.Number(choice.Candidate, choice.Share));
    }

    private static void WriteRates(Utf8JsonWriter json, StudyReport report, StudyCell cell, double level)
    {
        Write("rejection", test => cell.Rejection(test, level));
        if (report.NullCells?[cell] is { } underNull)
        {
            Write("size", test => underNull.Rejection(test, level));
            Write("sizeAdjusted", test => cell.SizeAdjustedPower(test, underNull, level));
        }

        void Write(string name, Func<string, MonteCarloRate> rate)
        {
            json.Map(name, report.Result.Tests, test => json.Number(test, rate(test).Value));
            json.Map(name + "Error", report.Result.Tests, test => json.Number(test, rate(test).StandardError));
        }
    }
}
