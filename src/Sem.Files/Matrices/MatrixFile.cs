namespace SemFunctional.Files;

/// <summary>
/// Reads SPSS's layout of matrix data. The column ROWTYPE_ says what each row holds, and VARNAME_ whose row of a matrix it is.
/// Columns before VARNAME_ split the rows into groups, and those after it are the variables.
/// </summary>
internal static class MatrixFile
{
    private const string RowType = "ROWTYPE_";
    private const string VariableName = "VARNAME_";
    private const int MostCells = 50_000_000;

    public static bool HasHeader(List<Row> rows) => rows.Exists(IsHeader);

    /// <summary>What follows ROWTYPE_ in the header, if the text has that. The rows of a triangle are too ragged to tell.</summary>
    public static char? DelimiterOf(ReadOnlySpan<char> text)
    {
        var start = text[..Math.Min(text.Length, 4096)].IndexOf(RowType, StringComparison.OrdinalIgnoreCase);
        return start < 0 ? null : text[(start + RowType.Length)..].TrimStart("\" ") is [('\t' or ';' or ',' or '|') and var delimiter, ..] ? delimiter
            : text[(start + RowType.Length)..] is [' ', ..] or ['"', ' ', ..] ? ' ' : null;
    }

    /// <summary>Reads the layout from text or a sheet.</summary>
    public static SemData Read(IEnumerable<Row> rows, CellRules rules, int? sampleSize, string? note)
    {
        var (layout, records, evidence) = (default(Layout), new List<MatrixRecord>(), new DecimalEvidence(rules));
        foreach (var row in rows.Where(row => !row.StartsWithHash).SkipWhile(row => !IsHeader(row)))
        {
            if (layout is null)
            {
                layout = new Layout([.. Enumerable.Range(0, row.Extent).Select(index => CellText.Compose(row.Text(index)).ToString())]);
                continue;
            }

            records.Add(ReadRecord(row, layout, rules, evidence));
            FileLimits.Require("cells in a matrix file", MostCells, (long)records.Count * layout.Columns.Count);
        }

        return evidence.Doubt(evidence.HasPoint, evidence.HasComma) is { } doubt
            ? throw new SemDataException($"The matrix file {doubt}")
            : Build(layout!, records, rules, sampleSize).WithRemarks(note is null ? [] : [note]);
    }

    /// <summary>The matrices in a file of typed columns that has this layout, and else its rows.</summary>
    /// <param name="data">The file's columns.</param>
    /// <param name="rules">How its rows are cited.</param>
    /// <param name="sampleSize">Given where the caller expects a matrix.</param>
    public static SemData OrRows(SemData data, CellRules rules, int? sampleSize)
    {
        if (!data.ColumnNames.Any(name => Is(name, RowType)))
        {
            return sampleSize is null ? data : throw new SemDataException(
                $"The file has no column {RowType}, so it holds rows of cases and no matrix. Read it {Core.Term.AsItIs}.");
        }

        var layout = new Layout([.. data.ColumnNames]);
        var texts = layout.Columns[..layout.FirstVariable].ConvertAll(data.GetTexts);
        var numbers = layout.Variables.ConvertAll(data.GetNumbers);
        var records = Enumerable.Range(0, data.RowCount).Select(
            row => layout.Record(row + 1, index => texts[index][row] ?? "", [.. numbers.Select(column => column[row])]));
        return Build(layout, [.. records], rules, sampleSize);
    }

    private static bool Is(ReadOnlySpan<char> name, string keyword) => name.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    private static bool IsHeader(Row row) => !row.StartsWithHash && Enumerable.Range(0, row.Extent).Any(index => Is(row[index], RowType));

