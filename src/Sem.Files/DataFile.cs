namespace SemFunctional.Files;

/// <summary>Reads data from delimited or space-separated text, xlsx workbooks and SPSS files. The content tells the format.</summary>
/// <remarks>A bad cell is no error here. It becomes one when a model uses its column.</remarks>
public static class DataFile
{
    /// <summary>Reads rows of data from the file at a path.</summary>
    /// <exception cref="SemDataException">The file is absent, unreadable, damaged or not a table.</exception>
    /// <exception cref="SemLimitException">The file is past a stated limit, or would not fit in memory.</exception>
    /// <exception cref="SemOptionException">An option is invalid, or does not go with the file's format.</exception>
    public static SemData Read(string path, DataFileOptions? options = null) => FileErrors.FromPath(path, stream => Read(stream, options));

    /// <summary>Reads rows of data from the rest of a stream, which need not be seekable and is left open.</summary>
    /// <inheritdoc cref="Read(string, DataFileOptions?)" path="/exception"/>
    public static SemData Read(Stream stream, DataFileOptions? options = null) => FileErrors.FromStream(stream, input =>
    {
        var kind = FileKinds.Of(input.Start);
        var settings = Checked(options, kind);
        return kind switch
        {
            FileKind.Workbook => Workbook.Read(
                input.Seekable(), settings, (rows, rules, note) => TableReader.Read(rows, rules, settings.Columns, note)),
            FileKind.Spss => SpssReader.Read(input.Seekable(), settings, null),
            _ => DelimitedText.ReadTable(input, settings),
        };
    });

    /// <summary>Reads a covariance matrix with divisor n − 1, full or triangular, from the text file or workbook at a path.</summary>
    /// <param name="path">The file.</param>
    /// <param name="sampleSize">The number of rows behind the matrix.</param>
    /// <param name="options">Where the file has no names, <see cref="DataFileOptions.Columns"/> gives them.</param>
    /// <inheritdoc cref="Read(string, DataFileOptions?)" path="/exception"/>
    public static SemData ReadCovariance(string path, int sampleSize, DataFileOptions? options = null) =>
        FileErrors.FromPath(path, stream => ReadCovariance(stream, sampleSize, options));

    /// <summary>Reads a covariance matrix from the rest of a stream, which need not be seekable and is left open.</summary>
    /// <inheritdoc cref="Read(string, DataFileOptions?)" path="/exception"/>
    public static SemData ReadCovariance(Stream stream, int sampleSize, DataFileOptions? options = null) => FileErrors.FromStream(stream, input =>
    {
        var kind = FileKinds.Of(input.Start);
        var settings = Checked(options, kind);
        return kind switch
        {
            FileKind.Workbook => Workbook.Read(
                input.Seekable(), settings, (rows, rules, note) => CovarianceReader.Read(rows, rules, settings.Columns, sampleSize, note)),
            FileKind.Spss => SpssReader.Read(input.Seekable(), settings, sampleSize),
            _ => DelimitedText.ReadCovariance(input, settings, sampleSize),
        };
    });

    private static DataFileOptions Checked(DataFileOptions? options, FileKind kind)
    {
        var fault = options switch
        {
            { DecimalSeparator: not (null or '.' or ',') } => $"{Core.Term.DecimalSeparator} must be a point or a comma.",
            { Delimiter: '"' or '\r' or '\n' or '\0' or '.' or '-' or (>= '0' and <= '9') } =>
                $"{Core.Term.Delimiter} cannot be a quote, a line end or part of a number.",
            { Columns.Count: 0 } => $"{Core.Term.Columns} has no names.",
            { Sheet: not null } when kind != FileKind.Workbook => $"{Core.Term.Sheet} is for xlsx workbooks, and this file is not one.",
            { Delimiter: not null } when kind != FileKind.Text => $"{Core.Term.Delimiter} is for text files, and this file is not one.",
            { Columns: not null } when kind == FileKind.Spss => $"{Core.Term.Columns} is for files without names, and an SPSS file has its own.",
            _ => null,
        };
        return fault is null ? options ?? new DataFileOptions() : throw new SemOptionException(fault);
    }
}
