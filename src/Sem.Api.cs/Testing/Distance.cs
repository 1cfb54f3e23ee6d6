using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>How far a sample of p-values, with distribution function F, is from the uniform law.</summary>
public sealed class Distance
{
    internal Distance(Core.Distance inner) => Inner = inner;

    [JsonConstructor]
    internal Distance(string name) => Inner = Parse(name).Inner;

    /// <summary><c>ks</c>: the largest |F(x) − x|.</summary>
    public static Distance KolmogorovSmirnov { get; } = new(Core.DistanceModule.kolmogorovSmirnov);

    /// <summary><c>ad</c>: Anderson and Darling's A², which stresses the tails.</summary>
    public static Distance AndersonDarling { get; } = new(Core.DistanceModule.andersonDarling);

    /// <summary><c>cvm</c>: Cramér and von Mises's W².</summary>
    public static Distance CramerVonMises { get; } = new(Core.DistanceModule.cramerVonMises);

    /// <summary>The name, as <see cref="Parse"/> reads it.</summary>
    public string Name => Inner.Name;

    internal Core.Distance Inner { get; }

    /// <summary><c>level:0.05</c>: |F(α) − α|, the error of the rejection rate at one level.</summary>
    /// <param name="level">α, between 0 and 1.</param>
    public static Distance AtLevel(double level) => new(Core.DistanceModule.atLevel(level));

    /// <summary>Reads <c>ks</c>, <c>ad</c>, <c>cvm</c>, or <c>level:</c> and a level.</summary>
    /// <param name="name">The name.</param>
    /// <exception cref="SemOptionException">There is no such distance.</exception>
    public static Distance Parse(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new(Core.DistanceModule.parse(name).OrThrow());
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
