namespace SemFunctional;

/// <summary>What freeing one fixed or absent parameter would do.</summary>
public sealed class ModificationIndex
{
    private readonly Core.ModificationIndex _inner;

    internal ModificationIndex(Core.ModificationIndex inner) => _inner = inner;

    /// <summary>The name on the left of the operator.</summary>
    public string Lhs => _inner.Lhs;

    /// <summary>The kind of parameter.</summary>
    public ParameterOperator Operator => (ParameterOperator)_inner.Operator;

    /// <summary>lavaan's symbol for <see cref="Operator"/>, such as <c>=~</c>.</summary>
    public string Symbol => Core.OperatorModule.symbol(_inner.Operator);

    /// <summary>The name on the right; empty for an intercept.</summary>
    public string Rhs => _inner.Rhs;

    /// <summary>The group, from 1.</summary>
    public int Group => _inner.Group;

    /// <summary>The expected fall in T: the score statistic, with no correction for non-normal data.</summary>
    public double Index => _inner.Index;

    /// <summary>The expected change in the parameter.</summary>
    public double Change => _inner.Change;

    /// <summary>The parameter and its index, such as <c>visual =~ x9: 36.41</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{$"{Lhs} {Symbol} {Rhs}".TrimEnd()}: {Index:G4}");
}
