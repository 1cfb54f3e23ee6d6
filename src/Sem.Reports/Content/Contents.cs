namespace SemFunctional.Reports;

/// <summary>The sections of each kind of report, in order.</summary>
internal static class Contents
{
    public static Document Of(Report report, bool isFull, IReadOnlyList<string> warnings)
    {
        var document = new Document(isFull);
        Verdict.Add(document, report);
        var top = document.Blocks.Count;
        AddWarnings(document, warnings);
        switch (report.Hypothesis)
        {
            case SemFit:
                AddFit(document, report, report.Parts!);
                break;
            case NestedComparison pair:
                Setting.AddComparison(document, pair, report.Scaled);
                TestSections.Add(document, report);
                ModelTable.Add(document, [.. report.Models.Select(model => (model.Name.ToLowerInvariant(), model.Report))]);
                foreach (var (name, model) in report.Models)
                {
                    AddModel(document, name, model.Parts!);
                }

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

        InsertOmissions(document, top, report);
        return document;
    }

    /// <summary>They belong under the verdict, but are known only when all else has been gathered.</summary>
    public static void InsertOmissions(Document document, int place, ReportBase report) =>
        document.Blocks.InsertRange(place, report.Omissions.Select(sentence => new Paragraph(sentence, Tone.Caution)));

    /// <summary>One of several models, for which only a page has room.</summary>
    public static void AddModel(Document document, string name, FitParts parts)
    {
        if (document.IsFull)
        {
            AddDiagram(document, $"{name} model", parts, $"{name.ToLowerInvariant()}-");
            ParameterTables.Add(document, parts, parts.DefaultErrors, heading: $"{name} estimates");
        }
    }

    public static void AddWarnings(Document document, IReadOnlyList<string> warnings)
    {
        foreach (var warning in warnings)
        {
            document.Say($"Warning: {warning}", Tone.Caution);
        }
    }

    private static void AddFit(Document document, Report report, FitParts parts)
    {
        var fit = parts.Fit;
        Setting.AddFit(document, fit, report.Scaled);
        AddDiagram(document, "Path diagram", parts);
        TestSections.Add(document, report);
        FitSections.AddIndices(document, parts);
        ParameterTables.Add(document, parts, report.LeadingErrors, report.BootstrapErrors);
        if (report.IncludeStandardized)
        {
            ParameterTables.AddStandardized(document, parts, report.LeadingErrors);
        }

        FitSections.AddExplainedVariance(document, parts);
        FitSections.AddReliability(document, parts);
        FollowUpSections.Add(document, report, parts);
        if (report.IncludeResiduals || (document.IsFull && fit.IsTestable))
        {
            DataSections.AddResiduals(document, parts, report.IncludeResiduals);
        }

        if (report.IncludeModificationIndices && fit.Converged)
        {
            FitSections.AddModificationIndices(document, parts);
        }

        DataSections.AddNormality(document, parts);
        DataSections.AddMissingness(document, fit);
    }

    private static void AddDiagram(Document document, string heading, FitParts parts, string prefix = "")
    {
        if (!document.IsFull || !parts.Fit.Converged || !PathDiagram.HasPaths(parts.Fit))
        {
            return;
        }

        document.Heading(heading);
        if (parts.Gaps.Try(Part.Diagram, () => PathDiagram.Draw(parts.Fit, parts.HasStandardized, prefix)) is { } gallery)
        {
            document.Show(gallery);
        }
        else
        {
            document.Note(parts.Gaps.Has(Part.Diagram) ? "It could not be drawn." : "The model has too many paths for a diagram that could be read.");
        }
    }
}
