namespace SemFunctional.Reports;

/// <summary>What it takes to get the same report again. It holds no date, so the same analysis gives the same file.</summary>
internal static class Provenance
{
    public static string Version => typeof(SemFit).Assembly.GetName().Version!.ToString(3);

    public static void Add(Document document, ReportBase report, SemFit? fit, IEnumerable<Report> parts)
    {
        document.Heading("Version, options and seed");
        var facts = document.Facts();
        facts.Add("Version", $"SemFunctional {Version}");
        if (report.Command is { } command)
        {
            facts.Add("Command", command);
        }

        if (report.Inputs.Count > 0)
        {
            facts.Add("Inputs", string.Join(", ", report.Inputs.Select(Path.GetFileName)));
        }

        if (fit is not null)
        {
            facts.Add("Options", string.Join("; ", Options(fit)));
        }

        var seeds = parts.SelectMany(Seeds).Distinct().ToArray();
        facts.Add("Seed", seeds.Length > 0 ? string.Join("; ", seeds) : "none: nothing was drawn at random");
    }

    private static IEnumerable<string> Options(SemFit fit)
    {
        yield return $"estimator {fit.Estimator}";
        yield return $"missing values {(Setting.IsFiml(fit) ? "by FIML" : Setting.IsPairwise(fit) ? "pairwise" : "listwise")}";
        yield return fit.HasMeans ? "means modelled" : "means not modelled";
        if (fit.Parameters.Any(parameter => parameter.Operator == ParameterOperator.Loading))
        {
            yield return $"factors scaled by {Scaling(fit.Options)} unless the model says otherwise";
        }

        if (Setting.IsOrdinal(fit))
        {
            yield return $"ordinal {string.Join(", ", fit.OrdinalItems.Select(item => item.Name))}" + (fit.Options.Theta ? $" ({Setting.Parametrization(fit)})" : "");
        }

        if (Setting.IsConditional(fit))
        {
            yield return $"conditional on {string.Join(", ", fit.Conditioned)}";
        }

        if (fit.Options.Group is { } group)
        {
            yield return $"groups by {group}";
        }
    }

    private static string Scaling(FitOptions options) =>
        options.StandardizeLatents ? "their variance"
        : options.EffectCoding.HasFlag(EffectCoding.Loadings) ? "their mean loading"
        : options.Automatic.HasFlag(Automatic.FirstLoading) ? "their first loading"
        : "nothing";

    private static IEnumerable<string> Seeds(Report report)
    {
        if (report.Bootstrap is { } bootstrap)
        {
            yield return $"{Show.Whole(bootstrap.Seed)} for the selector's {Show.Count(bootstrap.Requested, "draw")}";
        }

        if ((report.BootstrapErrors ?? report.LeadingErrors) is BootstrapErrors errors)
        {
            yield return $"{Show.Whole(errors.Seed)} for the standard errors' {Show.Count(errors.Requested, "draw")}";
        }

        if (report.Robustness is { } robustness)
        {
            yield return $"{Show.Whole(robustness.Seed)} for the robustness tests' {Show.Count(robustness.Requested, "draw")}";
        }
    }
}
