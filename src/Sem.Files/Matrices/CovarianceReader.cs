namespace SemFunctional.Files;

/// <summary>Reads a covariance or correlation matrix, as a program writes it or a journal prints it.</summary>
internal sealed class CovarianceReader
{
    private const int MostCells = Core.Limits.Variables * (Core.Limits.Variables + 100);
    private const int MostLines = 200_000;
    private const int MostDoubtfulLabels = 6;

    private readonly MatrixTable table;
    private readonly MatrixRows rows;
    private readonly CellRules rules;
    private readonly LineAccount account;
    private readonly List<MatrixLine> matrixLines;
    private double[]? means;
    private double[]? deviations;
    private bool isPlain = true;

    private CovarianceReader(MatrixTable table, MatrixRows rows, CellRules rules) =>
        (this.table, this.rows, this.rules, account, matrixLines) = (table, rows, rules, new LineAccount(rules), rows.Used[..]);

    private int Size => rows.Names.Count;

    /// <param name="source">The rows.</param>
    /// <param name="rules">How their cells are read.</param>
    /// <param name="givenNames">The names of the variables, in place of the table's own.</param>
    /// <param name="sampleSize">The number of rows behind the matrix.</param>
    /// <param name="note">A warning about the file, if any.</param>
    public static SemData Read(IRowSource source, CellRules rules, IReadOnlyList<string>? givenNames, int sampleSize, string? note = null)
    {
        var sample = new RowSample(source);
        if (MatrixFile.HasHeader(sample.Rows))
        {
            return MatrixFile.Read(sample.WithRest(source), rules, sampleSize, note);
        }

        var given = givenNames?.Select(name => CellText.Compose(name.Trim()).ToString()).ToList();

        // A name such as t1-t3 is a range only where the matrix cannot be read without that. A reading changes its lines.
        List<MatrixLine>? spare = given is not null && NewNames.WrittenOut(given).Length > given.Count ? [] : null;
        var lines = ReadLines(sample.WithRest(source), rules, spare);
        try
        {
            return Read(lines, rules, given, sampleSize, note);
        }
        catch (SemDataException) when (spare is not null)
        {
            return Read(spare, rules, [.. NewNames.WrittenOut(given!)], sampleSize, note);
        }
    }

    private static SemData Read(List<MatrixLine> lines, CellRules rules, List<string>? given, int sampleSize, string? note)
    {
        var table = new MatrixTable(lines, given);

        // A row labelled M holds means if the other rows then make a matrix, and else a variable.
        var doubtful = table.StatisticLabels.Count <= MostDoubtfulLabels ? table.DoubtfulLabels : [];
        var readings = doubtful.Select(line => table.StatisticLabels.FindAll(other => table.LikelyStatistics.Contains(other) != (other == line)));
        var fault = default(SemDataException);
        foreach (var statistics in readings.Prepend(table.LikelyStatistics))
        {
            try
            {
                var reader = new CovarianceReader(table, new MatrixRows(table, statistics, given, rules), rules);
                return reader.Build(sampleSize).WithRemarks(note is null ? [] : [note]);
            }
            catch (SemDataException error)
            {
                fault ??= error;
            }
        }

        throw fault!;
    }

    private static List<MatrixLine> ReadLines(IEnumerable<Row> source, CellRules rules, List<MatrixLine>? spare)
    {
        var (lines, cells) = (new List<MatrixLine>(), 0L);
        foreach (var row in source)
        {
            // #DIV/0! is a bad cell, and a lone # may head the variables' numbers.
            var isComment = row.StartsWithHash && row[0][^1] is not ('!' or '?') && !CellText.IsMissing(row[0]) && !(row[0] is "#" && rules.Delimiter != ' ');
            if (!isComment && new MatrixLine(row, rules) is { All.Count: > 0 } line)
            {
                lines.Add(line);
                spare?.Add(new(row, rules));
                FileLimits.Require("numbers for a covariance matrix", MostCells, cells += line.All.Count);
                FileLimits.Require("lines for a covariance matrix", MostLines, lines.Count);
            }
        }

        return lines;
    }

    private SemData Build(int sampleSize)
    {
        var (matrix, shape) = Arrange();
        RequireOneDecimalMark();
        foreach (var line in rows.BesideRows)
        {
            var statistic = Statistics.Named(line.Label!) ?? Statistic.Other;
            account.Add([line.Number], Take(statistic, line.Label!, PerVariable(line, statistic)));
        }

        foreach (var (heading, cells) in rows.BesideColumns)
        {
            account.AddColumn(heading, Take(Statistics.Named(heading) ?? Statistic.Other, heading, cells));
        }

        var isStarred = rows.Cells.Exists(row => row.Exists(cell => cell.IsStarred));
        var areCorrelations = MatrixMoments.AreCorrelations(matrix, deviations, isStarred, rows.Names);
        var diagonal = DescribeDiagonal(matrix, areCorrelations);
        if (areCorrelations)
        {
            MatrixMoments.Scale(matrix, deviations, rows.Names);
        }

        var data = SemData.FromCovariance(rows.Names, matrix, sampleSize, means);
        if (isPlain && !isStarred && !rows.AreNumbered && table.Interruption is null)
        {
            return data;
        }

        account.Add(rows.Header is { } header ? [header.Line.Number] : [], "the header");
        account.Add(
            matrixLines.Select(line => line.Number),
            $"the {shape.Name} of the {(areCorrelations ? "correlations" : "covariances")} of {Core.Text.List(rows.Names)}, with {diagonal}"
            + (isStarred ? ", and without the marks of significance" : ""));
        return data.WithRemarks([account.Describe("The table was", table.Lines.Select(line => line.Number))]);
    }

