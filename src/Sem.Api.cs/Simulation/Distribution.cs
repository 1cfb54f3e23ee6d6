using Families = SemFunctional.Core.DistributionModule;

namespace SemFunctional;

/// <summary>A way to draw data with a population's means and covariances. Kurtosis is excess kurtosis: 0 for the normal law.</summary>
public sealed class Distribution
{
    private Distribution(Core.Distribution inner) => Inner = inner;

    /// <summary>Multivariate normal.</summary>
    public static Distribution Normal { get; } = new(Families.normal);

    /// <summary>The paper's second distribution: Vale–Maurelli with skewness 1 and kurtosis 7.</summary>
    public static Distribution Moderate { get; } = ValeMaurelli(1, 7);

    /// <summary>The paper's third distribution: Vale–Maurelli with skewness 2 and kurtosis 21.</summary>
    public static Distribution Severe { get; } = ValeMaurelli(2, 21);

    /// <summary>
    /// For a population from <see cref="Population.FromFit"/>: the fit's own rows, transformed so that its model holds in them exactly,
    /// and drawn with replacement. A fit by FIML keeps its missing values. Ordinal items are refused.
    /// </summary>
    public static Distribution Resampled { get; } = new(Families.resampled);

    internal Core.Distribution Inner { get; }

    /// <summary>Multivariate t, scaled to the population's covariances.</summary>
    /// <param name="degreesOfFreedom">More than 2. Fourth moments need more than 4.</param>
    public static Distribution StudentT(double degreesOfFreedom) => new(Families.studentT(degreesOfFreedom));

    /// <summary>Vale and Maurelli's cubics of correlated normals.</summary>
    /// <param name="skewness">Of every variable.</param>
    /// <param name="kurtosis">Of every variable.</param>
    public static Distribution ValeMaurelli(double skewness, double kurtosis) => new(Families.valeMaurelli(skewness, kurtosis));

    /// <summary>Vale and Maurelli's cubics of correlated normals, with a shape for each variable.</summary>
    /// <param name="shapes">Variables left out have skewness and kurtosis 0.</param>
    public static Distribution ValeMaurelli(params IEnumerable<(string Variable, double Skewness, double Kurtosis)> shapes) =>
        new(Families.valeMaurelliByVariable(shapes.Select(shape => shape.ToTuple())));

    /// <summary>Foldnes and Olsson's sums of independent generators.</summary>
    /// <param name="skewness">Of every variable.</param>
    /// <param name="kurtosis">Of every variable.</param>
    public static Distribution IndependentGenerator(double skewness, double kurtosis) => new(Families.independentGenerator(skewness, kurtosis));

    /// <summary>Foldnes and Olsson's sums of independent generators, with a shape for each variable.</summary>
    /// <param name="shapes">Variables left out have skewness and kurtosis 0.</param>
    public static Distribution IndependentGenerator(params IEnumerable<(string Variable, double Skewness, double Kurtosis)> shapes) =>
        new(Families.independentGeneratorByVariable(shapes.Select(shape => shape.ToTuple())));
}
