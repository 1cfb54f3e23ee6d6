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
        Steps = [.. ladder.Steps.Select(step => (step, step.Comparison is { } pair ? describe?.Invoke(pair) ?? new(pair) : null, new Report(step.Fit)))];
    }

    /// <summary>The fitted levels.</summary>
    public InvarianceLadder Ladder { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings
    {
        get
        {
            // What the tables show must be tried before its failures are known.
            foreach (var (_, test, model) in Steps)
            {
                _ = (test?.Warnings, model.Recommended, model.Parts!.Indices);
            }

            return [.. Notices, .. Omissions];
        }
    }

    internal override IReadOnlyList<string> Notices =>
    [
        .. Ladder.Warnings,
        .. Steps.SelectMany(part => (part.Test?.Notices.Except(part.Test.Hypothesis.Warnings) ?? []).Select(warning => $"{part.Step.Level} model: {warning}")),
    ];

    internal override IEnumerable<string> Omissions =>
    [
        .. Steps.SelectMany(part => (part.Test?.Omissions ?? []).Select(sentence => $"{part.Step.Level} step: {sentence}")),
        .. Steps.SelectMany(part => part.Model.Omissions.Select(sentence => $"{part.Step.Level} model: {sentence}")),
    ];

    /// <summary>Each level, with the report of its test against the one before, and that of its own fit.</summary>
    internal IReadOnlyList<(InvarianceStep Step, Report? Test, Report Model)> Steps { get; }

    /// <inheritdoc/>
    public override string ToJson() => InvarianceJson.Write(this);

    internal override Document Compose(bool isFull, IReadOnlyList<string> warnings) => LadderContents.Of(this, isFull, warnings);

    /// <summary>A level's CFI and RMSEA less those of the level before it.</summary>
    internal (string Kind, double? Cfi, double Rmsea)? ChangeAt(InvarianceStep step) =>
        Place(step) is > 0 and var place && IndexSet.Common(Steps.Select(part => part.Model))[(place - 1)..] is [{ } before, { } after, ..]
            ? (after.Kind, after.Cfi - before.Cfi, after.Rmsea - before.Rmsea)
            : null;

    /// <summary>The score test of each equality that a level adds, largest first.</summary>
    internal IEnumerable<EqualityTest> AddedAt(InvarianceStep step)
    {
        IEnumerable<EqualityTest> Each(int place) => Steps[place].Model.Parts!.ScoreTests?.Each ?? [];
        return Place(step) is > 0 and var place ? Each(place).ExceptBy(Each(place - 1).Select(test => test.Description), test => test.Description) : [];
    }

    private int Place(InvarianceStep step) => Ladder.Steps.TakeWhile(other => other != step).Count();
}
