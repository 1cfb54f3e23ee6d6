using System.ComponentModel;

namespace SemFunctional.CompilerServices;

/// <summary>For generated code only. What stands behind a class model's static members.</summary>
/// <typeparam name="TRow">One row of data.</typeparam>
/// <typeparam name="TEstimates">The generated class of typed results.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CompiledModel<TRow, TEstimates>
{
    private readonly Lazy<SemModel> model;
    private readonly RowSchema<TRow> schema;
    private readonly Func<EstimateTable, TEstimates> estimates;

    // This runs in a static initializer, which would wrap the exception of a model that is past a limit.
    internal CompiledModel(Core.Specification specification, RowSchema<TRow> schema, Func<EstimateTable, TEstimates> estimates) =>
        (model, this.schema, this.estimates) = (new(() => new SemModel(specification) { Complete = schema.Complete, Arrange = schema.Arrange }), schema, estimates);

    /// <summary>The model without its types.</summary>
    public SemModel Model => model.Value;

    /// <summary>Copies every column of the rows.</summary>
    public SemData ToData(IEnumerable<TRow> rows) => schema.ReadAll(rows);

    /// <summary>Fits the model to data.</summary>
    public SemFit<TEstimates> Fit(SemData data, FitOptions? options, CancellationToken cancellationToken) =>
        new(Model.Fit(data, options, cancellationToken), estimates);

    /// <summary>Fits the model to rows.</summary>
    public SemFit<TEstimates> Fit(IEnumerable<TRow> rows, FitOptions? options, CancellationToken cancellationToken) =>
        Fit(schema.ReadFor(schema.Complete(options), rows, cancellationToken), options, cancellationToken);

    /// <summary>A scorer of rows from a fit of this class.</summary>
    public RowScorer<TRow, TScores> Scorer<TScores>(SemFit<TEstimates> fit, ScoreMethod method, RowAccess<TRow, TScores> access)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(fit.Scorers.OfFactors(method), schema, access);
    }

    /// <summary>A scorer of rows from a saved fit of this class.</summary>
    public RowScorer<TRow, TScores> Scorer<TScores>(SavedModel saved, ScoreMethod method, RowAccess<TRow, TScores> access)
    {
        ArgumentNullException.ThrowIfNull(saved);
        var own = typeof(TEstimates).DeclaringType?.FullName;
        if (saved.ClassName != own)
        {
            var origin = saved.ClassName is { } other ? $"the class '{other}'" : "a fit without a class";
            throw new SemModelException($"The model was saved from {origin}, not from '{own}'. Save a fit of this class, or score data with SavedModel.Score.");
        }

        var model = saved.Scorers.Model;
        RequireSame("observed variables", Model.ObservedVariables, [.. model.Variables.Select(variable => schema.SourceOf(variable.Name)).Distinct()]);
        RequireSame("factors", Model.LatentVariables, model.Factors);
        return new(saved.Scorers.OfFactors(method), schema, access);

        void RequireSame(string what, IReadOnlyList<string> now, string[] then)
        {
            if (!now.SequenceEqual(then))
            {
                throw new SemModelException(
                    $"The class '{own}' has changed since the model was saved. Its {what} were {string.Join(", ", then)}, and are now {string.Join(", ", now)}. Fit and save it again.");
            }
        }
    }

    /// <summary>Fits the model to data on the <see cref="SemWorkers"/>.</summary>
    public Task<SemFit<TEstimates>> FitAsync(SemData data, FitOptions? options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(data);
        return SemWorkers.RunAsync(() => Fit(data, options, cancellationToken), cancellationToken);
    }

    /// <summary>Reads the rows at once, so that the caller may then change them, and fits the model on the <see cref="SemWorkers"/>.</summary>
    public async Task<SemFit<TEstimates>> FitAsync(IEnumerable<TRow> rows, FitOptions? options, CancellationToken cancellationToken) =>
        await FitAsync(schema.ReadFor(schema.Complete(options), rows, cancellationToken), options, cancellationToken).ConfigureAwait(false);
}
