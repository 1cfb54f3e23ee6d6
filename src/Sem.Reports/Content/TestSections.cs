namespace SemFunctional.Reports;

/// <summary>The p-values, the selector and the robustness tests.</summary>
internal static class TestSections
{
    public static void Add(Document document, Report report)
    {
        if (!report.Hypothesis.IsTestable)
        {
            return;
        }

        AddPValues(document, report, report.Recommended?.Test);
        if (report.Bootstrap is { } bootstrap)
        {
            AddSelector(document, bootstrap);
        }

        if (report.Robustness is { } robustness)
        {
            AddRobustness(document, robustness);
        }
    }

    /// <summary>The share of draws in which a candidate rejects the true hypothesis.</summary>
    public static double RejectionRate(CandidateResult candidate) =>
        candidate.BootstrapPValues.Count(p => p < Verdict.Level) / (double)candidate.BootstrapPValues.Count;

    private static void AddPValues(Document document, Report report, TestResult? recommended)
    {
        var hypothesis = report.Hypothesis;
        var tests = report.Results.Prepend(recommended).OfType<TestResult>().DistinctBy(test => test.Method.Name).ToArray();
        if (tests.Length == 0)
        {
            return;
        }

        document.Heading("P-values");
        var table = document.Table(Column.Words("Test"), Column.Words("Method"), Column.Number("Statistic"), Column.Number("Scaled"), Column.Number("p"));
        foreach (var test in tests)
        {
            table.Add(test == recommended, test.Method.Name, TestName.Of(test.Method).Brief, Show.Fixed(test.Statistic), Show.Fixed(report.ScaledOf(test)?.Statistic), Show.PValue(test.PValue));
        }

        if (report.Scaled is { } scaled)
        {
            table.Add("lavaan", ScaledNames.Of(hypothesis, scaled), Show.Fixed(hypothesis.Statistic), Show.Fixed(scaled.Statistic), Show.PValue(scaled.PValue));
        }

        if (report.Bootstrap is { } bootstrap)
        {
            table.Add("Bollen-Stine", "bootstrap of T", Show.Fixed(hypothesis.Statistic), "", Show.PValue(bootstrap.BollenStine, bootstrap.Used));
        }

        var usual = Verdict.IsChiSquare(hypothesis)
            ? "The usual chi-square test needs every eigenvalue of UΓ to be 1, as with normal data."
            : "The usual chi-square test is not valid for this estimator: it needs every eigenvalue of UΓ to be 1.";
        if (report.Eigenvalues is [var largest, ..] eigenvalues)
        {
            var spread = eigenvalues.Count == 1
                ? $"Here the only one is {Show.Fixed(largest)}."
                : $"Here they run from {Show.Fixed(eigenvalues[^1])} to {Show.Fixed(largest)}, with mean {Show.Fixed(eigenvalues.Average())}.";
            document.Note($"{usual} {spread} Scaled is the statistic that a test reads against a chi-square.");
            document.Show(document.IsFull ? EigenvaluePlot.Draw(report) : null);
        }
        else if (!report.HasEigenvalues)
        {
            document.Note(report.IncludeEigenvalues is false
                ? $"{usual} They were left out, as asked."
                : $"{usual} They would cost far more than the fit, so they and the default tests that need them are left out. The JSON and the HTML have them.");
        }
        else if (report.Gaps.Has(Part.Eigenvalues))
        {
            document.Note($"{usual} They could not be computed.");
        }
    }

    private static void AddSelector(Document document, BootstrapResult bootstrap)
    {
        document.Heading("Bootstrap selector");
        var table = document.Table(Column.Words("Candidate"), Column.Number("Distance"), Column.Number("Rejects at 5%"), Column.Number("p"), Column.Words(""));
        foreach (var candidate in bootstrap.Candidates)
        {
            var isSelected = candidate == bootstrap.Selected;
            table.Add(
                isSelected,
                candidate.Test.Method.Name,
                Show.Fixed(candidate.Distance, "F4"),
                Show.Percent(RejectionRate(candidate)),
                Show.PValue(candidate.Test.PValue),
                isSelected ? "selected" : "");
        }

        document.Note(
            "The draws come from data transformed so that the hypothesis holds. There a good test has uniform p-values, and rejects in 5% of draws. "
            + $"Distance is the {TestName.Of(bootstrap.Distance)}. Of {Show.Count(bootstrap.Requested, "draw")} with seed {Show.Whole(bootstrap.Seed)}, "
            + $"{Show.Whole(bootstrap.Failed)} failed and {Show.Whole(bootstrap.Used)} were used, {Show.Whole(bootstrap.Inadmissible)} of them inadmissible.");
        document.Show(document.IsFull ? UniformityPlot.Draw(bootstrap) : null);
    }

    private static void AddRobustness(Document document, RobustnessResult robustness)
    {
        document.Heading("Can the simpler tests be trusted?");
        var table = document.Table(Column.Words("Hypothesis"), Column.Number("Statistic"), Column.Number("p"), Column.Words("At 5%"));
        Row("Satorra-Bentler consistency", robustness.EqualEigenvalues);
        Row("Satorra-Bentler consistency, as published", robustness.SatorraBentler);
        Row("Asymptotic robustness", robustness.Asymptotic);
        Row("Asymptotic robustness, as published", robustness.AsymptoticAsPublished);
        document.Note(
            "Satorra-Bentler consistency says that all eigenvalues are equal, so that sb is right in large samples. "
            + "The first row is the test of equal eigenvalues, which uses them all; the published statistic uses the largest and the smallest. "
            + "Asymptotic robustness says that they are all 1, so that std is too; the published statistic cannot see eigenvalues that are equal but not 1, and is that of the first row. "
            + $"{Show.Whole(robustness.Used)} of {Show.Count(robustness.Requested, "draw")} were used, with seed {Show.Whole(robustness.Seed)}.");

        void Row(string name, EigenvalueTest test) =>
            table.Add(name, Show.Number(test.Statistic), Show.PValue(test.PValue, robustness.Used), test.PValue < Verdict.Level ? "rejected" : "not rejected");
    }
}
