using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The heterotrait–monotrait ratio of two factors in one group. Near 1, their indicators hardly tell them apart.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Htmt
{
    internal Htmt(Core.Htmt inner)
        : this(inner.First, inner.Second, inner.Group, inner.Arithmetic.ToNullable(), inner.Geometric.ToNullable())
    {
    }

    [JsonConstructor]
    internal Htmt(string first, string second, int group, double? arithmetic, double? geometric) =>
        (First, Second, Group, Arithmetic, Geometric) = (first, second, group, arithmetic, geometric);

    /// <summary>One factor.</summary>
    public string First { get; }

    /// <summary>The other.</summary>
    public string Second { get; }

    /// <summary>The group, from 1.</summary>
    public int Group { get; }

    /// <summary>The ratio of arithmetic means of absolute correlations.</summary>
    public double? Arithmetic { get; }

    /// <summary>HTMT2, the ratio of geometric means.</summary>
    public double? Geometric { get; }

    /// <summary>The factors and both ratios.</summary>
    public override string ToString() => FormattableString.Invariant($"{First} and {Second}: HTMT {Arithmetic:F3}, HTMT2 {Geometric:F3}");
}
