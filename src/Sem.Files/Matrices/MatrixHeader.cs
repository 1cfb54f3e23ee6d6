namespace SemFunctional.Files;

/// <summary>The headings of a printed table: those of the matrix, which are names or numbers, and those of the columns beside it.</summary>
internal sealed class MatrixHeader
{
    private static readonly string[] Corners =
        ["variable", "variables", "var", "item", "items", "measure", "measures", "name", "names", "scale", "scales", "construct", "constructs", "factor", "no", "no.", "#"];

    private readonly List<MatrixCell> before = [];
    private readonly List<MatrixCell> after = [];
    private readonly int shift;

    /// <param name="line">The header.</param>
    /// <param name="above">The line above it, which may hold the headings beside the matrix.</param>
    /// <param name="rows">The lines that are taken for the variables.</param>
    public MatrixHeader(MatrixLine line, MatrixLine? above, List<MatrixLine> rows)
    {
        Line = line;
        var cells = Headings(line, above);
        var labels = rows.Select(row => row.Label).OfType<string>().ToHashSet(StringComparer.OrdinalIgnoreCase);
        var labelColumn = rows.Count == 0 ? -1 : rows.Min(row => row.LabelColumn);
        var (start, end) = NumberedRun(cells);
        Numbers = end - start;
        if (Numbers == 0 && labels.Count == 0)
        {
            Names = cells.ConvertAll(NameOf);
            return;
        }

        // R writes no heading above the row names.
        var hasCorner = !(labels.Contains(NameOf(cells[0])) || Statistics.Named(cells[0].Text) is not (null or Statistic.Other) || (Numbers > 0 && start == 0));
        shift = hasCorner ? 0 : Math.Max(0, labelColumn + 1 - cells[0].Column);
        var first = !hasCorner ? 0 : line.IsSpaced ? SpacedCorner(cells, labels, Numbers > 0 ? start : cells.Count, rows) : cells.Count(cell => cell.Column <= labelColumn);
        if (Numbers == 0)
        {
            (start, end) = NamedRun(cells, first, labels);
            Names = cells[start..end].ConvertAll(NameOf);
        }

        (before, after) = (cells[Math.Min(first, start)..start], cells[end..]);
    }

    public MatrixLine Line { get; }

    /// <summary>The names above the matrix; none where its columns are numbered.</summary>
    public List<string> Names { get; } = [];

    /// <summary>How many columns are numbered.</summary>
    public int Numbers { get; }

    /// <summary>The headings of the columns beside the matrix.</summary>
    public IEnumerable<string> Beside => before.Concat(after).Select(cell => cell.Text);

    /// <summary>Where cells number the columns 1, 2, 3 and so on, and all others are words.</summary>
    public static (int Start, int End) NumberedRun(List<MatrixCell> cells)
    {
        var start = cells.FindIndex(cell => cell.Ordinal == 1);
        var end = start;
        while (start >= 0 && end < cells.Count && cells[end].Ordinal == end - start + 1)
        {
            end++;
        }

        return end - start >= 2 && cells.Count(cell => cell.HasValue) <= end - start ? (start, end) : (0, 0);
    }

    /// <summary>Splits a row's cells into those under each of <see cref="Beside"/>, and those of the matrix.</summary>
    public (List<MatrixCell>[] Beside, List<MatrixCell> Matrix) Split(MatrixLine row)
    {
        if (!Line.IsSpaced)
        {
            List<MatrixCell>[] found = [.. before.Concat(after).Select(heading => row.Cells.FindAll(cell => cell.Column == heading.Column + shift))];
            return (found, row.Cells.FindAll(cell => !Array.Exists(found, cells => cells.Contains(cell))));
        }

        var (rest, beside) = (row.Cells[..], new List<MatrixCell>[before.Count + after.Count]);
        foreach (var index in Enumerable.Range(0, before.Count).Concat(Enumerable.Range(before.Count, after.Count).Reverse()))
        {
            var heading = index < before.Count ? before[index] : after[index - before.Count];
            var count = Math.Min(rest.Count, Statistics.Named(heading.Text) == Statistic.MeansAndDeviations ? 2 : 1);
            var at = index < before.Count ? 0 : rest.Count - count;
            beside[index] = rest.GetRange(at, count);
            rest.RemoveRange(at, count);
        }

        return (beside, rest);
    }

    private static string NameOf(MatrixCell cell) => MatrixLine.Unnumbered(cell.Text).Name;

    private static List<MatrixCell> Headings(MatrixLine line, MatrixLine? above)
    {
        var cells = line.All[..];
        if (!line.IsSpaced)
        {
            var upper = above?.All.Where(cell => cell.Column > 0 && Statistics.Named(cell.Text) is not null && !cells.Exists(own => own.Column == cell.Column));
            return [.. cells.Concat(upper ?? []).OrderBy(cell => cell.Column)];
        }

        // Among spaces, "Std. Dev." is one heading and "M SD" two.
        for (var index = cells.Count - 2; index >= 0; index--)
        {
            var both = $"{cells[index].Text} {cells[index + 1].Text}";
            var isOne = Statistics.Named(both) is { } named && cells[index + 1].Text.Length > 1 && cells[index].Text.Length > 1 && named != Statistic.MeansAndDeviations;
            if (isOne || both.StartsWith("Cronbach", StringComparison.OrdinalIgnoreCase) && Statistics.Named(both) is not null)
            {
                cells[index] = cells[index] with { Text = both };
                cells.RemoveAt(index + 1);
            }
        }

        return cells;
    }

    // The words before the first heading. A name just before those of the rows may be a variable whose row is empty and left out.
    private static int SpacedCorner(List<MatrixCell> cells, HashSet<string> labels, int limit, List<MatrixLine> rows)
    {
        var first = cells.FindIndex(0, limit, cell => labels.Contains(NameOf(cell)) || (Statistics.Named(cell.Text) is not null && !CellText.IsOneOf(cell.Text, Corners)));
        if (limit < cells.Count)
        {
            return first < 0 ? limit : first;
        }

        var lacksLastRow = !cells.Exists(cell => NameOf(cell).Equals(rows[^1].Label, StringComparison.OrdinalIgnoreCase));
        var areCorrelations = rows.TrueForAll(row => row.Cells.TrueForAll(cell => !(Math.Abs(cell.Value) >= 1)));
        if (first <= 0)
        {
            return first < 0 && CellText.IsOneOf(cells[0].Text, Corners) ? 1 : 0;
        }

        var previous = cells[first - 1].Text;
        var isVariable = !CellText.IsOneOf(previous, Corners) && !MatrixTable.IsTitle(previous) && (lacksLastRow || areCorrelations);
        return isVariable && labels.Contains(NameOf(cells[first])) ? first - 1 : first;
    }

    // Headings at either end that name a statistic stand beside the matrix, unless a row of the matrix has that name too.
    private static (int Start, int End) NamedRun(List<MatrixCell> cells, int first, HashSet<string> labels)
    {
        var (start, end) = (first, cells.Count);
        bool IsBeside(MatrixCell cell) =>
            Statistics.Named(cell.Text) is not null && (!labels.Contains(cell.Text) || cells[start..end].Count(other => other.Text == cell.Text) > 1);

        while (start < end && IsBeside(cells[start]))
        {
            start++;
        }

        while (start < end && IsBeside(cells[end - 1]))
        {
            end--;
        }

        return (start, end);
    }
}
