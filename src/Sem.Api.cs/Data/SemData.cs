using System.Data;
using System.Runtime.CompilerServices;
using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>Immutable data to fit a model to: named columns, or covariance matrices with their sample sizes.</summary>
/// <remarks>Every factory copies its input. A column's faults, such as a word among its numbers, matter only once a model uses it.</remarks>
public sealed class SemData
{
    internal SemData(Core.Dataset dataset) => Dataset = dataset;

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> ColumnNames => field ??= [.. Dataset.Names];

    /// <summary>The number of rows, complete or not; for covariance matrices, the sum of their sample sizes.</summary>
    public int RowCount => Dataset.RowCount;

    /// <summary>Whether these are rows of cases, and not covariance matrices.</summary>
    public bool HasRows => Dataset.Content.IsRows;

    internal Core.Dataset Dataset { get; }

    private Core.Column[] Columns => Dataset.Content is Core.DataContent.Rows rows
        ? rows.columns
        : throw new SemDataException("These data are a covariance matrix, which has no rows.");

    /// <summary>Data from a matrix with one row for each case. <see cref="double.NaN"/> is a missing value.</summary>
    /// <exception cref="SemDataException">There is not one name for each column.</exception>
    public static SemData FromMatrix(double[,] values, params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(values);
        var columnNames = CheckedNames(names);
        if (columnNames.Length != values.GetLength(1))
        {
            throw new SemDataException($"There are {columnNames.Length} names, but the matrix has {values.GetLength(1)} columns.");
        }

        var columns = Array.ConvertAll(columnNames, name => Core.ColumnModule.ofNumbers(name, new double[values.GetLength(0)]));
        var (firstRow, firstColumn) = (values.GetLowerBound(0), values.GetLowerBound(1));
        for (var row = 0; row < values.GetLength(0); row++)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                columns[column].Values[row] = values[firstRow + row, firstColumn + column];
            }
        }

        return Create(columns);
    }

    /// <summary>Data from named columns. <see cref="double.NaN"/> is a missing value.</summary>
    /// <exception cref="SemDataException">The columns differ in length.</exception>
    [OverloadResolutionPriority(1)]
    public static SemData FromColumns(params IEnumerable<(string Name, IEnumerable<double> Values)> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return Create([.. columns.Select(column => NumberColumn(column.Name, column.Values))]);
    }

    /// <summary>Data from named columns. <see langword="null"/> and <see cref="double.NaN"/> are missing values.</summary>
    /// <exception cref="SemDataException">The columns differ in length.</exception>
    public static SemData FromColumns(params IEnumerable<(string Name, IEnumerable<double?> Values)> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return Create([.. columns.Select(column => NumberColumn(column.Name, column.Values?.Select(value => value ?? double.NaN)))]);
    }

    /// <summary>Reads the rest of the reader's current result, and leaves the reader open.</summary>
    /// <remarks>
    /// Every numeric type is a number, a <see cref="bool"/> is 0 or 1, an enum is its number labelled with its name, and
    /// <see cref="DBNull"/> is missing. Text that spells numbers with a decimal point is those numbers, and among them
    /// empty text, <c>NA</c> and <c>NaN</c> are missing. A column of anything else is text: it serves to group by, as a predictor, or with <see cref="WithLevels"/>.
    /// </remarks>
    public static SemData FromDataReader(IDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var columns = Enumerable.Range(0, reader.FieldCount).Select(index => new ObjectColumn(reader.GetName(index)) { ReadsNumerals = true }).ToArray();
        try
        {
            while (reader.Read())
            {
                for (var index = 0; index < columns.Length; index++)
                {
                    columns[index].Add(reader.GetValue(index));
                }
            }

            return Create(Array.ConvertAll(columns, column => column.Build()));
        }
        finally
        {
            Array.ForEach(columns, column => column.Dispose());
        }
    }

    /// <summary>Data from the rows of a table that are not deleted, with values read as by <see cref="FromDataReader"/>.</summary>
    public static SemData FromDataTable(DataTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        var rows = table.Rows.Cast<DataRow>().Where(row => row.RowState != DataRowState.Deleted).ToArray();
        return Create([.. table.Columns.Cast<DataColumn>().Select(source =>
        {
            using var column = new ObjectColumn(source.ColumnName) { ReadsNumerals = true };
            foreach (var row in rows)
            {
                // A table stores an enum as its underlying number.
                var value = row[source];
                column.Add(source.DataType.IsEnum && value is not DBNull ? Enum.ToObject(source.DataType, value) : value);
            }

            return column.Build();
        })]);
    }

    /// <summary>Data summarized by their covariance matrix. Tests and estimators that need the rows refuse such data.</summary>
    /// <param name="names">The variables, in the matrix's order.</param>
    /// <param name="matrix">The full symmetric matrix, with divisor n − 1.</param>
    /// <param name="sampleSize">The number of rows behind the matrix.</param>
    /// <param name="means">The variables' means, where the model needs them.</param>
    /// <exception cref="SemDataException">The sizes disagree, the matrix is not symmetric, or the sample size is below 2.</exception>
    public static SemData FromCovariance(IEnumerable<string> names, double[,] matrix, int sampleSize, IEnumerable<double>? means = null)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var copy = new double[matrix.GetLength(0), matrix.GetLength(1)];
        Buffer.BlockCopy(matrix, 0, copy, 0, Buffer.ByteLength(matrix));
        return new(Core.DatasetModule.ofCovariance(CheckedNames(names), copy, (means?.ToArray()).ToOption(), sampleSize).OrThrow());
    }

    /// <summary>Data summarized by a covariance matrix for each group. A model is fitted to all the groups, and has means where every group has them.</summary>
    /// <param name="name">What the groups differ in, such as <c>school</c>.</param>
    /// <param name="groups">Each group's label, and its matrix as <see cref="FromCovariance"/> gives it.</param>
    /// <exception cref="SemDataException">A group is no single covariance matrix, a label is empty or doubled, or the variables differ.</exception>
    public static SemData FromCovarianceGroups(string name, params IEnumerable<(string Label, SemData Data)> groups)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(groups);
        var labelled = groups.Select(group => Tuple.Create(group.Label, group.Data?.Dataset ?? throw new ArgumentException("A group's data are null.", nameof(groups))));
        return new(Core.DatasetModule.ofCovarianceGroups(name, labelled).OrThrow());
    }

    /// <summary>These data with one more column, of text: groups, answers in words, or a predictor. <see langword="null"/> is a missing value.</summary>
    /// <exception cref="SemDataException">The column's length differs from the others', or the data are a covariance matrix.</exception>
    public SemData WithColumn(string name, IEnumerable<string?> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(values);
        return new(Core.DatasetModule.withText(name, values, Dataset).OrThrow());
    }

    /// <summary>These data with the answers of some columns numbered from 1, in the order of the levels. The words stay as labels.</summary>
    /// <param name="columns">Names, or ranges such as <c>q1-q20</c>. If empty, every column of text that holds these levels.</param>
    /// <param name="levels">The answers from lowest to highest, in any letter case.</param>
    /// <exception cref="SemDataException">A column is absent, or holds an answer that is no level.</exception>
    /// <exception cref="SemOptionException">There are fewer than two levels, or one is empty or doubled.</exception>
    public SemData WithLevels(IEnumerable<string> columns, IEnumerable<string> levels) =>
        new(Core.Recode.levels(CheckedNames(columns), CheckedNames(levels), Dataset).OrThrow());

    /// <summary>These data with further codes for a missing value in some columns. A column that then has no words left serves as numbers.</summary>
    /// <param name="columns">Names, or ranges such as <c>q1-q20</c>. If empty, every column.</param>
    /// <param name="codes">Numbers, words or value labels, such as <c>-99</c> or <c>refused</c>.</param>
    /// <exception cref="SemDataException">A column is absent.</exception>
    public SemData WithMissing(IEnumerable<string> columns, IEnumerable<string> codes) =>
        new(Core.Recode.missing(CheckedNames(columns), CheckedNames(codes), Dataset).OrThrow());

    /// <summary>These data with a predictor, of words or of numbers, to be coded as dummies that compare each of its other values with one.</summary>
    /// <param name="column">The predictor.</param>
    /// <param name="level">The reference level: a word, a value label or a number.</param>
    /// <exception cref="SemDataException">The column is absent, or never holds that level.</exception>
    public SemData WithReference(string column, string level)
    {
        ArgumentNullException.ThrowIfNull(column);
        ArgumentNullException.ThrowIfNull(level);
        return new(Core.Recode.reference(column, level, Dataset).OrThrow());
    }

    /// <summary>A copy of a column's numbers, with <see cref="double.NaN"/> where one is missing.</summary>
    /// <exception cref="SemDataException">No single column has this name, or the column holds something other than numbers.</exception>
    public double[] GetNumbers(string name)
    {
        var column = Find(name);
        return column.NotNumeric is { } reason ? throw new SemDataException(reason.Value) : [.. column.Values];
    }

    /// <summary>A column's entries as text: its words or value labels, else its numbers, and <see langword="null"/> where one is missing.</summary>
    /// <exception cref="SemDataException">No single column has this name.</exception>
    public string?[] GetTexts(string name)
    {
        var found = Find(name);
        var column = found.AsNames?.Value ?? found;
        return Array.ConvertAll(
            column.Values,
            value => double.IsNaN(value) ? null : column.Labels.GetValueOrDefault(value) ?? ColumnBuilder.Spell(value));
    }

    internal static SemData Create(Core.Column[] columns) =>
        new(Core.Refusal.@catch(FuncConvert.FromFunc(() => Core.DatasetModule.create(columns))).OrThrow());

    /// <summary>The options with the groups that these data come in, where they name no others.</summary>
    internal FitOptions WithOwnGroups(FitOptions options) =>
        options.Group is null && Dataset.GroupedBy is { } own ? options with { Group = own.Value } : options;

    /// <summary>These covariance matrices, with warnings for any analysis of them.</summary>
    internal SemData WithRemarks(IEnumerable<string> remarks) => new(Core.DatasetModule.withRemarks([.. remarks], Dataset));

    private static string[] CheckedNames(IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        return [.. names.Select(name => name ?? throw new ArgumentException("A name is null.", nameof(names)))];
    }

    private static Core.Column NumberColumn(string name, IEnumerable<double>? values)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(values);
        return Core.ColumnModule.ofNumbers(name, [.. values]);
    }

    private Core.Column Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        var exact = Array.FindAll(Columns, column => column.Name == name);
        var found = exact.Length > 0 ? exact : Array.FindAll(Columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return found.Length switch
        {
            1 => found[0],
            0 => throw new SemDataException($"The data have no column '{name}'.{Core.Spelling.suggest(ColumnNames, name)}"),
            _ => throw new SemDataException($"The data have {found.Length} columns named '{name}'."),
        };
    }
}
