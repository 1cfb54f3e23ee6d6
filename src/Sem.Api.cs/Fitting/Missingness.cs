using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>Which values one group of a FIML fit lacks.</summary>
public sealed class Missingness
{
    internal Missingness(Core.Missingness inner)
    {
        var coverage = inner.Coverage;
        var indices = Enumerable.Range(0, coverage.GetLength(0));
        Group = inner.Group;
        Patterns = [.. inner.Patterns.Select(pattern => new MissingPattern([.. pattern.Item1], pattern.Item2))];
        Coverage = [.. indices.Select(IReadOnlyList<double> (row) => [.. indices.Select(column => coverage[row, column])])];
    }

    [JsonConstructor]
    internal Missingness(string group, IReadOnlyList<MissingPattern> patterns, IReadOnlyList<IReadOnlyList<double>> coverage) =>
        (Group, Patterns, Coverage) = (group, patterns, coverage);

    /// <summary>The group's label; empty where there are no groups.</summary>
    public string Group { get; }

    /// <summary>The patterns that occur, the commonest first. Complete rows are a pattern too.</summary>
    public IReadOnlyList<MissingPattern> Patterns { get; }

    /// <summary>The share of rows that have both variables of each pair, in the order of <see cref="SemFit.Variables"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Coverage { get; }
}

/// <summary>The rows that lack the same variables.</summary>
public sealed class MissingPattern
{
    [JsonConstructor]
    internal MissingPattern(IReadOnlyList<string> missing, int rows) => (Missing, Rows) = (missing, rows);

    /// <summary>The variables that they lack.</summary>
    public IReadOnlyList<string> Missing { get; }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }
}
