namespace SemFunctional.Files;

/// <summary>One reading of a printed table: its variables, their cells in the matrix, and the statistics beside it.</summary>
internal sealed class MatrixRows
{
    private readonly MatrixTable table;
    private readonly CellRules rules;
    private readonly List<string>? given;

    // For each variable, its line and its cells under the headings beside the matrix. A row that the table leaves out has no line.
    private readonly List<MatrixLine?> lines = [];
    private readonly List<List<MatrixCell>[]> besideCells = [];

    public MatrixRows(MatrixTable table, List<MatrixLine> statistics, List<string>? givenNames, CellRules rules)
    {
        (this.table, this.rules, given) = (table, rules, givenNames);
        (var variables, BesideRows) = table.Sort(statistics);
        if (variables.Count == 0)
        {
            throw new SemDataException("The file holds no matrix, only means or the like.");
        }

        // Words where few lines start with one are mistyped numbers.
        var labelled = variables.FindAll(line => line.Label is not null || line.Ordinal is not null);
        if (labelled.Count > 0 && labelled[0] != variables[0] && !labelled.TrueForAll(line => line.All[0].Kind == MatrixCellKind.Missing))
        {
            throw BadCell(labelled[0].All.Find(cell => cell.Kind == MatrixCellKind.Word) ?? labelled[0].All[0], labelled[0], null);
        }

        IsLabelled = labelled.Count > 0 && labelled[0] == variables[0];
        Header = table.HeaderLine is { } header ? new MatrixHeader(header, table.AboveHeader, IsLabelled ? labelled : []) : null;
        Used.AddRange(variables);
        variables.ForEach(Add);
        AddEmptyRows();
        Names = ChooseNames();
        FileLimits.Require("variables", Core.Limits.Variables, Names.Count);
    }

    public MatrixHeader? Header { get; }

    public bool IsLabelled { get; }

    public List<string> Names { get; }

    /// <summary>Each row's cells within the matrix.</summary>
    public List<List<MatrixCell>> Cells { get; } = [];

    /// <summary>The lines that hold the matrix.</summary>
    public List<MatrixLine> Used { get; } = [];

    public List<MatrixLine> BesideRows { get; }

    public bool AreNumbered => Used.Exists(line => line.Ordinal is not null);

    /// <summary>Each column beside the matrix, with each variable's cells.</summary>
    public IEnumerable<(string Heading, List<MatrixCell>[] Cells)> BesideColumns =>
        Header?.Beside.Select((heading, index) => (heading, besideCells.Select(row => row.ElementAtOrDefault(index) ?? []).ToArray())) ?? [];

    public SemDataException BadCell(MatrixCell cell, MatrixLine line, string? label)
    {
        var fix = rules.DecimalSeparator is { } separator && NumberText.Parse(cell.Text, out _) != Spelling.NotANumber
            ? $"but the decimal separator was given as '{separator}'. Correct the cell or {Core.Term.DecimalSeparator}."
            : table.Lines.Count() > 10 + (2 * table.Lines.Max(other => other.All.Count))
            ? "which is not a number. The file has far more lines than columns, so it may hold rows of data and no matrix."
            : "which is not a number. Correct the cell: a matrix needs every entry.";
        return new($"The covariance matrix has {rules.Cite(cell.Text, line.Number)}{(label is null ? "" : $" (row {CellText.Quote(label)})")}, {fix}");
    }

    /// <summary>Why the rows make no matrix, with the first line that is at fault.</summary>
    public SemDataException Misshapen()
    {
        if (table.Interruption is { } text)
        {
            return new($"The covariance matrix is interrupted by text in {rules.Place(text.Number)}, {CellText.Quote(text.Text)}. Write it as one block, or correct the cell.");
        }

        var (size, count) = (Names.Count, Cells.Sum(row => MatrixShape.Numbers(row).Count));
        var (shape, index, expected) = MatrixShape.Nearest(Cells);
        var (cause, found) = ("", MatrixShape.Numbers(Cells[index]).Count);
        if (Cells.Count == size && lines[index] is { } line)
        {
            var gap = (shape.HasLower ? Cells[index].Take(expected) : Cells[index].TakeLast(expected)).FirstOrDefault(cell => !cell.HasValue);
            if (gap is not null && found < expected)
            {
                return BadCell(gap, line, line.Label);
            }

            var label = line.Label is null ? "" : $" (row {CellText.Quote(line.Label)})";
            cause = $"The covariance matrix has {found} numbers in {rules.Place(line.Number)}{label}, where its {shape.Name} needs {expected}. ";
        }
        else if (table.Lines.LastOrDefault(other => other.Number < Used[0].Number) is { All: [var only] } above && only.Text.Any(char.IsAsciiDigit))
        {
            cause = $"{rules.Cite(only.Text, above.Number)} is not a number, and was taken for a title. ";
        }

        return new(
            $"{cause}The file has {count} numbers in {Used.Count} {rules.Unit}s, but a covariance matrix of {size} variables has "
            + $"{size * size}, or {size * (size + 1) / 2} in its lower triangle with the diagonal. Check the cells, the names, which {Core.Term.Columns} can give, "
            + "and that the file holds a matrix and not rows of data.");
    }