    private (double[,] Matrix, MatrixShape Shape) Arrange()
    {
        var cells = rows.Cells;
        if (cells.Count == Size && MatrixShape.Of(cells) is { } shape)
        {
            return (shape.Fill(cells), shape);
        }

        if (rows.IsLabelled || cells.Exists(row => row.Exists(cell => cell.Kind != MatrixCellKind.Number)))
        {
            throw rows.Misshapen();
        }

        // Mplus puts the means on a line above the lower triangle.
        if (cells.Select(row => row.Count).SequenceEqual(Enumerable.Range(1, Size).Prepend(Size)))
        {
            account.Add([matrixLines[0].Number], Take(Statistic.Means, "", [.. cells[0].Select(cell => new List<MatrixCell> { cell })]));
            matrixLines.RemoveAt(0);
            return (MatrixShape.Lower.Fill(cells[1..]), MatrixShape.Lower);
        }

        // Lines without labels may wrap anywhere. A square of 6 and a triangle of 8 both hold 36 numbers, so their shape counts too.
        var stream = cells.SelectMany(row => row).ToList();
        var isFull = stream.Count == Size * Size;
        if (table.Interruption is not null || (!isFull && (stream.Count != Size * (Size + 1) / 2 || cells.TrueForAll(row => row.Count == cells.Count))))
        {
            throw rows.Misshapen();
        }

        shape = isFull ? MatrixShape.Full : MatrixShape.Lower;
        return (shape.Fill([.. Enumerable.Range(0, Size).Select(row => isFull ? stream.GetRange(row * Size, Size) : stream.GetRange(row * (row + 1) / 2, row + 1))]), shape);
    }

    private void RequireOneDecimalMark()
    {
        var evidence = new DecimalEvidence(rules);
        foreach (var line in rows.Used.Concat(rows.BesideRows.Where(line => Statistics.Named(line.Label!) is not (null or Statistic.Other))))
        {
            line.Cells.ForEach(cell => evidence.Add(cell.Spelling, cell.Text, line.Number));
        }

        if (evidence.Doubt(evidence.HasPoint, evidence.HasComma) is { } doubt)
        {
            throw new SemDataException($"The covariance matrix {doubt}");
        }
    }

    // A row of statistics has a value for each variable. Dashes may also fill the columns beside the matrix.
    private List<MatrixCell>[] PerVariable(MatrixLine line, Statistic statistic)
    {
        if (statistic == Statistic.Other)
        {
            return [];
        }

        var width = statistic == Statistic.MeansAndDeviations ? 2 : 1;
        var cells = line.Cells.Count == width * Size ? line.Cells : line.Cells.FindAll(cell => cell.HasValue);
        if (line.Cells.Find(cell => cell.Kind == MatrixCellKind.Word) is { } bad)
        {
            throw rows.BadCell(bad, line, line.Label);
        }

        return cells.Count == width * Size ? [.. cells.Chunk(width).Select(chunk => chunk.ToList())] : throw new SemDataException(
            $"The row {rules.Cite(line.Label, line.Number)} has {cells.Count} numbers, but the matrix has {Size} variables. Give one for each, or remove the row.");
    }

    /// <returns>What the cells were taken for.</returns>
    private string Take(Statistic statistic, string label, List<MatrixCell>[] cells)
    {
        isPlain = false;
        if (statistic == Statistic.Other)
        {
            return "other statistics, which were left out";
        }

        var width = statistic == Statistic.MeansAndDeviations ? 2 : 1;
        if (Array.FindIndex(cells, own => own.Count > width || own.Exists(cell => cell.Kind == MatrixCellKind.Word)) is >= 0 and var bad)
        {
            var text = string.Join(' ', cells[bad].Select(cell => cell.Text));
            throw new SemDataException($"The column {CellText.Quote(label)} has {CellText.Quote(text)} for {CellText.Quote(rows.Names[bad])}, which is not a number. Correct the cell.");
        }

        var (hasMeans, hasDeviations) = (statistic is Statistic.Means or Statistic.MeansAndDeviations, statistic != Statistic.Means);
        if ((hasMeans && means is not null) || (hasDeviations && deviations is not null))
        {
            throw new SemDataException($"The table has {(hasMeans ? "means" : "standard deviations")} twice, the second time as {CellText.Quote(label)}. Keep those of one sample.");
        }

        double[] Values(int place) => Array.ConvertAll(cells, own => own.ElementAtOrDefault(place)?.Value ?? double.NaN);
        deviations = !hasDeviations ? deviations : statistic == Statistic.Variances ? Array.ConvertAll(Values(0), Math.Sqrt) : Values(width - 1);
        means = hasMeans && !Array.Exists(Values(0), double.IsNaN) ? Values(0) : means;
        var ofMeans = means is null ? "means, which were left out since some are missing" : "means";
        return statistic switch
        {
            Statistic.Means => ofMeans,
            Statistic.Deviations => "standard deviations",
            Statistic.Variances => "variances",
            _ => $"standard deviations and {ofMeans}",
        };
    }

    private string DescribeDiagonal(double[,] matrix, bool areCorrelations)
    {
        var diagonal = Enumerable.Range(0, Size).Select(index => matrix[index, index]).ToList();
        if (!areCorrelations || diagonal.TrueForAll(value => value == 1))
        {
            return areCorrelations ? "ones on the diagonal" : "the variances on the diagonal";
        }

        isPlain = false;
        var hasOthers = diagonal.Exists(value => value is not (1 or double.NaN)) || rows.Cells.Exists(row => row.Exists(cell => cell.Kind == MatrixCellKind.Bracketed));
        return hasOthers ? "ones in place of the numbers on the diagonal" : "ones in place of the dashes or blanks on the diagonal";
    }
}
