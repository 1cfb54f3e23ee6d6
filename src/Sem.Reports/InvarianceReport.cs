namespace SemFunctional.Reports;

/// <summary>The results of an invariance ladder, to be written as text, JSON or HTML.</summary>
public sealed class InvarianceReport : ReportBase
{
    /// <summary>Starts a report on a ladder.</summary>
    /// <param name="ladder">The fitted levels.</param>
    /// <param name="describe">Makes the report of each step's nested test, to choose its p-values or add a bootstrap. If null, the default report.</param>
    public InvarianceReport(InvarianceLadder ladder, Func<NestedComparison, Report>? describe = null)
    {
        ArgumentNullException.ThrowIfNull(ladder);
        Ladder = ladder;
        Steps = [.. ladder.Steps.Select(step => (step, step.Comparison is { } pair ? describe?.Invoke(pair) ?? new(pair) : null))];
    }

    /// <summary>The fitted levels.</summary>
    public InvarianceLadder Ladder { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings =>
    [
        .. Ladder.Warnings,
        .. Steps.SelectMany(part => (part.Test?.Warnings.Except(part.Test.Hypothesis.Warnings) ?? []).Select(warning => $"{part.Step.Level} model: {warning}")),
    ];

    /// <summary>Each level, with the report of its test against the one before.</summary>
    internal IReadOnlyList<(InvarianceStep Step, Report? Test)> Steps { get; }

    /// <inheritdoc/>
    public override string ToJson() => InvarianceJson.Write(this);

    internal override Document Compose(bool isFull, IReadOnlyList<string> warnings) =>
        LadderContents.Of(this, Ladder, [.. Steps.Select(part => part.Test)], isFull, warnings);
}
