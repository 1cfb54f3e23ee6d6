namespace SemFunctional.Files;

/// <summary>Sorts the lines of a printed table into its header, the rows of its variables, rows of statistics, and the rest.</summary>
internal sealed class MatrixTable
{
    private static readonly string[] TitleWords = ["correlat", "covarian", "matri", "korrelat", "kovarian", "descriptive"];

    private readonly List<MatrixLine> lines;
    private readonly List<MatrixLine> body;
    private readonly int headerIndex;

    public MatrixTable(List<MatrixLine> lines, IReadOnlyList<string>? givenNames)
    {
        this.lines = lines;
        headerIndex = FindNumberedHeader();

        // A line that starts with a name from above is that variable's row, however bad its cells.
        var namedIn = lines.TakeWhile(line => !line.HasValues).SelectMany(line => line.All.Select(cell => (cell.Text, line.Number))).ToLookup(name => name.Text, name => name.Number);
        bool IsRow(MatrixLine line) => line.HasValues || (line is { Label: { } label, IsRemark: false } && namedIn[label].Any(number => number < line.Number)
            && line.Cells.Exists(cell => cell.Text.Any(char.IsAsciiDigit) && !namedIn[cell.Text].Any(number => number < line.Number)));
        var first = lines.FindIndex(headerIndex + 1, line => IsRow(line) && !(headerIndex < 0 && IsCaption(line)));
        if (first < 0)
        {
            throw new SemDataException("The file holds no numbers.");
        }

        headerIndex = headerIndex >= 0 ? headerIndex : FindNamedHeader(first);
        var last = lines.FindLastIndex(IsRow);
        body = lines[first..(last + 1)].FindAll(line => !line.IsRemark);
        CompleteLabels();
        var known = (givenNames ?? []).Concat(HeaderLine?.All.Select(cell => cell.Text) ?? []).ToHashSet(StringComparer.OrdinalIgnoreCase);
        StatisticLabels = body.FindAll(line => line is { Ordinal: null, Label: { } label } && Statistics.Named(label) is not null);
        LikelyStatistics = StatisticLabels.FindAll(line => !known.Contains(line.Label!));
    }

    public MatrixLine? HeaderLine => headerIndex < 0 ? null : lines[headerIndex];

    public MatrixLine? AboveHeader => headerIndex < 1 ? null : lines[headerIndex - 1];

    /// <summary>The rows labelled as a statistic is. A variable may be called M too.</summary>
    public List<MatrixLine> StatisticLabels { get; }

    /// <summary>Those of them whose label is not known as a variable's.</summary>
    public List<MatrixLine> LikelyStatistics { get; }

    /// <summary>Those of them that may be either: a short label that no header of names settles, or one that is known as a variable's.</summary>
    public List<MatrixLine> DoubtfulLabels => StatisticLabels.FindAll(line =>
        !LikelyStatistics.Contains(line) || (line.Label!.Length <= 3 && (HeaderLine is null || MatrixHeader.NumberedRun(HeaderLine.All).End > 0)));

    public IEnumerable<MatrixLine> Lines => lines;

    /// <summary>The first line of text among the rows, which may be the heading of a section or of a second block.</summary>
    public MatrixLine? Interruption => body.Find(line => line.IsOnlyLabel && line.Ordinal is null);

