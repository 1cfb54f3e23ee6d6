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
        (model, this.schema, this.estimates) = (new(() => new SemModel(specification) { Complete = schema.Complete }), schema, estimates);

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

    /// <summary>Fits the model to data on the thread pool.</summary>
    public Task<SemFit<TEstimates>> FitAsync(SemData data, FitOptions? options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Task.Run(() => Fit(data, options, cancellationToken), cancellationToken);
    }

    /// <summary>Reads the rows at once, so that the caller may then change them, and fits the model on the thread pool.</summary>
    public async Task<SemFit<TEstimates>> FitAsync(IEnumerable<TRow> rows, FitOptions? options, CancellationToken cancellationToken) =>
        await FitAsync(schema.ReadFor(schema.Complete(options), rows, cancellationToken), options, cancellationToken).ConfigureAwait(false);
}