    private static MatrixRecord ReadRecord(Row row, Layout layout, CellRules rules, DecimalEvidence evidence)
    {
        // Among spaces, the empty name of a row of means leaves no cell.
        var lacksName = rules.Delimiter == ' ' && layout.NameColumn >= 0 && row.Count < layout.Columns.Count && row.Kind(layout.NameColumn, rules) == CellKind.Number;
        var first = layout.FirstVariable - (lacksName ? 1 : 0);
        if (row.Extent > first + layout.Variables.Count)
        {
            throw new SemDataException($"The file's {rules.Place(row.Number)} has {row.Extent} cells, but its header has {layout.Columns.Count}.");
        }

        var values = new double[layout.Variables.Count];
        for (var index = 0; index < values.Length; index++)
        {
            var (column, value) = (first + index, row.Value(first + index, rules));
            values[index] = !double.IsNaN(value) || row.Kind(column, rules) == CellKind.Missing ? value : throw new SemDataException(
                $"Column {CellText.Quote(layout.Variables[index])} has {rules.Cite(row[column], row.Number)}, which is not a number. Correct the cell.");
            evidence.Add(rules.Parse(row[column], out _), row[column], row.Number);
        }

        return layout.Record(row.Number, index => index < first ? CellText.Compose(row.Text(index)).ToString() : "", values);
    }

    private static SemData Build(Layout layout, List<MatrixRecord> records, CellRules rules, int? sampleSize)
    {
        // A label may stand only in the first row of its group.
        for (var index = 1; index < records.Count && !layout.HasFactors; index++)
        {
            records[index] = records[index].Group.Length > 0 ? records[index] : records[index] with { Group = records[index - 1].Group };
        }

        var groups = records.GroupBy(record => record.Group).ToList();
        FileLimits.Require("groups", Core.Limits.Groups, groups.Count);
        if (groups.Count > 1 && groups.Find(group => group.Key.Length == 0) is { } pooled)
        {
            throw new SemDataException(
                $"The file's {rules.Place(pooled.First().Number)} belongs to no group of {CellText.Quote(layout.GroupName)}. "
                + "Matrices pooled over groups are not read: write one for each group, as SPLIT FILE does.");
        }

        if (groups.Count <= 1)
        {
            return new MatrixGroup(records, layout.Variables, rules, "").Build(sampleSize);
        }

        var data = SemData.FromCovarianceGroups(
            layout.GroupName,
            groups.Select(group => (group.Key, new MatrixGroup([.. group], layout.Variables, rules, $" of group {CellText.Quote(group.Key)}").Build(null))).ToList());
        return (sampleSize ?? data.RowCount) == data.RowCount ? data : throw new SemDataException(
            $"The sample size was given as {sampleSize}, but the file's groups have {data.RowCount} rows in all. Read it {Core.Term.AsItIs}.");
    }

    private sealed class Layout
    {
        private readonly int typeColumn;
        private readonly List<int> groupColumns;

        public Layout(List<string> columns)
        {
            (Columns, typeColumn, NameColumn) = (columns, columns.FindIndex(name => Is(name, RowType)), columns.FindIndex(name => Is(name, VariableName)));
            FirstVariable = Math.Max(typeColumn, NameColumn) + 1;
            Variables = columns[FirstVariable..];
            FileLimits.Require("variables", Core.Limits.Variables, Variables.Count);

            // A first column without a name holds R's row names.
            groupColumns = [.. Enumerable.Range(0, FirstVariable).Where(index => index != typeColumn && index != NameColumn && columns[index].Length > 0)];
        }

        public List<string> Columns { get; }

        public List<string> Variables { get; }

        public int NameColumn { get; }

        public int FirstVariable { get; }

        /// <summary>Whether groups are formed by columns after ROWTYPE_, which SPSS leaves empty in pooled rows.</summary>
        public bool HasFactors => groupColumns.Exists(index => index > typeColumn);

        public string GroupName => string.Join(", ", groupColumns.Select(index => Columns[index]));

        public MatrixRecord Record(long number, Func<int, string> text, double[] values) => new(
            number,
            string.Join(", ", groupColumns.Select(text).Where(label => label is not ("" or "."))),
            text(typeColumn).ToUpperInvariant(),
            NameColumn < 0 || (CellText.IsMissing(text(NameColumn)) && !Variables.Contains(text(NameColumn))) ? "" : text(NameColumn),
            values);
    }
}
