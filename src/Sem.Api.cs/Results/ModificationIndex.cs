using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>What freeing one fixed or absent parameter would do.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ModificationIndex
{
    internal ModificationIndex(Core.ModificationIndex inner)
        : this(inner.Lhs, (ParameterOperator)inner.Operator, inner.Rhs, inner.Group, inner.Index, inner.Change)
    {
    }

    [JsonConstructor]
    internal ModificationIndex(string lhs, ParameterOperator @operator, string rhs, int group, double index, double change) =>
        (Lhs, Operator, Rhs, Group, Index, Change) = (lhs, @operator, rhs, group, index, change);

    /// <summary>The name on the left of the operator.</summary>
    public string Lhs { get; }

    /// <summary>The kind of parameter.</summary>
    public ParameterOperator Operator { get; }

    /// <summary>lavaan's symbol for <see cref="Operator"/>, such as <c>=~</c>.</summary>
    public string Symbol => Core.OperatorModule.symbol((Core.Operator)Operator);

    /// <summary>The name on the right; empty for an intercept.</summary>
    public string Rhs { get; }

    /// <summary>The group, from 1.</summary>
    public int Group { get; }

    /// <summary>The expected fall in T: the score statistic, with no correction for non-normal data.</summary>
    public double Index { get; }

    /// <summary>The expected change in the parameter.</summary>
    public double Change { get; }

    /// <summary>The parameter and its index, such as <c>visual =~ x9: 36.41</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{$"{Lhs} {Symbol} {Rhs}".TrimEnd()}: {Index:G4}");
}
