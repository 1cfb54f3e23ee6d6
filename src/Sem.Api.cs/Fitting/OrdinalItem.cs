using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>A variable that a fit treated as ordinal.</summary>
public sealed class OrdinalItem
{
    [JsonConstructor]
    internal OrdinalItem(string name, IReadOnlyList<double> categories) => (Name, Categories) = (name, categories);

    /// <summary>The name of its column.</summary>
    public string Name { get; }

    /// <summary>The values that it takes, ascending. Threshold t1 lies between the first two.</summary>
    public IReadOnlyList<double> Categories { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