    private static bool AreSame(string? first, string? second) => string.Equals(first, second, StringComparison.OrdinalIgnoreCase);

    private void Add(MatrixLine line)
    {
        // A long row may go on in a line without a label.
        var continues = IsLabelled && line is { Label: null, Ordinal: null };
        var (beside, cells) = continues || Header is null || (!IsLabelled && Header.Numbers == 0) ? ([], IsLabelled ? line.Cells[..] : line.All[..]) : Header.Split(line);
        if (cells.Find(cell => cell.Kind == MatrixCellKind.Word) is { } bad)
        {
            throw BadCell(bad, line, IsLabelled ? line.Label : null);
        }

        if (continues)
        {
            Cells[^1].AddRange(cells);
        }
        else
        {
            Insert(Cells.Count, line, beside, cells);
        }
    }

    private void Insert(int index, MatrixLine? line, List<MatrixCell>[] beside, List<MatrixCell> cells)
    {
        lines.Insert(index, line);
        besideCells.Insert(index, beside);
        Cells.Insert(index, cells);
    }

    // Without a diagonal, the first row of a lower triangle is empty, and so is the last of an upper one. A table may print only its
    // label, or nothing. The remaining rows then look like a smaller triangle with its diagonal.
    private void AddEmptyRows()
    {
        var counts = Cells.ConvertAll(row => MatrixShape.Numbers(row).Count);
        var (isLower, isUpper) = (counts.SequenceEqual(Enumerable.Range(1, counts.Count)), counts.SequenceEqual(Enumerable.Range(1, counts.Count).Reverse()));
        if (!(isLower || isUpper) || !Cells.TrueForAll(row => MatrixShape.Numbers(row).TrueForAll(cell => Math.Abs(cell.Value) < 1)))
        {
            return;
        }

        var names = Header?.Names ?? [];
        var inner = (isLower ? lines[0] : lines[^1])!;
        var label = table.LabelBeside(isLower ? Used[0] : Used[^1], isLower ? -1 : 1);
        var size = given?.Count ?? Math.Max(names.Count, Header?.Numbers ?? 0);
        var isVariable = IsLabelled && label is not null && (AreNumbered ? label.Ordinal is not null
            : names.Count > 0 ? names.Exists(name => AreSame(name, label.Label))
            : size > counts.Count || (given is null && !MatrixTable.IsTitle(label.Text)));
        var isLeftOut = size == counts.Count + 1
            || (isLower && inner.Ordinal == 2)
            || (IsLabelled && names.Count > 1 && AreSame(isLower ? names[1] : names[^2], inner.Label))
            || (isLower ? Cells[^1][^1] : Cells[0][0]).IsPlaceholder;
        if (isVariable || isLeftOut)
        {
            Insert(isLower ? 0 : Cells.Count, isVariable ? label : null, [], []);
            Used.InsertRange(isLower ? 0 : Used.Count, isVariable ? [label!] : []);
        }
    }

    private List<string> ChooseNames()
    {
        var header = Header?.Names ?? [];
        var labels = lines.Select((line, index) => line is not null ? line.Label : index == 0 ? header.FirstOrDefault() : header.LastOrDefault()).ToList();
        var own = !IsLabelled ? header : labels.Contains(null) ? [] : labels.ConvertAll(label => label!);
        var ordinals = lines.Select((line, index) => line?.Ordinal - index).OfType<int>().ToList();
        if (ordinals.Count > 1 && ordinals.Distinct().Count() > 1)
        {
            var line = lines.Where((row, index) => row?.Ordinal - index is { } start && start != ordinals[0]).First()!;
            throw new SemDataException($"The rows of the matrix are not numbered in order: {rules.Place(line.Number)} has the number {line.Ordinal}.");
        }

        foreach (var other in new[] { header, given ?? [] })
        {
            // A header may lack the variable whose column is empty.
            var shared = own.FindAll(name => other.Exists(heading => AreSame(heading, name)));
            if (shared.Count == other.Count && shared.Count >= own.Count - 1 && !shared.SequenceEqual(other, StringComparer.OrdinalIgnoreCase))
            {
                throw new SemDataException(
                    $"The covariance matrix has its variables in the order {Core.Text.List(own)}, but also as {Core.Text.List(other)}. "
                    + $"Its rows, its header and {Core.Term.Columns} must agree.");
            }
        }

        return (given ?? own) is { Count: > 0 } names ? names : throw new SemDataException(
            $"The covariance matrix has no names{(IsLabelled && labels.Exists(label => label is not null) ? " for one of its variables" : "")}. Name its variables, in order, with {Core.Term.Columns}.");
    }
}
