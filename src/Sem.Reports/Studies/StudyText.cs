using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace SemFunctional.Reports;

/// <summary>A study as text: for each distribution, a table with a row for each test and a column for each sample size.</summary>
internal static class StudyText
{
    private const int Width = 80;

    public static string Write(StudyReport report)
    {
        var (text, result, design) = (new StringBuilder(), report.Result, report.Result.Design);
        if (report.IsPartial)
        {
            text.Append("PARTIAL RESULT: not all replications are finished.\n\n");
        }

        var draws = design.Draws > 0 ? Invariant($", {design.Draws:N0} draws in each") : "";
        text.Append(Invariant($"Study with df = {result.DegreesOfFreedom}: {design.Replications:N0} replications a cell{draws}, seed {design.Seed}\n"));
        text.Append("Monte Carlo standard errors are in parentheses.\n");
        foreach (var cells in result.Cells.GroupBy(cell => cell.Distribution))
        {
            text.Append('\n').Append(Letters.Printable(cells.Key)).Append(Verdict(cells.First())).Append('\n');
            WriteTable(text, [.. cells], [.. Rows(report, cells).Select(row => (Letters.Printable(row.Label), row.Entry))]);
            WriteEigenvalues(text, cells.First());
        }

        return text.ToString();
    }

    private static string Verdict(StudyCell cell) => cell.Misfit switch
    {
        null => "",
        0 => ": the hypothesis holds",
        var misfit => Invariant($": the population breaks the hypothesis (F0 = {misfit:G3}), so rates are power"),
    };

    /// <summary>A row without entries is a heading.</summary>
    private static IEnumerable<(string Label, Func<StudyCell, string>? Entry)> Rows(StudyReport report, IEnumerable<StudyCell> cells)
    {
        var result = report.Result;
        IEnumerable<(string, Func<StudyCell, string>?)> Rates(FormattableString heading, Func<StudyCell, string, MonteCarloRate> rate) =>
            [(Invariant(heading), null), .. result.Tests.Select(test => Row("  " + test, cell => Format(rate(cell, test))))];

        return
        [
            .. result.Design.Levels.SelectMany(level => Rates($"Rejected at level {level}", (cell, test) => cell.Rejection(test, level))),
            .. result.Design.Levels.Where(_ => report.NullCells is not null).SelectMany(level =>
                Rates($"Rejected under the null at level {level}", (cell, test) => report.NullCells![cell].Rejection(test, level))
                    .Concat(Rates($"Power adjusted to size {level}", (cell, test) => cell.SizeAdjustedPower(test, report.NullCells![cell], level)))),
            .. result.Selectors.SelectMany(selector => cells.First().Selected(selector)
                .Select((choice, place) => Row("  " + choice.Candidate, cell => Format(cell.Selected(selector)[place].Share)))
                .Prepend(($"Chosen by {selector}", null))),
            Row("Replications", cell => Invariant($"{cell.Replications:N0}")),
            Row("  failed", cell => Invariant($"{cell.Failed:N0}")),
            Row("  inadmissible", cell => Invariant($"{cell.Inadmissible:N0}")),
            .. result.Design.Draws > 0 ? [Row("Failed draws", cell => Invariant($"{cell.FailedDraws:N0}"))] : Array.Empty<(string, Func<StudyCell, string>?)>(),
        ];
    }

    private static (string, Func<StudyCell, string>?) Row(string label, Func<StudyCell, string> entry) => (label, entry);

    private static void WriteTable(StringBuilder text, StudyCell[] cells, (string Label, Func<StudyCell, string>? Entry)[] rows)
    {
        static string Title(StudyCell cell) => "n = " + string.Join('+', cell.GroupSizes);
        var labelWidth = rows.Where(row => row.Entry is not null).Max(row => row.Label.Length);
        var columnWidth = 1 + Math.Max(13, cells.Max(cell => Title(cell).Length));
        foreach (var chunk in cells.Chunk(Math.Max(1, (Width - labelWidth) / columnWidth)))
        {
            foreach (var (label, entry) in rows.Prepend(Row("", Title)))
            {
                text.Append(entry is null ? label : label.PadRight(labelWidth) + string.Concat(chunk.Select(cell => entry(cell).PadLeft(columnWidth)))).Append('\n');
            }
        }
    }

    private static void WriteEigenvalues(StringBuilder text, StudyCell cell)
    {
        if (cell.OracleEigenvalues is [_, ..] values)
        {
            text.Append("Oracle eigenvalues").Append(cell.GroupSizes.Count > 1 ? " at n = " + string.Join('+', cell.GroupSizes) : "").Append('\n');
            foreach (var line in values.Select(value => value.ToString(value is < 0.01 or >= 1000 ? "0.0e0" : "F2", CultureInfo.InvariantCulture).PadLeft(7)).Chunk(11))
            {
                text.AppendJoin("", line).Append('\n');
            }
        }
    }

    private static string Format(double share) => double.IsNaN(share) ? "-" : share.ToString("F3", CultureInfo.InvariantCulture);

    private static string Format(MonteCarloRate rate) => double.IsNaN(rate.Value) ? "-" : $"{Format(rate.Value)} ({Format(rate.StandardError)[1..]})";
}