    public static bool IsTitle(string text) => Array.Exists(TitleWords, word => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>A label without values just above (−1) or below (1) a line: a variable with a blank diagonal, or a title.</summary>
    public MatrixLine? LabelBeside(MatrixLine line, int side) =>
        lines.IndexOf(line) + side is var index && index > headerIndex && lines.ElementAtOrDefault(index) is { IsOnlyLabel: true, IsRemark: false } label ? label : null;

    /// <summary>The rows of the variables and the other rows with values, given which are statistics.</summary>
    public (List<MatrixLine> Variables, List<MatrixLine> Beside) Sort(List<MatrixLine> statistics)
    {
        var rows = body.FindAll(line => !(line.IsOnlyLabel && line.Ordinal is null) && !IsProse(line));
        var areNumbered = rows.Count(line => line.Ordinal is not null) > 1;
        var beside = rows.FindAll(line => statistics.Contains(line) || (areNumbered && line is { Ordinal: null, Label: not null }));
        return ([.. rows.Except(beside)], beside);
    }

    private static bool IsProse(MatrixLine line) => !line.IsSpaced && line.Cells.TrueForAll(cell => cell.Kind == MatrixCellKind.Word) && line.Cells.Count > 1
        && line.All.TrueForAll(cell => char.IsLetter(cell.Text[0]));

    // "Covariances in study 2" has the form of a name and a variance.
    private static bool IsCaption(MatrixLine line) => line is { Ordinal: null, Label: { } label } && line.Cells.TrueForAll(cell => cell.Ordinal is not null || !cell.HasValue)
        && line.Cells.Exists(cell => cell.HasValue) && label.Contains(' ', StringComparison.Ordinal) && (IsTitle(line.Text) || line.Cells is not [{ Value: 1 }, ..]);

    // A line that counts 1, 2, 3 is a row of the matrix unless as many labelled rows follow it.
    private int FindNumberedHeader()
    {
        for (var index = 0; index < Math.Min(lines.Count, 30); index++)
        {
            var (start, end) = MatrixHeader.NumberedRun(lines[index].All);
            var later = end == start ? [] : lines[(index + 1)..].FindAll(line => line.HasValues || line.IsOnlyLabel || line.Ordinal is not null);
            var numbered = later.Select((line, place) => (line.Ordinal ?? (line.Label is null ? line.Cells[0].Ordinal : null)) == place + 1).TakeWhile(agrees => agrees);
            if (end > start && (later.Count(line => line.Label is not null) >= end - start || numbered.Count() >= end - start))
            {
                return index;
            }
        }

        return -1;
    }

    // Of the lines of words above the values, the one that names the most rows, and else the last.
    private int FindNamedHeader(int first)
    {
        var labels = lines[first..].Select(line => line.Label).OfType<string>().ToHashSet(StringComparer.OrdinalIgnoreCase);
        var (best, bestScore) = (-1, -1);
        for (var index = 0; index < first; index++)
        {
            var cells = lines[index].All;
            var score = cells.Count(cell => labels.Contains(MatrixLine.Unnumbered(cell.Text).Name) || Statistics.Named(cell.Text) is not null);

            // Above labelled rows, a line that names none of them is a header only if it has cells of its own.
            var isOther = labels.Count > 0 && (lines[index].IsSpaced ? score == 0 || (IsTitle(lines[index].Text) && 2 * score < cells.Count) : cells.Count < 2);
            if (score >= bestScore && !isOther && !lines[index].IsRemark && !cells.Exists(cell => cell.HasValue))
            {
                (best, bestScore) = (index, score);
            }
        }

        return best;
    }

    private void CompleteLabels()
    {
        // Rows with only their numbers below a numbered header.
        var bare = body.FindAll(line => line.Label is null);
        if (HeaderLine is { } header && MatrixHeader.NumberedRun(header.All).End > 0 && bare.Select((line, index) => line.Cells[0].Ordinal == index + 1).All(agrees => agrees))
        {
            bare.ForEach(line => line.TakeOrdinal());
        }

        // Among spaces, "Item 1" and "Item 2" look like one name before a whole number.
        foreach (var namesakes in body.Where(line => line is { IsSpaced: true, Label: not null, Cells.Count: > 0 }).GroupBy(line => line.Label).ToList())
        {
            if (namesakes.Count() > 1 && Statistics.Named(namesakes.Key!) is null && namesakes.All(line => line.Cells[0].Text.All(char.IsAsciiDigit)))
            {
                namesakes.ToList().ForEach(line => line.ExtendLabel());
            }
        }
    }
}
