namespace SemFunctional.Reports;

/// <summary>What a report says of clusters, strata and weights.</summary>
internal static class DesignText
{
    /// <summary>Null without a design.</summary>
    public static string? Describe(SemFit fit)
    {
        if (fit.Design is not { } design)
        {
            return null;
        }

        string?[] parts =
        [
            design.Clusters is { } clusters ? $"{Show.Count(clusters, "cluster")} ({fit.Options.Cluster})" : null,
            design.Strata is { } strata ? $"{Show.Whole(strata)} {(strata == 1 ? "stratum" : "strata")} ({fit.Options.Strata})" : null,
            design.EffectiveSampleSize is { } size ? $"sampling weights ({fit.Options.Weights}; effective {Show.Equation("n", Show.Fixed(size, "F0"))})" : null,
        ];
        return Show.List(parts.OfType<string>()) + (design.JoinsGroups ? ", shared by the groups" : "");
    }

    public static IEnumerable<string> Sentences(SemFit fit) => Describe(fit) is { } design
        ? [$"The sample had {design}. Robust tests and sandwich standard errors allow for this by linearization, taking the {(fit.Design!.Clusters is null ? "cases" : "clusters")} as drawn with replacement."]
        : [];
}
