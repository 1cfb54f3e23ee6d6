namespace SemFunctional.Reports;

/// <summary>Several models of the same data, a row each.</summary>
internal static class ModelTable
{
    public static void Add(Document document, IReadOnlyList<(string Name, Report Report)> models)
    {
        var converged = models.Where(model => model.Report.Parts!.Fit.Converged).ToArray();
        if (converged.Length == 0)
        {
            return;
        }

        var sets = IndexSet.Common(converged.Select(model => model.Report));
        var hasLikelihood = converged.Any(model => model.Report.Parts!.Indices?.Aic is not null);
        document.Heading("Each model on its own");
        string[] titles = ["T", "df", "p", "CFI", "RMSEA", "SRMR", .. hasLikelihood ? ["AIC", "BIC"] : Array.Empty<string>()];
        var table = document.Table([Column.Words("Model"), .. titles.Select(Column.Number)]);
        SortedSet<string> tests = new(StringComparer.Ordinal);
        foreach (var ((name, report), set) in converged.Zip(sets))
        {
            var (fit, indices) = (report.Parts!.Fit, report.Parts.Indices);
            var test = Verdict.HasValidTest(fit) ? report.Recommended?.Test : null;
            tests.UnionWith(test is null ? [] : [test.Method.Name]);
            string[] cells =
            [
                name,
                Show.Fixed(fit.Statistic),
                Show.Whole(fit.DegreesOfFreedom),
                Show.PValue(test?.PValue),
                Show.Fixed(set?.Cfi),
                Show.Fixed(set?.Rmsea),
                Show.Fixed(indices?.Srmr),
                Show.Fixed(indices?.Aic, "F1"),
                Show.Fixed(indices?.Bic, "F1"),
            ];
            table.Add(cells[..table.Columns.Length]);
        }

        document.Note(
            (tests.Count > 0 ? $"Each p tests the exact fit of one model, by {string.Join(" or ", tests)}. " : "")
            + $"CFI and RMSEA are the {sets.OfType<IndexSet>().FirstOrDefault()?.Kind ?? "usual"} ones. A nested test assumes that the less restricted model holds.");
    }
}
