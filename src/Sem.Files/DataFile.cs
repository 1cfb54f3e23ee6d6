using System.Globalization;

namespace SemFunctional.Files;

/// <summary>Reads data files.</summary>
public static class DataFile
{
    /// <summary>Reads the file at a path.</summary>
    public static SemData Read(string path, DataFileOptions? options = null)
    {
        using var stream = Open(path);
        return Read(stream, options);
    }

    /// <summary>Reads the rest of a stream, and leaves it open.</summary>
    public static SemData Read(Stream stream, DataFileOptions? options = null)
    {
        var rows = Rows(stream, options);
        var columns = (options?.Columns ?? rows[0]).Select(name => new ColumnBuilder(name)).ToArray();
        for (var row = options?.Columns is null ? 1 : 0; row < rows.Length; row++)
        {
            if (rows[row].Length != columns.Length)
            {
                throw new SemDataException($"Row {row + 1} has {rows[row].Length} cells, but there are {columns.Length} columns.");
            }

            foreach (var (column, cell) in columns.Zip(rows[row]))
            {
                if (cell is "" or "NA" || options?.MissingCodes.Contains(cell) == true)
                {
                    column.Add(double.NaN);
                }
                else if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
                {
                    column.Add(number);
                }
                else
                {
                    column.NotNumeric ??= $"Row {row + 1} has '{cell}', which is not a number.";
                    column.AddText(cell);
                }
            }
        }

        return SemData.Create(Array.ConvertAll(columns, column => column.Build()));
    }

    /// <summary>Reads a covariance matrix from the file at a path.</summary>
    public static SemData ReadCovariance(string path, int sampleSize, DataFileOptions? options = null)
    {
        using var stream = Open(path);
        return ReadCovariance(stream, sampleSize, options);
    }

    /// <summary>Reads a covariance matrix from the rest of a stream, and leaves it open.</summary>
    public static SemData ReadCovariance(Stream stream, int sampleSize, DataFileOptions? options = null)
    {
        var table = Read(stream, options);
        var matrix = new double[table.RowCount, table.ColumnNames.Count];
        foreach (var (column, name) in table.ColumnNames.Index())
        {
            foreach (var (row, value) in table.GetNumbers(name).Index())
            {
                matrix[row, column] = value;
            }
        }

        return SemData.FromCovariance(table.ColumnNames, matrix, sampleSize);
    }

    internal static FileStream Open(string path) =>
        File.Exists(path) ? File.OpenRead(path) : throw new SemDataException($"There is no file '{path}'.");

    private static string[][] Rows(Stream stream, DataFileOptions? options)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        var lines = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return lines.Length == 0
            ? throw new SemDataException("The file is empty.")
            : Array.ConvertAll(lines, line => Array.ConvertAll(line.Split(options?.Delimiter ?? ','), cell => cell.Trim(' ', '"')));
    }
}
