namespace SemFunctional.Reports;

/// <summary>What was fitted to what, and how.</summary>
internal static class Setting
{
    /// <summary>The fit that stands for the data and the estimator of a hypothesis.</summary>
    public static SemFit? FitOf(SemHypothesis hypothesis) => hypothesis as SemFit ?? (hypothesis as NestedComparison)?.Full;

    public static bool IsOrdinal(SemFit fit) => fit.OrdinalItems.Count > 0;

    public static bool IsFiml(SemFit fit) => fit.Options.Missing == MissingData.Fiml;

    public static string EstimatorName(SemFit fit) => fit.Estimator switch
    {
        Estimator.ML when IsFiml(fit) => "full-information maximum likelihood (FIML)",
        Estimator.ML => "maximum likelihood (ML)",
        Estimator.GLS => "generalized least squares (GLS)",
        Estimator.ULS => "unweighted least squares (ULS)",
        Estimator.DWLS => "diagonally weighted least squares (DWLS)",
        _ => "weighted least squares (WLS)",
    };

    public static string Moments(SemFit fit) =>
        !IsOrdinal(fit) ? fit.HasMeans ? "means and covariances" : "covariances"
        : fit.OrdinalItems.Count == fit.Variables.Count ? "thresholds and polychoric correlations"
        : "thresholds, means, and polychoric, polyserial and Pearson covariances";

    public static string Groups(SemFit fit) => Show.List(fit.Groups.Select(group => $"{group.Label} ({Show.Equation("n", Show.Whole(group.SampleSize))})"));

    public static StandardErrors? DefaultErrors(SemFit fit) => fit.SandwichErrors ?? fit.NormalTheoryErrors;

    public static string InGroup(string heading, SemFit fit, int group) => fit.Groups.Count > 1 ? $"{heading}: {fit.Groups[group - 1].Label}" : heading;

    public static void CaptionGroup(Table table, SemFit fit, int group)
    {
        if (fit.Groups.Count > 1)
        {
            table.Caption(fit.Groups[group - 1].Label);
        }
    }

    public static string Equalities(GroupEqual equal)
    {
        List<string> names = [];
        Name(GroupEqual.Loadings, "loadings");
        Name(GroupEqual.Thresholds, "thresholds");
        Name(GroupEqual.Intercepts, "intercepts");
        Name(GroupEqual.Means, "latent means");
        Name(GroupEqual.Regressions, "regressions");
        Name(GroupEqual.Residuals, "residual variances");
        Name(GroupEqual.ResidualCovariances, "residual covariances");
        Name(GroupEqual.LatentVariances, "latent variances");
        Name(GroupEqual.LatentCovariances, "latent covariances");
        return Show.List(names);

        void Name(GroupEqual kind, string name) => names.AddRange(equal.HasFlag(kind) ? [name] : []);
    }

    public static string RestrictionMethod(Restriction restriction) => restriction switch
    {
        Restriction.Exact => "from the constraints, at the full model's estimates",
        Restriction.Delta => "from the two models' Jacobians, each at its own estimates",
        _ => "from the constraints, at the restricted model's estimates",
    };

    public static string Statistic(SemHypothesis hypothesis) =>
        $"{Show.Equation("T", Show.Fixed(hypothesis.Statistic))} on {Show.Degrees(hypothesis.DegreesOfFreedom)}";

    public static void AddFit(Document document, SemFit fit)
    {
        document.Heading("Model and data");
        var facts = document.Facts();
        if (fit.Converged)
        {
            facts.Add("Statistic", Statistic(fit));
        }

        AddSample(facts, fit);
        AddEqualities(facts, "Held equal", fit);
        facts.Add("Parameters", $"{Show.Whole(fit.FreeParameters)} free; {(fit.Converged ? "converged in" : "stopped after")} {Show.Count(fit.Iterations, "step")}");
    }

    public static void AddComparison(Document document, NestedComparison pair)
    {
        document.Heading("Models and data");
        var facts = document.Facts();
        facts.Add("Difference", Statistic(pair));
        facts.Add("Restricted", Statistic(pair.Restricted));
        AddEqualities(facts, "  held equal", pair.Restricted);
        facts.Add("Full", Statistic(pair.Full));
        AddEqualities(facts, "  held equal", pair.Full);
        facts.Add("Restriction", $"{pair.Restriction.ToString().ToLowerInvariant()}: U is estimated {RestrictionMethod(pair.Restriction)}");
        AddSample(facts, pair.Full);
    }

    public static void AddSample(Table facts, SemFit fit)
    {
        facts.Add("Estimator", EstimatorName(fit));
        var dropped = fit.DroppedRows > 0 ? $"; {Show.Count(fit.DroppedRows, "row")} left out for missing values" : "";
        facts.Add("Sample", Show.Equation("n", Show.Whole(fit.SampleSize)) + dropped);
        if (fit.Variables.Count > 0)
        {
            facts.Add("Moments", $"{Moments(fit)} of {Show.Count(fit.Variables.Count, "variable")}");
        }

        if (fit.Groups.Count > 1)
        {
            facts.Add("Groups", $"by {fit.Options.Group}: {Groups(fit)}");
        }
    }

    public static void AddEqualities(Table facts, string name, SemFit fit)
    {
        if (fit.Options.GroupEqual != GroupEqual.None)
        {
            facts.Add(name, Equalities(fit.Options.GroupEqual));
        }
    }
}
