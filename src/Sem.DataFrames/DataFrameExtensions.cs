using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace SemFunctional.DataFrames;

/// <summary>Converts between SemFunctional's tables and those of Microsoft.Data.Analysis and ML.NET.</summary>
public static class DataFrameExtensions
{
    /// <summary>Copies every row of a <see cref="DataFrame"/> or of any other data view, to fit or to score.</summary>
    /// <remarks>
    /// Values are read as by <see cref="SemData.FromDataReader"/>. A null, a NaN, empty text and the key 0 are missing.
    /// A key is its value where the view has that. A column of vectors is refused once a model uses it.
    /// </remarks>
    /// <param name="view">The rows.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static SemData ToSemData(this IDataView view, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(view);

        // As a data view, a frame gives 0 for a null.
        return SemData.Create(view is DataFrame frame ? [.. frame.Columns.Select(column => Read(column, cancellationToken))] : ViewReader.Read(view, cancellationToken));
    }

    /// <summary>Copies scores or predictions to a frame, with a column for each factor or outcome. A value that is not determined is null.</summary>
    /// <param name="scores">The scores.</param>
    /// <param name="withStandardErrors">Whether to add a column <c>NAME_se</c> for each.</param>
    public static DataFrame ToDataFrame(this ScoreTable scores, bool withStandardErrors = false)
    {
        ArgumentNullException.ThrowIfNull(scores);
        var errors = scores.Columns.Where(_ => withStandardErrors).Select(column => Write($"{column.Name}_se", column.StandardErrors));
        return new(scores.Columns.Select(column => Write(column.Name, column.Values)).Concat(errors));
    }

    private static Core.Column Read(DataFrameColumn source, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (ViewReader.IsVector(source.DataType))
        {
            return ViewReader.Unreadable(source.Name, "vectors", checked((int)source.Length));
        }

        using var column = new ObjectColumn(source.Name) { ReadsNumerals = true };
        foreach (var value in source)
        {
            column.Add(value is "" ? null : value);
        }

        return column.Build();
    }

    private static DoubleDataFrameColumn Write(string name, IEnumerable<double> values) => new(name, values.Select(value => double.IsNaN(value) ? (double?)null : value));
}
