namespace SemFunctional;

/// <summary>Names a member's column in data and in results. Without it, the member's own name serves, in any case of letters.</summary>
/// <param name="name">The column's name.</param>
[AttributeUsage(Targets.Member)]
public sealed class SemColumnAttribute(string name) : Attribute
{
    /// <summary>The column's name.</summary>
    public string Name { get; } = name;
}

/// <summary>Marks an observed variable, a number, an enum or a string, whose values are ordered categories. <see cref="SemData.WithLevels"/> orders strings.</summary>
[AttributeUsage(Targets.Member)]
public sealed class OrdinalAttribute : Attribute;

/// <summary>Marks the member whose values split the rows into groups, unless <see cref="FitOptions.Group"/> names another.</summary>
[AttributeUsage(Targets.Member)]
public sealed class GroupByAttribute : Attribute
{
    /// <summary>
    /// Every group, as values of the member, in the order of <c>Estimates</c> and of settings by group. A row of another group is refused.
    /// Without it, the groups come in the order in which the rows have them.
    /// </summary>
    public object[]? Order { get; set; }
}

internal static class Targets
{
    /// <summary>A parameter stands for the property of a positional record.</summary>
    public const AttributeTargets Member = AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter;

    public const AttributeTargets Model = AttributeTargets.Class | AttributeTargets.Struct;
}
