namespace SemFunctional.Files;

/// <summary>Reads a covariance matrix: full or triangular, on wrapped lines or not, with or without names and means.</summary>
internal sealed class CovarianceReader(CellRules rules) : IDisposable
{
    private const int MostNumbers = Core.Limits.Variables * (Core.Limits.Variables + 1);

    private static readonly string[] MeanLabels = ["mean", "means"];

    private readonly CellColumn entries = new("", rules) { Subject = "The covariance matrix" };
    private readonly List<int> rowLengths = [];
    private readonly List<string> rowNames = [];
    private List<string> header = [];
    private Range? labelledMeans;
    private long interruption;

    public static SemData Read(IRowSource source, CellRules rules, IReadOnlyList<string>? givenNames, int sampleSize)
    {
        using var reader = new CovarianceReader(rules);
        for (var row = new Row(); source.Read(row);)
        {
            if (!row.StartsWithHash)
            {
                reader.Take(row);
            }
        }

        return reader.Build(givenNames, sampleSize);
    }

    public void Dispose() => entries.Dispose();

    private void Take(Row row)
    {
        var cells = Enumerable.Range(0, row.Extent).Where(index => row.Kind(index, rules) != CellKind.Missing).ToList();
        var words = row.CountOf(CellKind.Word, rules);
        var isAbove = entries.Builder.Count == 0;
        if (words == cells.Count || (isAbove && words > 1))
        {
            if (isAbove)
            {
                header = [.. Enumerable.Range(0, row.Extent).Where(index => !row.IsEmpty(index)).Select(row.Text)];
            }
            else if (words > 0 && interruption == 0)
            {
                interruption = row.Number;
            }

            return;
        }

        if (interruption > 0)
        {
            throw new SemDataException($"The covariance matrix is interrupted by text in {rules.Place(interruption)}. Write it as one block.");
        }

        // A variable may be called NA.
        var first = Enumerable.Range(0, row.Extent).First(index => !row.IsEmpty(index));
        var label = row.Kind(first, rules) == CellKind.Word || header.Contains(row[first].ToString()) ? row.Text(first) : null;
        if (label is not null)
        {
            cells.Remove(first);
        }

        var start = entries.Builder.Count;
        cells.ForEach(index => row.CopyTo(index, entries));
        FileLimits.Require("numbers for a covariance matrix", MostNumbers, entries.Builder.Count);
        if (label is not null && labelledMeans is null && CellText.IsOneOf(label, MeanLabels) && !header.Contains(label))
        {
            labelledMeans = start..entries.Builder.Count;
            return;
        }

        rowLengths.Add(entries.Builder.Count - start);
        if (label is not null)
        {
            rowNames.Add(label);
        }
    }

    private SemData Build(IReadOnlyList<string>? givenNames, int sampleSize)
    {
        var column = entries.Build(entries.Decimals.HasPoint, entries.Decimals.HasComma);
        if (column.NotNumeric is not null || rowLengths.Count == 0 || Array.Exists(column.Values, double.IsNaN))
        {
            throw new SemDataException(column.NotNumeric?.Value
                ?? (rowLengths.Count == 0 ? "The file holds no numbers." : "A covariance matrix cannot have missing values."));
        }

        var names = ChooseNames(givenNames);
        var (values, means) = (column.Values, default(double[]));
        if (labelledMeans is { } range)
        {
            (means, values) = (values[range], [.. values[..range.Start], .. values[range.End..]]);
        }
        else if (rowLengths.SequenceEqual(Enumerable.Range(1, names.Count).Prepend(names.Count)))
        {
            // Mplus puts the means on a line above the lower triangle.
            (means, values) = (values[..names.Count], values[names.Count..]);
        }

        var matrix = Arrange(values, names.Count);
        for (var index = 0; index < names.Count; index++)
        {
            if (matrix[index, index] < 0)
            {
                throw new SemDataException(
                    $"The variance of {CellText.Quote(names[index])} is {ColumnBuilder.Spell(matrix[index, index])}. "
                    + "Give the full matrix, or its lower triangle with the diagonal, row by row.");
            }
        }

        return SemData.FromCovariance(names.ConvertAll(name => CellText.Compose(name).ToString()), matrix, sampleSize, means);
    }

    private List<string> ChooseNames(IReadOnlyList<string>? givenNames)
    {
        var ignoreCase = StringComparer.OrdinalIgnoreCase;
        var given = givenNames?.Select(name => name.Trim()).ToList();
        var own = rowNames.Count > 0 ? rowNames : header;
        foreach (var other in new[] { header, given ?? [] })
        {
            if (other.ToHashSet(ignoreCase).SetEquals(own) && !other.SequenceEqual(own, ignoreCase))
            {
                throw new SemDataException(
                    $"The covariance matrix has its variables in the order {Core.Text.List(own)}, but also as {Core.Text.List(other)}. "
                    + "Its rows, its header and --columns must agree.");
            }
        }

        var names = given ?? own;
        return names.Count > 0
            ? names
            : throw new SemDataException("The covariance matrix has no names. Name its variables, in order, with --columns.");
    }

    private double[,] Arrange(double[] values, int size)
    {
        FileLimits.Require("variables", Core.Limits.Variables, size);
        var triangle = size * (size + 1) / 2;

        // A square of 6 and a triangle of 8 both hold 36 numbers, so the lines' shape must agree with the names too.
        var isSquare = rowLengths.TrueForAll(length => length == rowLengths.Count);
        var isFull = values.Length == size * size;
        if (!isFull && (values.Length != triangle || isSquare))
        {
            throw new SemDataException(
                $"The file has {values.Length} numbers in {rowLengths.Count} {rules.Unit}s, but a covariance matrix of {size} variables has "
                + $"{size * size}, or {triangle} in its lower triangle with the diagonal. Check the names, which --columns can give, "
                + "and that the file holds a matrix and not rows of data.");
        }

        var isUpper = !isFull && rowLengths.SequenceEqual(Enumerable.Range(1, size).Reverse());
        var matrix = new double[size, size];
        var next = 0;
        for (var row = 0; row < size; row++)
        {
            for (var column = isUpper ? row : 0; column < (isFull || isUpper ? size : row + 1); column++)
            {
                matrix[row, column] = values[next++];
                if (!isFull)
                {
                    matrix[column, row] = matrix[row, column];
                }
            }
        }

        return matrix;
    }
}
