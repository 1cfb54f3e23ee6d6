namespace SemFunctional;

/// <summary>The share of one variable's variance that the paths into it explain.</summary>
public sealed class RSquared
{
    private readonly Core.RSquared _inner;

    internal RSquared(Core.RSquared inner) => _inner = inner;

    /// <summary>The variable, observed or latent.</summary>
    public string Variable => _inner.Variable;

    /// <summary>The group, from 1.</summary>
    public int Group => _inner.Group;

    /// <summary>1 − residual variance / total variance; null where either is negative.</summary>
    public double? Value => _inner.Value.ToNullable();

    /// <summary>The variable and its R².</summary>
    public override string ToString() => FormattableString.Invariant($"{Variable}: {Value:F3}");
}
