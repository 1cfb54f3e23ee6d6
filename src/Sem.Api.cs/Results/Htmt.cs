namespace SemFunctional;

/// <summary>The heterotrait–monotrait ratio of two factors in one group. Near 1, their indicators hardly tell them apart.</summary>
public sealed class Htmt
{
    private readonly Core.Htmt _inner;

    internal Htmt(Core.Htmt inner) => _inner = inner;

    /// <summary>One factor.</summary>
    public string First => _inner.First;

    /// <summary>The other.</summary>
    public string Second => _inner.Second;

    /// <summary>The group, from 1.</summary>
    public int Group => _inner.Group;

    /// <summary>The ratio of arithmetic means of absolute correlations.</summary>
    public double? Arithmetic => _inner.Arithmetic.ToNullable();

    /// <summary>HTMT2, the ratio of geometric means.</summary>
    public double? Geometric => _inner.Geometric.ToNullable();

    /// <summary>The factors and both ratios.</summary>
    public override string ToString() => FormattableString.Invariant($"{First} and {Second}: HTMT {Arithmetic:F3}, HTMT2 {Geometric:F3}");
}
