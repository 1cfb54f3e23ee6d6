namespace SemFunctional;

/// <summary>
/// States a latent growth curve, as lavaan's <c>growth()</c> has it: each wave loads on the level with 1 and on the slope with
/// its time, the waves' intercepts are 0, and the factors' means are free. Other attributes may restate any of these.
/// </summary>
/// <param name="waves">The members that hold the repeated measurements, in order.</param>
[AttributeUsage(Targets.Model, AllowMultiple = true)]
public sealed class GrowthCurveAttribute(params string[] waves) : Attribute
{
    /// <summary>The members that hold the repeated measurements, in order.</summary>
    public IReadOnlyList<string> Waves { get; } = waves;

    /// <summary>The <see cref="Latent"/> that is the value at time 0. By default, the one named <c>Level</c>.</summary>
    public string Level { get; set; } = nameof(Level);

    /// <summary>The <see cref="Latent"/> that is the change in one unit of time. By default, the one named <c>Slope</c>.</summary>
    public string Slope { get; set; } = nameof(Slope);

    /// <summary>A <see cref="Latent"/> on which each wave loads with its squared time. By default there is none.</summary>
    public string? Quadratic { get; set; }

    /// <summary>The time of each wave; by default 0, 1, 2 and so on. <see cref="double.NaN"/> leaves one to be estimated.</summary>
    public double[]? Times { get; set; }
}
