using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The share of one variable's variance that the paths into it explain.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class RSquared
{
    internal RSquared(Core.RSquared inner)
        : this(inner.Variable, inner.Group, inner.Value.ToNullable())
    {
    }

    [JsonConstructor]
    internal RSquared(string variable, int group, double? value) =>
        (Variable, Group, Value) = (variable, group, value);

    /// <summary>The variable, observed or latent.</summary>
    public string Variable { get; }

    /// <summary>The group, from 1.</summary>
    public int Group { get; }

    /// <summary>1 − residual variance / total variance; null where either is negative.</summary>
    public double? Value { get; }

    /// <summary>The variable and its R².</summary>
    public override string ToString() => FormattableString.Invariant($"{Variable}: {Value:F3}");
}
