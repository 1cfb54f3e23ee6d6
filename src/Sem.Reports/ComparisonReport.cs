namespace SemFunctional.Reports;

/// <summary>Several models of the same data in one table, each tested against the next less restricted, as in lavaan's <c>anova()</c>.</summary>
public sealed class ComparisonReport : ReportBase
{
    /// <summary>Orders the models by their degrees of freedom and compares neighbours. A pair that is not nested gets a warning and no test.</summary>
    /// <param name="models">Two or more fits with their names, in any order.</param>
    /// <param name="compare">Makes the report of a restricted fit against a full one. If null, the default report of <see cref="SemFit.CompareWith"/>.</param>
    /// <exception cref="ArgumentException">There are fewer than two models.</exception>
    public ComparisonReport(IEnumerable<(string Name, SemFit Fit)> models, Func<SemFit, SemFit, Report>? compare = null)
    {
        ArgumentNullException.ThrowIfNull(models);
        var ordered = models.OrderBy(model => model.Fit.DegreesOfFreedom).ToArray();
        if (ordered.Length < 2)
        {
            throw new ArgumentException("A comparison needs at least two models.", nameof(models));
        }

        compare ??= (restricted, full) => new(restricted.CompareWith(full));
        Entries = [new(ordered[0].Name, new(ordered[0].Fit), null, null), .. ordered.Zip(ordered.Skip(1), Next)];

        Entry Next((string Name, SemFit Fit) full, (string Name, SemFit Fit) restricted)
        {
            try
            {
                return new(restricted.Name, new(restricted.Fit), compare(restricted.Fit, full.Fit), null);
            }
            catch (SemException error) when (error is SemNestingException or SemComputationException or SemLimitException)
            {
                return new(restricted.Name, new(restricted.Fit), null, $"{restricted.Name} is not tested against {full.Name}. {error.Message}");
            }
        }
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings
    {
        get
        {
            // What the tables show must be tried before its failures are known.
            foreach (var entry in Entries)
            {
                _ = (entry.Test?.Warnings, entry.Model.Recommended, IndexSet.Of(entry.Model.Parts!));
            }

            return [.. Notices, .. Omissions];
        }
    }

    /// <summary>From the least restricted model to the most.</summary>
    internal IReadOnlyList<Entry> Entries { get; }

    internal override IReadOnlyList<string> Notices
    {
        get
        {
            string[] shared = [.. Entries[0].Fit.Warnings.Where(warning => Entries.All(entry => entry.Fit.Warnings.Contains(warning)))];
            IEnumerable<string> OfTest(Report? test) => test is null ? [] : [.. test.Hypothesis.Hypothesis.Warnings, .. test.Notices.Except(test.Hypothesis.Warnings)];
            return
            [
                .. shared,
                .. Entries.SelectMany(entry => entry.Fit.Warnings.Except(shared).Concat(OfTest(entry.Test)).Select(warning => $"{entry.Name}: {warning}")),
                .. Entries.Select(entry => entry.Refusal).OfType<string>(),
            ];
        }
    }

    internal override IEnumerable<string> Omissions =>
        Entries.SelectMany(entry => entry.Model.Omissions.Concat(entry.Test?.Gaps.Sentences ?? []).Select(sentence => $"{entry.Name}: {sentence}"));

    /// <inheritdoc/>
    public override string ToJson() => JsonWriting.Document(json =>
    {
        json.Objects("models", Entries, entry =>
        {
            json.WriteString("name", entry.Name);
            if (entry.Test is { } test)
            {
                json.Object("comparison", () => JsonReport.WriteFields(json, test));
            }
            else
            {
                json.WriteNull("comparison");
            }

            json.Object("fit", () => JsonReport.WriteFields(json, entry.Model));
        });
        json.Array("warnings", Warnings, json.WriteStringValue);
    });

    internal override Document Compose(bool isFull, IReadOnlyList<string> warnings) => ComparisonContents.Of(this, isFull, warnings);

    /// <summary>One model, with its test against the one before, or why it has none.</summary>
    internal sealed record Entry(string Name, Report Model, Report? Test, string? Refusal)
    {
        public SemFit Fit => Model.Parts!.Fit;

        /// <summary>The one p-value of its test, where that is valid.</summary>
        public TestResult? Verdict => Test is not null && Reports.Verdict.HasValidTest(Test.Hypothesis) ? Test.Recommended?.Test : null;
    }
}
