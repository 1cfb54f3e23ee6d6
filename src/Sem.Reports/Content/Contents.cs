namespace SemFunctional.Reports;

/// <summary>The sections of each kind of report, in order.</summary>
internal static class Contents
{
    public static Document Of(Report report, bool isFull, IReadOnlyList<string> warnings)
    {
        var document = new Document(isFull);
        Verdict.Add(document, report);
        AddWarnings(document, warnings);
        switch (report.Hypothesis)
        {
            case SemFit fit:
                AddFit(document, report, fit);
                break;
            case NestedComparison pair:
                Setting.AddComparison(document, pair);
                TestSections.Add(document, report);
                ModelTable.Add(document, [("restricted", pair.Restricted), ("full", pair.Full)]);
                AddModel(document, "Restricted", pair.Restricted);
                AddModel(document, "Full", pair.Full);
                DataSections.AddMissingness(document, pair.Full);
                break;
            default:
                document.Say(Setting.Statistic(report.Hypothesis));
                TestSections.Add(document, report);
                break;
        }

        if (isFull)
        {
            MethodsText.Add(document, report);
            Provenance.Add(document, report, Setting.FitOf(report.Hypothesis), [report]);
        }

        return document;
    }

    /// <summary>One of several models, for which only a page has room.</summary>
    public static void AddModel(Document document, string name, SemFit fit)
    {
        if (document.IsFull)
        {
            AddDiagram(document, $"{name} model", fit, $"{name.ToLowerInvariant()}-");
            ParameterTables.Add(document, fit, Setting.DefaultErrors(fit), heading: $"{name} estimates");
        }
    }

    public static void AddWarnings(Document document, IReadOnlyList<string> warnings)
    {
        foreach (var warning in warnings)
        {
            document.Say($"Warning: {warning}", Tone.Caution);
        }
    }

    private static void AddFit(Document document, Report report, SemFit fit)
    {
        Setting.AddFit(document, fit);
        AddDiagram(document, "Path diagram", fit);
        TestSections.Add(document, report);
        FitSections.AddIndices(document, fit);
        ParameterTables.Add(document, fit, report.LeadingErrors, report.BootstrapErrors);
        if (report.IncludeStandardized)
        {
            ParameterTables.AddStandardized(document, fit, report.LeadingErrors);
        }

        FitSections.AddExplainedVariance(document, fit);
        FitSections.AddReliability(document, fit);
        if (report.IncludeResiduals || (document.IsFull && fit.IsTestable))
        {
            DataSections.AddResiduals(document, fit, report.IncludeResiduals);
        }

        if (report.IncludeModificationIndices && fit.Converged)
        {
            FitSections.AddModificationIndices(document, fit);
        }

        DataSections.AddNormality(document, fit);
        DataSections.AddMissingness(document, fit);
    }

    private static void AddDiagram(Document document, string heading, SemFit fit, string prefix = "")
    {
        if (!document.IsFull || !fit.Converged || !PathDiagram.HasPaths(fit))
        {
            return;
        }

        document.Heading(heading);
        if (PathDiagram.Draw(fit, prefix) is { } gallery)
        {
            document.Show(gallery);
        }
        else
        {
            document.Note("The model has too many paths for a diagram that could be read.");
        }
    }
}
