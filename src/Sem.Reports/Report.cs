namespace SemFunctional.Reports;

/// <summary>The results of one analysis.</summary>
public sealed class Report : ReportBase
{
    /// <summary>Starts a report on a fit, a nested comparison or a statistic of your own.</summary>
    /// <param name="hypothesis">What was tested.</param>
    public Report(SemHypothesis hypothesis)
    {
        ArgumentNullException.ThrowIfNull(hypothesis);
        Hypothesis = hypothesis;
    }

    /// <summary>What was tested.</summary>
    public SemHypothesis Hypothesis { get; }

    /// <summary>The p-values to list. If null, the paper's tests as far as the estimator and the data allow them.</summary>
    public IReadOnlyList<PValueMethod>? Tests { get; init; }

    /// <summary>The selector's result. Its choice is then the recommended p-value.</summary>
    public BootstrapResult? Bootstrap { get; init; }

    /// <summary>The result of the robustness tests.</summary>
    public RobustnessResult? Robustness { get; init; }

    /// <summary>Bootstrap standard errors and intervals of the fit's parameters.</summary>
    public BootstrapErrors? BootstrapErrors { get; init; }

    /// <summary>
    /// The standard errors that the text and the HTML lead with, such as <see cref="SemFit.NormalTheoryErrors"/>.
    /// If null, the first that there is of the bootstrap's, the sandwich and the normal-theory ones.
    /// </summary>
    public StandardErrors? StandardErrors { get; init; }

    /// <summary>Whether to add a table of the standardized estimates with their own errors and intervals.</summary>
    public bool IncludeStandardized { get; init; }

    /// <summary>Whether to list all residual correlations. The HTML has them anyway, up to 30 variables.</summary>
    public bool IncludeResiduals { get; init; }

    /// <summary>Whether to list the fit's modification indices.</summary>
    public bool IncludeModificationIndices { get; init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings =>
        [.. Hypothesis.Warnings, .. Bootstrap?.Warnings ?? [], .. Robustness?.Warnings ?? [], .. BootstrapErrors?.Warnings ?? []];

    /// <summary>The one p-value to lead with, and why; null where there is no test.</summary>
    internal (TestResult Test, string Reason)? Recommended => field ??= Bootstrap switch
    {
        { } bootstrap => (bootstrap.Selected.Test, FormattableString.Invariant(
            $"Its p-values were nearer uniform than any other candidate's in {bootstrap.Used:N0} bootstrap samples where the hypothesis holds.")),
        null when Hypothesis.IsTestable && Hypothesis.Recommend() is var advice => (advice.Test, advice.Reason),
        null => null,
    };

    internal IReadOnlyList<TestResult> Results =>
        field ??= Hypothesis.IsTestable ? [.. (Tests ?? DefaultTests()).DistinctBy(test => test.Name).Select(Hypothesis.Test)] : [];

    internal StandardErrors? LeadingErrors => Hypothesis is SemFit fit ? StandardErrors ?? BootstrapErrors ?? Setting.DefaultErrors(fit) : null;

    /// <inheritdoc/>
    public override string ToJson() => JsonReport.Write(this);

    internal override Document Compose(bool isFull, IReadOnlyList<string> warnings) => Contents.Of(this, isFull, warnings);

    private IEnumerable<PValueMethod> DefaultTests()
    {
        PValueMethod[] paper =
            [PValueMethod.Standard, PValueMethod.SatorraBentler, PValueMethod.ScaledAndShifted, PValueMethod.Blocks(2), PValueMethod.All];
        return paper.Where(Hypothesis.Supports).Append(Recommended!.Value.Test.Method);
    }
}
