using System.Runtime.CompilerServices;

namespace SemFunctional;

/// <summary>
/// What data are drawn from: means and covariances by group, thresholds of ordinal items, and how values go missing.
/// Immutable, and safe to share between threads.
/// </summary>
public sealed class Population
{
    /// <summary>Solving for a distribution's constants costs more than a small sample does.</summary>
    private readonly ConditionalWeakTable<Distribution, Core.Sampler> _samplers = [];

    private Population(Core.Population inner) => Inner = inner;

    /// <summary>The observed variables, in the order of the simulated columns.</summary>
    public IReadOnlyList<string> Variables => field ??= [.. Inner.Variables];

    /// <summary>The number of groups. With several, simulated data have a last column named <c>group</c>.</summary>
    public int GroupCount => Inner.GroupCount;

    /// <summary>What was assumed where the model is silent.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. Inner.Warnings];

    internal Core.Population Inner { get; }

    /// <summary>Reads a model in lavaan's syntax with fixed or start values. Unstated variances are 1, and unstated covariances and intercepts 0.</summary>
    /// <param name="text">The model, such as <c>f =~ 1*x1 + 0.8*x2 + 0.7*x3</c>. Thresholds make an item ordinal.</param>
    /// <param name="groups">The number of groups; if null, as many as <c>c(…)</c> has values.</param>
    /// <exception cref="SemException">A parameter is written without a value, or no population has these values.</exception>
    public static Population Parse(string text, int? groups = null) =>
        new(Core.PopulationModule.ofModel(groups.ToOption(), SemModel.Parse(text).Inner).OrThrow());

    /// <summary>The population in which a fit's estimates are true. Where means are not modelled, it has the sample's.</summary>
    /// <param name="fit">A fit that converged. <see cref="Distribution.Resampled"/> draws from its rows.</param>
    public static Population FromFit(SemFit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(Core.PopulationModule.ofFit(fit.Inner).OrThrow());
    }

    /// <summary>This population with values of some variables missing, each independently.</summary>
    /// <param name="variables">The variables that lose values.</param>
    /// <param name="rate">The expected share of each that is missing.</param>
    /// <param name="dependsOn">
    /// A complete variable, with whose rank in its group the chance rises. If null, values are missing completely at random.
    /// </param>
    public Population WithMissing(IEnumerable<string> variables, double rate, string? dependsOn = null)
    {
        ArgumentNullException.ThrowIfNull(variables);
        return new(Core.PopulationModule.withMissing(variables, rate, dependsOn.ToOption(), Inner).OrThrow());
    }

    /// <summary>This population drawn in clusters, which a column <c>cluster</c> names. The model holds in all rows together.</summary>
    /// <param name="size">The rows in a cluster.</param>
    /// <param name="correlation">The correlation of any variable between two rows of a cluster.</param>
    public Population WithClusters(int size, double correlation) => new(Core.PopulationModule.withClusters(size, correlation, Inner).OrThrow());

    /// <summary>This population sampled with unequal chances, which a column <c>weight</c> undoes. The model holds in the weighted rows only.</summary>
    /// <param name="dependsOn">The variable with which a row's chance rises, from 0.2 to 1.</param>
    public Population WithWeights(string dependsOn)
    {
        ArgumentNullException.ThrowIfNull(dependsOn);
        return new(Core.PopulationModule.withWeights(dependsOn, Inner).OrThrow());
    }

    /// <summary>Draws a sample.</summary>
    /// <param name="rows">The number of rows in each group.</param>
    /// <param name="distribution">Normal if null.</param>
    /// <param name="seed">The same seed gives the same sample.</param>
    /// <exception cref="SemOptionException">The distribution cannot reach the moments asked for. The message gives the limit.</exception>
    public SemData Simulate(int rows, Distribution? distribution = null, long seed = 1) => Simulate([rows], distribution, seed);

    /// <summary>Draws a sample with groups of different sizes.</summary>
    /// <inheritdoc cref="Simulate(int, Distribution?, long)"/>
    public SemData Simulate(IEnumerable<int> rows, Distribution? distribution = null, long seed = 1)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new(Core.SamplerModule.draw(rows, seed, SamplerFor(distribution)).OrThrow());
    }

    /// <summary>The exact population ("oracle") eigenvalues of UΓ, descending.</summary>
    /// <param name="model">The model to be tested, or the full model of a nested pair.</param>
    /// <param name="distribution">Normal if null.</param>
    /// <param name="options">How the model is fitted. The population's groups are fitted as groups.</param>
    /// <param name="restricted">The restricted model of a nested pair.</param>
    /// <param name="groupSizes">The groups' sizes, of which only the ratios matter; equal if null.</param>
    /// <exception cref="SemOptionException">They are not known exactly: items are ordinal, values are missing, or fourth moments are infinite.</exception>
    public IReadOnlyList<double> OracleEigenvalues(
        SemModel model, Distribution? distribution = null, FitOptions? options = null, SemModel? restricted = null, IEnumerable<int>? groupSizes = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        var design = new StudyDesign { Population = this, Model = model, Options = options ?? new(), Restricted = restricted, SampleSizes = [] };
        return [.. Core.Oracle.ofAnalysis(SamplerFor(distribution), groupSizes ?? [1], design.ToAnalysis(default)).OrThrow()];
    }

    internal Population WithWarnings(IEnumerable<string> warnings) => new(Core.PopulationModule.withWarnings(warnings, Inner));

    private Core.Sampler SamplerFor(Distribution? distribution) =>
        _samplers.GetValue(distribution ?? Distribution.Normal, chosen => Core.SamplerModule.create(chosen.Inner, Inner).OrThrow());
}
