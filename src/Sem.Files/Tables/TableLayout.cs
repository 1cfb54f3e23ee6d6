namespace SemFunctional.Files;

/// <summary>Finds a table's names and its first row of data, below any titles, comments and units.</summary>
internal sealed class TableLayout
{
    private readonly RowSample sample;
    private readonly CellRules rules;
    private readonly bool[] isNumeric;
    private readonly int numericColumns;

    public TableLayout(RowSample sample, CellRules rules, IReadOnlyList<string>? givenNames)
    {
        (this.sample, this.rules) = (sample, rules);
        isNumeric = new bool[sample.Width];
        for (var column = 0; column < isNumeric.Length; column++)
        {
            var balance = 0;
            foreach (var row in sample.Body)
            {
                balance += row.Kind(column, rules) switch { CellKind.Number => 1, CellKind.Word => -1, _ => 0 };
            }

            isNumeric[column] = balance > 0;
            numericColumns += balance > 0 ? 1 : 0;
        }

        Names = givenNames is null ? ReadHeader() : CheckGivenNames(givenNames);
    }

    public List<string> Names { get; }

    /// <summary>The index in the sample of the first row of data.</summary>
    public int FirstRow { get; private set; }

    public List<string> Notes { get; } = [];

    private List<Row> Rows => sample.Rows;

    private List<string> ReadHeader()
    {
        var index = FindHeader();
        var header = Rows[index];
        if (!CouldBeNames(header))
        {
            throw new SemDataException(
                $"The file has no header: {rules.Place(header.Number)} holds data, not names. "
                + $"Name its {sample.Body.Max(row => row.Extent)} columns, in order, with {Core.Term.Columns}.");
        }

        var names = Texts(header, header.Count);
        if (header.StartsWithHash && names[0] is ['#', ' ', ..])
        {
            names[0] = names[0][1..].TrimStart();
        }
        else if (rules.Delimiter == ' ' && names[0] == "#" && names.Count > sample.Width)
        {
            names.RemoveAt(0);
        }

        for (FirstRow = index + 1; FirstRow < Rows.Count - 1 && IsSubheading(Rows[FirstRow]); FirstRow++)
        {
            Notes.Add($"The file's {rules.Place(Rows[FirstRow].Number)}, below the header, holds no numbers and was left out.");
        }

        if (rules.Delimiter != '\0' && names.Count == sample.Width - 1 && RowNames.ArePresent(sample, header, rules, Notes))
        {
            names.Insert(0, "");
        }

        return names;
    }

    // The header is the row, above the first that is plainly data, with the most names over the columns of numbers.
    private int FindHeader()
    {
        var (best, bestScore) = (0, -1L);
        for (var index = 0; index < Rows.Count && !IsPlainlyData(Rows[index]); index++)
        {
            var score = HeaderScore(Rows[index]);
            var followsTitle = rules.Delimiter == ' ' || Rows[best].StartsWithHash || Rows[index].FollowsBlankRow;
            if (score > bestScore || (score == bestScore && followsTitle && numericColumns > 0))
            {
                (best, bestScore) = (index, score);
            }
        }

        return best;
    }

    private long HeaderScore(Row row)
    {
        // A title has spaces between its words, so among space-separated cells only its length gives it away.
        var isMarked = row.Count == sample.Width + 1 && row[0] is "#";
        if (rules.Delimiter == ' ' && !sample.Fits(row) && !isMarked)
        {
            return 0;
        }

        var shift = rules.Delimiter == ' ' ? sample.Width - row.Count : 0;
        var names = new HashSet<string>(StringComparer.Ordinal);
        var filled = 0;
        for (var column = isMarked ? 1 : 0; column < row.Extent; column++)
        {
            filled += column == 0 || row.IsEmpty(column) ? 0 : 1;
            if (IsNumeric(column + shift) && row.Kind(column, rules) == CellKind.Word)
            {
                names.Add(row.Text(column));
            }
        }

        // A header may repeat a few names and lack one for the row names, and must still tie with a full row of text below it.
        var named = 5 * names.Count >= 4 * numericColumns ? numericColumns : names.Count;
        return ((long)named * FileLimits.Columns) + filled + 1;
    }

