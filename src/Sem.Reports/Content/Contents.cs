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
                Setting.AddFit(document, fit);
                AddDiagram(document, "Path diagram", fit);
                TestSections.Add(document, report);
                ParameterTables.Add(document, fit);
                break;
            case NestedComparison pair:
                Setting.AddComparison(document, pair);
                TestSections.Add(document, report);
                AddDiagram(document, "Path diagram of the restricted model", pair.Restricted, "restricted-");
                AddDiagram(document, "Path diagram of the full model", pair.Full, "full-");
                break;
            default:
                document.Say(Setting.Statistic(report.Hypothesis));
                TestSections.Add(document, report);
                break;
        }

        if (isFull)
        {
            MethodsText.Add(document, report);
            Provenance.Add(document, report);
        }

        return document;
    }

    private static void AddWarnings(Document document, IReadOnlyList<string> warnings)
    {
        foreach (var warning in warnings)
        {
            document.Say($"Warning: {warning}", Tone.Caution);
        }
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
