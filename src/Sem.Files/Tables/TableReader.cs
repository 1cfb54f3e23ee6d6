namespace SemFunctional.Files;

/// <summary>Streams the rows of a text file or a sheet into columns.</summary>
internal sealed class TableReader
{
    private const int LongestFooter = 20;

    private readonly ColumnSet columns;
    private readonly CellRules rules;
    private readonly int namedWidth;

    // Rows that are a footer if the file ends after them, and data if it does not.
    private readonly List<Row> held = [];
    private long firstShortRow;
    private long lastRow;
    private int shortRows;

    private TableReader(ColumnSet columns, CellRules rules, int namedWidth) =>
        (this.columns, this.rules, this.namedWidth) = (columns, rules, namedWidth);

    /// <param name="source">The rows.</param>
    /// <param name="rules">How their cells are read.</param>
    /// <param name="givenNames">The names of the columns, where there is no header.</param>
    /// <param name="note">A warning about the file, if any.</param>
    public static SemData Read(IRowSource source, CellRules rules, IReadOnlyList<string>? givenNames, string? note = null)
    {
        var sample = new RowSample(source);
        if (sample.Rows.Count == 0)
        {
            throw new SemDataException("The file is empty.");
        }

        if (MatrixFile.HasHeader(sample.Rows))
        {
            return MatrixFile.Read(sample.WithRest(source), rules, sampleSize: null, note);
        }

        var layout = new TableLayout(sample, rules, givenNames);
        using var columns = new ColumnSet(layout.Names, rules);
        columns.Notes.AddRange(layout.Notes);
        if (note is not null)
        {
            columns.Notes.Add(note);
        }

        var reader = new TableReader(columns, rules, layout.Names.FindLastIndex(name => name.Length > 0) + 1);
        for (var index = layout.FirstRow; index < sample.Rows.Count; index++)
        {
            reader.Take(sample.Rows[index]);
        }

        for (var row = new Row(); source.Read(row);)
        {
            reader.Take(row);
        }

        reader.Finish();
        columns.Notes.AddRange(source.Notes);
        return SemData.Create(columns.Build());
    }

    private void Take(Row row)
    {
        if (IsComment(row))
        {
            return;
        }

        var mayBeFooter = MayBeFooter(row);
        if (held.Count > 0 && (!mayBeFooter || held.Count == LongestFooter || Repeats(row)))
        {
            held.ForEach(Add);
            held.Clear();
            mayBeFooter = MayBeFooter(row);
        }

        if (mayBeFooter)
        {
            held.Add(row.Copy());
        }
        else
        {
            Add(row);
        }
    }

    private bool Repeats(Row row) => held.Exists(earlier => earlier[0].SequenceEqual(row[0]));

    private bool IsComment(Row row) =>
        row.StartsWithHash && !CellText.IsMissing(row[0])
        && (row[0] is ['#'] or ['#', ' ', ..]
            ? row.Count != columns.Count || rules.Delimiter == ' ' || !row.Has(CellKind.Number, rules)
            : row.Count != columns.Count && !row.Has(CellKind.Number, rules));

    // A total, or a remark such as the table's source.
    private bool MayBeFooter(Row row)
    {
        if (columns.Count == 1 || row[0].IsEmpty || char.IsAsciiDigit(row[0][0]) || row.Kind(0, rules) != CellKind.Word)
        {
            return false;
        }

        var isMisshapen = rules.Delimiter == ' ' ? row.Count != columns.Count : rules.Delimiter != '\0' && row.Count < namedWidth;
        var isRemark = row.Extent == 1 || (isMisshapen && 2 * row.CountOf(CellKind.Word, rules) > row.Extent);
        return (isRemark || FooterLabels.Starts(row)) && !columns[0].Builder.HasText(row.Text(0));
    }

    private void Add(Row row)
    {
        if (rules.Delimiter != '\0' && row.Count != columns.Count)
        {
            CheckLength(row);
        }

        for (var index = 0; index < columns.Count; index++)
        {
            row.CopyTo(index, columns[index]);
        }

        lastRow = row.Number;
        columns.EndRow();
    }

    // A sheet's cells have addresses, but in text a cell too many or too few shifts those after it.
    private void CheckLength(Row row)
    {
        if (row.Extent > columns.Count || (rules.Delimiter == ' ' && row.Count < columns.Count))
        {
            var fix = rules.Delimiter == ' '
                ? "Where spaces separate cells, a missing value needs a code such as NA, and text with spaces needs quotes."
                : $"Text or a number that holds the separator needs quotes.";
            throw new SemDataException($"Line {row.Number} has {row.Count} cells, but the file has {columns.Count} columns. {fix}");
        }

        if (row.Count < namedWidth && shortRows++ == 0)
        {
            firstShortRow = row.Number;
        }
    }

    // Min and Max may be people, and SD a state. Their rows are cases unless their numbers are what the labels say.
    private void KeepHeldCases()
    {
        while (held is [{ FollowsBlankRow: false } row, ..] && FooterLabels.Agreement(row, columns, rules) is < 1 and var agreement)
        {
            if (agreement >= 0.5 || !CellText.IsOneOf(row[0], ["Min", "Max"]))
            {
                columns.Notes.Add($"The row with {rules.Cite(row[0], row.Number)} was read as a case, since it does not sum up the rows above. If it is no case, remove it.");
            }

            Add(row);
            held.RemoveAt(0);
        }
    }

    private void Finish()
    {
        KeepHeldCases();
        if (shortRows == 1 && firstShortRow == lastRow)
        {
            throw new SemDataException(
                $"Line {lastRow}, the last, has fewer cells than the file's {namedWidth} columns, so the file seems to be cut off. "
                + "Save it again, or remove that line.");
        }

        if (shortRows > 0)
        {
            var others = shortRows > 1 ? $", and so have {shortRows - 1} more" : "";
            columns.Notes.Add(
                $"Line {firstShortRow} has fewer cells than the file has columns{others}. The last columns were read as missing there.");
        }

        if (columns.EndsInSummary())
        {
            columns.Notes.Add(
                $"The file's {rules.Place(lastRow)} holds the sums or means of the rows above, and was read as a case. Remove it.");
        }

        foreach (var row in held)
        {
            columns.Notes.Add($"The row with {rules.Cite(row[0], row.Number)} was left out as a total or a remark below the data.");
        }
    }
}