    private bool IsNumeric(int column) => column >= 0 && column < isNumeric.Length && isNumeric[column];

    private int CountInNumericColumns(Row row, CellKind kind)
    {
        var count = 0;
        for (var column = 0; column < row.Extent; column++)
        {
            count += IsNumeric(column) && row.Kind(column, rules) == kind ? 1 : 0;
        }

        return count;
    }

    private bool IsPlainlyData(Row row) =>
        2 * CountInNumericColumns(row, CellKind.Number) > numericColumns
        && CountInNumericColumns(row, CellKind.Word) == 0
        && !(row.StartsWithHash && row.Count != sample.Width);

    // Units, with a dash for none, or the question texts that survey programs put below the names.
    private bool IsSubheading(Row row)
    {
        var words = 0;
        for (var column = 0; column < row.Extent; column++)
        {
            words += IsNumeric(column) && !rules.IsMissing(row[column]) ? 1 : 0;
        }

        return words > 1 && 2 * words > numericColumns && !row.Has(CellKind.Number, rules) && !row.StartsWithHash;
    }

    // Whole numbers, such as years, can be names where some name is a word.
    private bool CouldBeNames(Row row)
    {
        var (words, numbers) = (row.CountOf(CellKind.Word, rules), row.CountOf(CellKind.Number, rules));
        if (words >= numbers)
        {
            return words > 0;
        }

        var distinct = new HashSet<string>(StringComparer.Ordinal);
        return words > 0 && Texts(row, row.Extent).TrueForAll(
            text => text.Length == 0 || (distinct.Add(text) && NumberText.Parse(text, out _) is Spelling.Whole or Spelling.NotANumber));
    }

    private List<string> CheckGivenNames(IReadOnlyList<string> givenNames)
    {
        // A name such as t1-t3 is a range only where the names are too few without it.
        var names = givenNames.Select(name => name.Trim()).ToList();
        if (names.Count < sample.Body.Max(row => Math.Min(row.Extent, sample.Width)))
        {
            names = [.. NewNames.WrittenOut(names)];
        }

        for (; FirstRow < Rows.Count && IsAboveData(Rows[FirstRow]); FirstRow++)
        {
            var row = Rows[FirstRow];
            var isHeader = !row.StartsWithHash && row.Extent == names.Count && row.CountOf(CellKind.Word, rules) == names.Count;
            if (isHeader && !Texts(row, names.Count).SequenceEqual(names, StringComparer.OrdinalIgnoreCase))
            {
                throw new SemDataException(
                    $"The file has a header of its own, starting with {rules.Cite(row[0], row.Number)}. "
                    + $"Leave out {Core.Term.Columns}, which is for files without one.");
            }

            if (!isHeader && !row.StartsWithHash)
            {
                Notes.Add($"The file's {rules.Place(row.Number)}, above the data, holds no row of numbers and was left out.");
            }
        }

        // A sheet does not store the empty cells that end a row.
        var extent = sample.Body.Max(row => Math.Min(row.Extent, sample.Width));
        if (extent > names.Count || (rules.Delimiter == '\0' ? sample.Rows.Max(row => row.Count) : sample.Width) < names.Count)
        {
            throw new SemDataException($"{Core.Term.Columns} has {names.Count} names, but the file has {extent} columns. Name every column, in order.");
        }

        return names;
    }

    private bool IsAboveData(Row row) =>
        numericColumns > 0 && row.Has(CellKind.Word, rules) && !IsPlainlyData(row)
        && ((row.Count != sample.Width && rules.Delimiter != '\0' && row.Kind(0, rules) == CellKind.Word)
            || (!row.Has(CellKind.Number, rules) && CountInNumericColumns(row, CellKind.Word) > 0));

    private static List<string> Texts(Row row, int count)
    {
        var texts = new List<string>(count);
        for (var column = 0; column < count; column++)
        {
            texts.Add(row.Text(column));
        }

        return texts;
    }
}
