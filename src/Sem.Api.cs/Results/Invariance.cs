using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>How much of a measurement model the groups share. Each level includes those before it.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<InvarianceLevel>))]
public enum InvarianceLevel
{
    /// <summary>The same pattern of loadings.</summary>
    Configural = Core.InvarianceLevel.Configural,

    /// <summary>Equal loadings.</summary>
    Metric = Core.InvarianceLevel.Metric,

    /// <summary>Equal intercepts, or thresholds.</summary>
    Scalar = Core.InvarianceLevel.Scalar,

    /// <summary>Equal residual variances.</summary>
    Strict = Core.InvarianceLevel.Strict,

    /// <summary>Equal thresholds of ordinal items. With <see cref="FitOptions.Theta"/> it comes between <see cref="Configural"/> and <see cref="Metric"/>.</summary>
    Thresholds = Core.InvarianceLevel.Thresholds,
}

/// <summary>One level of the invariance ladder.</summary>
public sealed class InvarianceStep
{
    internal InvarianceStep(Core.InvarianceStep inner, FitOptions options, InvarianceStep? previous)
    {
        Level = (InvarianceLevel)inner.Level;
        Fit = new(inner.Fit, options with { GroupEqual = (GroupEqual)inner.GroupEqual });
        Comparison = inner.Comparison is { } nested ? new(nested.Value, Fit, previous!.Fit) : null;
    }

    /// <summary>The level.</summary>
    public InvarianceLevel Level { get; }

    /// <summary>The model at this level.</summary>
    public SemFit Fit { get; }

    /// <summary>The hypothesis that this level holds, given the step before it; null for the first, and where a warning says why.</summary>
    public NestedComparison? Comparison { get; }

    /// <summary>The level and its model's statistic.</summary>
    public override string ToString() => $"{Level}: {Fit}";
}

/// <summary>The levels of measurement invariance, each tested against the one before.</summary>
public sealed class InvarianceLadder
{
    internal InvarianceLadder(Core.Invariance inner, FitOptions options)
    {
        List<InvarianceStep> steps = [];
        foreach (var step in inner.Steps)
        {
            steps.Add(new(step, options, steps.LastOrDefault()));
        }

        Steps = [.. steps];
        string[] shared = [.. steps[0].Fit.Inner.Warnings.Where(warning => steps.All(step => step.Fit.Inner.Warnings.Contains(warning)))];
        Warnings =
        [
            .. shared,
            .. steps.SelectMany(step => step.Fit.Inner.Warnings.Concat(step.Comparison?.Hypothesis.Warnings.AsEnumerable() ?? [])
                .Except(shared).Select(warning => $"{step.Level} model: {warning}")),
            .. inner.Warnings,
        ];
    }

    /// <summary>The configural model, then each level that restricts the model further.</summary>
    public IReadOnlyList<InvarianceStep> Steps { get; }

    /// <summary>What you should know about the data and the solutions, and why a level or a test is missing.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

public sealed partial class SemModel
{
    /// <summary>Fits the configural, metric, scalar and strict models, and tests each against the one before. With <see cref="FitOptions.Theta"/>, equal thresholds come first.</summary>
    /// <param name="data">The data.</param>
    /// <param name="options">How to fit, with the <see cref="FitOptions.Group"/> column. What it holds equal is equal at every level.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="SemException">There are no groups or no factors, or the model cannot be fitted.</exception>
    public InvarianceLadder TestInvariance(SemData data, FitOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        options = Arrange(data, data.WithOwnGroups(Complete(options)));
        return Telemetry.Measure<InvarianceLadder>(
            "invariance", () => new(Core.InvarianceModule.ladder(options.ToCore(cancellationToken), data.Dataset, Inner).OrThrow(cancellationToken), options));
    }

    /// <summary>Runs <see cref="TestInvariance"/> on the <see cref="SemWorkers"/>.</summary>
    /// <inheritdoc cref="TestInvariance"/>
    public Task<InvarianceLadder> TestInvarianceAsync(SemData data, FitOptions options, CancellationToken cancellationToken = default) =>
        SemWorkers.RunAsync(() => TestInvariance(data, options, cancellationToken), cancellationToken);
}
