namespace SemFunctional.CompilerServices;

internal sealed record RowColumn<TRow>(string Member, string Name, bool IsNumber, Func<TRow[], Core.Column> Read);

/// <summary>What a class says about its data: the columns, those that the model uses, the ordinal items and the groups.</summary>
internal sealed class RowSchema<TRow>(RowColumn<TRow>[] columns, string[] observed, string[] ordinals, string? group, GroupOrder order)
{
    /// <summary>The options with what the class declares, and with columns in place of members' names.</summary>
    public FitOptions Complete(FitOptions? options)
    {
        options ??= new();
        return options with
        {
            Group = options.Group is { } name ? ColumnOf(name) : group,
            Ordered = [.. ordinals.Union(options.Ordered.Select(ColumnOf))],
            Auxiliary = [.. options.Auxiliary.Select(ColumnOf)],
            Cluster = options.Cluster is { } cluster ? ColumnOf(cluster) : null,
            Strata = options.Strata is { } strata ? ColumnOf(strata) : null,
            Weights = options.Weights is { } weights ? ColumnOf(weights) : null,
        };
    }

    /// <summary>The options with the stated order of the groups, unless they choose groups of their own.</summary>
    public FitOptions Arrange(SemData data, FitOptions options) =>
        order.IsStated && options.GroupLabels.Count == 0 && string.Equals(options.Group, group, StringComparison.OrdinalIgnoreCase)
            ? options with { GroupLabels = order.LabelsIn(data, group!) }
            : options;

    /// <summary>The place of a column among the class's, whatever its case where that leaves no doubt.</summary>
    public int? PlaceOf(string name) => Interop.Guarded(() => Core.SelectionModule.tryFind(Array.ConvertAll(columns, column => column.Name), name))?.Value;

    /// <summary>The class's name for the column behind a variable of a fit: its own, or that of which it is a dummy.</summary>
    public string SourceOf(string variable) => PlaceOf(variable) is { } place
        ? columns[place].Name
        : Array.Find(observed, name => variable.StartsWith(name + "[", StringComparison.OrdinalIgnoreCase)) ?? variable;

    public bool IsNumber(int place) => columns[place].IsNumber;

    /// <summary>One row's value of a column, as a column of data.</summary>
    public Core.Column Read(int place, TRow row) => columns[place].Read([row]);

    public SemData ReadAll(IEnumerable<TRow> rows) => Read(rows, columns, default);

    /// <summary>Calls only the getters that the fit needs. A name that is no column's may be a range, or its error should list them all.</summary>
    public SemData ReadFor(FitOptions options, IEnumerable<TRow> rows, CancellationToken cancellationToken)
    {
        string[] named = [.. new[] { options.Group, options.Cluster, options.Strata, options.Weights }.OfType<string>(), .. options.Auxiliary, .. options.Ordered];
        bool Means(string name, RowColumn<TRow> column) => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
        var isUnknown = named.Any(name => !columns.Any(column => Means(name, column)));
        return Read(rows, columns.Where(column => isUnknown || observed.Contains(column.Name) || named.Any(name => Means(name, column))), cancellationToken);
    }

    private static SemData Read(IEnumerable<TRow> rows, IEnumerable<RowColumn<TRow>> wanted, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(rows);
        var all = new List<TRow>();
        foreach (var row in rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            all.Add(row ?? throw new SemDataException($"Row {all.Count + 1} is null. Leave it out, or give it null in the members that are missing."));
        }

        var array = all.ToArray();
        return SemData.Create([.. wanted.Select(column => column.Read(array))]);
    }

    private string ColumnOf(string name) =>
        columns.Any(column => column.Name == name) ? name : Array.Find(columns, column => column.Member == name)?.Name ?? name;
}
