namespace SemFunctional.Reports;

/// <summary>CFI, TLI and RMSEA of one kind: usual, scaled or robust.</summary>
internal sealed record IndexSet(string Kind, double? Cfi, double? Tli, double Rmsea, double Lower, double Upper, double? CloseFit)
{
    public string Interval => $"{Show.Fixed(Lower)} to {Show.Fixed(Upper)}";

    /// <summary>The kinds that a fit has, the most corrected last. Where lavaan has a kind for a fit that follows it, that is the one.</summary>
    public static IndexSet[] Of(FitParts parts)
    {
        if (parts.Indices is not { } own)
        {
            return [];
        }

        var measures = parts.FollowsLavaan ? parts.Measures : null;
        IndexSet?[] kinds = [Own("usual", own.Cfi, own.Tli, own.Rmsea), Lavaan("scaled"), Lavaan("robust") ?? Own("robust", own.RobustCfi, own.RobustTli, own.RobustRmsea)];
        return [.. kinds.OfType<IndexSet>()];

        static IndexSet? Own(string kind, double? cfi, double? tli, Rmsea? rmsea) =>
            rmsea is null ? null : new(kind, cfi, tli, rmsea.Value, rmsea.Lower, rmsea.Upper, rmsea.CloseFitPValue);

        IndexSet? Lavaan(string kind)
        {
            double? Find(string name) => measures?.TryGetValue($"{name}.{kind}", out var value) == true ? value : null;
            return Find("rmsea") is { } rmsea
                ? new(kind, Find("cfi"), Find("tli"), rmsea, Find("rmsea.ci.lower") ?? double.NaN, Find("rmsea.ci.upper") ?? double.NaN, Find("rmsea.pvalue"))
                : null;
        }
    }

    /// <summary>For each model, the most corrected kind that all of them have; null for one without indices.</summary>
    public static IndexSet?[] Common(IEnumerable<Report> models)
    {
        var all = models.Select(model => Of(model.Parts!)).ToArray();
        var kind = all.SelectMany(sets => sets).Select(set => set.Kind).LastOrDefault(kind => all.All(sets => sets.Length == 0 || sets.Any(set => set.Kind == kind)));
        return Array.ConvertAll(all, sets => Array.Find(sets, set => set.Kind == kind));
    }
}
