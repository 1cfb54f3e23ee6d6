using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>How factor scores are estimated. Later versions may add methods.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ScoreMethod>))]
public enum ScoreMethod
{
    /// <summary>The factor's expected value given the row, which has the least error. With ordinal items, its posterior mode.</summary>
    Regression = Core.ScoreMethod.Regression,

    /// <summary>Bartlett's weighted least squares, which is unbiased for each value of the factor. Not for ordinal items.</summary>
    Bartlett = Core.ScoreMethod.Bartlett,
}

/// <summary>One factor's scores, or one outcome's predictions.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ScoreColumn
{
    [JsonConstructor]
    internal ScoreColumn(string name, IReadOnlyList<double> values, IReadOnlyList<double> standardErrors) =>
        (Name, Values, StandardErrors) = (name, values, standardErrors);

    /// <summary>The factor or outcome.</summary>
    public string Name { get; }

    /// <summary>One for each row of the data, in order; <see cref="double.NaN"/> where the row does not determine it.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The standard error of each value. It takes the model's estimates as known.</summary>
    public IReadOnlyList<double> StandardErrors { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}

/// <summary>Factor scores or predicted outcomes, for each row of some data.</summary>
public sealed class ScoreTable
{
    [JsonConstructor]
    internal ScoreTable(string description, IReadOnlyList<ScoreColumn> columns, IReadOnlyList<string> warnings) =>
        (Description, Columns, Warnings, Wordings) = (description, columns, warnings, warnings);

    private ScoreTable(Core.ScoreTable inner)
        : this(
            inner.Description,
            [.. inner.Values.Zip(inner.StandardErrors, (values, errors) => new ScoreColumn(values.Item1, values.Item2, errors.Item2))],
            [.. inner.Wordings.Select(CSharpTerms.Table.Say)]) => Wordings = [.. inner.Wordings];

    /// <summary>What the values are, such as <c>regression scores</c> or <c>posterior modes</c>.</summary>
    public string Description { get; }

    /// <summary>A column for each factor or outcome.</summary>
    public IReadOnlyList<ScoreColumn> Columns { get; }

    /// <summary>The number of rows, which is that of the data.</summary>
    public int RowCount => Columns[0].Values.Count;

    /// <summary>What you should know about the rows and the values.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The warnings with their terms still open.</summary>
    internal IReadOnlyList<string> Wordings { get; }

    /// <summary>The column of one factor or outcome.</summary>
    /// <param name="name">Its name, in any case of letters where that leaves no doubt.</param>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public ScoreColumn this[string name]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(name);
            string[] names = [.. Columns.Select(column => column.Name)];
            return Interop.Guarded(() => Core.SelectionModule.tryFind(names, name)) is { } place
                ? Columns[place.Value]
                : throw new ArgumentException($"The {Description} have no column '{name}'.{Core.SelectionModule.hint(names, name)}", nameof(name));
        }
    }

    /// <summary>What the values are, of what, and for how many rows.</summary>
    public override string ToString() => FormattableString.Invariant($"{Description} of {string.Join(", ", Columns)} for {RowCount} rows");

    internal static ScoreTable Of(Core.Scorer scorer, SemData data, CancellationToken cancellationToken) =>
        new(Interop.Guarded(() => Core.Scores.ofRows(cancellationToken, data.Dataset, scorer), cancellationToken));
}
