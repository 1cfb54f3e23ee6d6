namespace SemFunctional.Reports;

/// <summary>What is asked for after a fit: HTMT, Wald and score tests, and all of lavaan's measures.</summary>
internal static class FollowUpSections
{
    private const int MostScoreTests = 30;

    public static void Add(Document document, Report report, FitParts parts)
    {
        if (report.IncludeHtmt)
        {
            AddHtmt(document, parts);
        }

        if (report.WaldTests is [var first, ..])
        {
            document.Heading("Wald tests");
            AddTests(document, report.WaldTests);
            document.Note($"Each row tests its equalities together. Standard errors: {first.Basis}.");
        }

        if (report.IncludeScoreTests && parts.Fit.Converged)
        {
            AddScoreTests(document, parts);
        }

        if (report.IncludeFitMeasures && parts.Measures is { } measures)
        {
            document.Heading("Fit measures, under lavaan's names");
            var table = document.Table(Column.Words("Measure"), Column.Number("Value"));
            foreach (var (name, value) in measures)
            {
                table.Add(name, Show.Fixed(value));
            }
        }
    }

    public static void AddTests(Document document, IEnumerable<EqualityTest> tests)
    {
        var table = document.Table(Column.Words("Equality"), Column.Number("Statistic"), Column.Number("df"), Column.Number("p"));
        foreach (var test in tests)
        {
            table.Add(test.Description, Show.Fixed(test.Statistic), Show.Whole(test.DegreesOfFreedom), Show.PValue(test.PValue));
        }
    }

    private static void AddScoreTests(Document document, FitParts parts)
    {
        document.Heading("Releasing equalities");
        if (parts.ScoreTests is not { } tests)
        {
            document.Note(parts.Gaps.Has(Part.ScoreTests) ? "The score tests could not be computed." : "The model has no equality that could be released.");
            return;
        }

        AddTests(document, tests.Each.Take(MostScoreTests).Prepend(tests.Total));
        document.Note(
            (tests.Each.Count > MostScoreTests ? $"These are the {MostScoreTests} largest of {Show.Whole(tests.Each.Count)}; the JSON has all. " : "")
            + $"Each score statistic is the expected fall in T if that equality were released, from the {tests.Total.Basis}.");
    }

    private static void AddHtmt(Document document, FitParts parts)
    {
        document.Heading("Discriminant validity");
        if (parts.Htmt.Count == 0)
        {
            document.Note("HTMT needs two factors that have two or more observed indicators each, and share none.");
            return;
        }

        var table = document.Table(Column.Words("Factors"), Column.Number("HTMT"), Column.Number("HTMT2"));
        foreach (var group in parts.Htmt.GroupBy(pair => pair.Group))
        {
            Setting.CaptionGroup(table, parts.Fit, group.Key);
            foreach (var pair in group)
            {
                table.Add($"{pair.First} and {pair.Second}", Show.Fixed(pair.Arithmetic), Show.Fixed(pair.Geometric));
            }
        }

        document.Note("The mean correlation between two factors' indicators, over that within them. HTMT2 uses geometric means. Near 1, the factors can hardly be told apart.");
    }
}
