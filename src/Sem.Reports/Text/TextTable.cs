using System.Text;

namespace SemFunctional.Reports;

/// <summary>Fits a table to the page: words wrap in their column, and columns that still do not fit continue below.</summary>
internal static class TextTable
{
    private const int Gap = 2;
    private const int NarrowestWords = 12;
    private const int WidestTitle = 18;

    public static void Write(Table table, Action<string, bool> writeLine)
    {
        var widths = new int[table.Columns.Length];
        List<int> shown = [];
        for (var j = 0; j < widths.Length; j++)
        {
            if (!table.Columns[j].IsDetail)
            {
                shown.Add(j);
                widths[j] = NaturalWidth(table, j);
            }
        }

        Narrow(table, shown, widths);
        for (var next = 1; next < shown.Count;)
        {
            if (next > 1)
            {
                writeLine("", false);
            }

            List<int> part = [shown[0], shown[next++]];
            while (next < shown.Count && Total(part, widths) + Gap + widths[shown[next]] <= TextPage.Width)
            {
                part.Add(shown[next++]);
            }

            WritePart(table, part, widths, writeLine);
        }
    }

    private static int NaturalWidth(Table table, int column)
    {
        var width = Letters.Width(Letters.Printable(table.Columns[column].Title));
        width = table.Columns[column].IsNumber ? Math.Min(width, WidestTitle) : width;
        foreach (var row in table.Rows)
        {
            width = row.Kind == RowKind.Caption ? width : Math.Max(width, Letters.Width(Letters.Printable(row.Cells[column])));
        }

        return Math.Min(width, TextPage.Width);
    }

    private static int Total(List<int> columns, int[] widths)
    {
        var total = 0;
        foreach (var j in columns)
        {
            total += Gap + widths[j];
        }

        return total;
    }

    private static void Narrow(Table table, List<int> shown, int[] widths)
    {
        while (Total(shown, widths) > TextPage.Width)
        {
            var widest = -1;
            foreach (var j in shown)
            {
                widest = !table.Columns[j].IsNumber && widths[j] > (widest < 0 ? NarrowestWords : widths[widest]) ? j : widest;
            }

            if (widest < 0)
            {
                return;
            }

            widths[widest]--;
        }
    }

    private static void WritePart(Table table, List<int> part, int[] widths, Action<string, bool> writeLine)
    {
        if (table.HasHeader)
        {
            WriteRow(Array.ConvertAll(table.Columns, column => column.Title), false);
        }

        foreach (var row in table.Rows)
        {
            if (row.Kind == RowKind.Caption)
            {
                Letters.Wrap(row.Cells[0], TextPage.Width).ForEach(line => writeLine(line, true));
            }
            else if (Letters.Width(Letters.Printable(row.Cells[0])) > widths[part[0]])
            {
                // A long name is easier to read on a line of its own, above its numbers.
                Letters.Wrap(row.Cells[0], TextPage.Width - Gap).ForEach(line => writeLine(new string(' ', Gap) + line, row.Kind == RowKind.Stressed));
                WriteRow(["", .. row.Cells[1..]], row.Kind == RowKind.Stressed);
            }
            else
            {
                WriteRow(row.Cells, row.Kind == RowKind.Stressed);
            }
        }

        void WriteRow(string[] texts, bool isStressed)
        {
            var cells = part.ConvertAll(j => Letters.Wrap(texts[j], widths[j]));
            for (var i = 0; cells.Exists(cell => i < cell.Count); i++)
            {
                var line = new StringBuilder();
                for (var k = 0; k < part.Count; k++)
                {
                    var text = i < cells[k].Count ? cells[k][i] : "";
                    var padding = Math.Max(0, widths[part[k]] - Letters.Width(text));
                    var before = table.Columns[part[k]].IsNumber ? padding : 0;
                    line.Append(' ', Gap + before).Append(text).Append(' ', padding - before);
                }

                if (line.ToString().TrimEnd() is { Length: > 0 } filled)
                {
                    writeLine(filled, isStressed);
                }
            }
        }
    }
}
