namespace SemFunctional.Reports;

/// <summary>A p-value method in words: briefly for a table, and in full for a paper.</summary>
internal sealed record TestName(string Brief, string Full)
{
    private const string Blocks = "(Foldnes and Grønneberg, 2018)";
    private const string Penalized = "(Foldnes, Moss and Grønneberg, 2025)";
    private const string Law = "a weighted sum of chi-squares whose weights are";

    private const string LeaveOneOut = "the leave-one-out test of SemFunctional, which is unpublished. It refits the model without each case in turn, "
        + "sums how well the residual of the other cases predicts the case left out, and refers the standardized sum z to a chi-square distribution of matching skewness. It does not assume normal data";

    public static TestName Of(PValueMethod method)
    {
        var parts = method.Name.ToLowerInvariant().Split('_');
        if (OfStem(parts[0]) is not var (brief, full))
        {
            return new("your own method", $"the method {method.Name}");
        }

        var (isUnbiased, isRls, isScore) = (parts.Contains("ug"), parts.Contains("rls"), parts.Contains("score"));
        return new(
            brief + (isUnbiased ? ", unbiased Γ" : "") + (isRls ? ", RLS" : "") + (isScore ? ", score" : ""),
            full + (isUnbiased ? ", with the unbiased estimate of Γ" : "") + (isRls ? ", applied to the reweighted least-squares (RLS) statistic" : "")
                + (isScore ? ", applied to the score statistic" : ""));
    }

    public static string Of(Distance distance) => distance.Name.ToLowerInvariant() switch
    {
        "ks" => "Kolmogorov-Smirnov distance",
        "ad" => "Anderson-Darling distance",
        "cvm" => "Cramér-von Mises distance",
        var level => $"error of the rejection rate at the level {level[(level.IndexOf(':') + 1)..]}",
    };

    private static TestName? OfStem(string stem)
    {
        var word = stem.TrimEnd("0123456789.:".ToCharArray());
        var number = stem[word.Length..];
        return (word, number) switch
        {
            ("std", "") => new("usual chi-square", "the chi-square distribution"),
            ("sb", "") => new("Satorra-Bentler scaling", "the scaling of Satorra and Bentler (1994)"),
            ("ss", "") => new("scaled and shifted", "the scaled and shifted chi-square approximation"),
            ("mv", "") => new("mean and variance adjusted", "the mean and variance adjustment of Satorra and Bentler (1994)"),
            ("ssc", "") => new("scaled and shifted, corrected", "the scaled and shifted approximation with the correction of Hayakawa (2018)"),
            ("mvc", "") => new("mean and variance, corrected", "the mean and variance adjustment with the correction of Hayakawa (2018)"),
            ("loo", "") => new("leave-one-out (z)", LeaveOneOut),
            ("recommended", "") => new("as recommended", "the recommended test"),
            ("sf", "") => new("scaled F", "the scaled F approximation of Wu and Lin (2016)"),
            ("all" or "efull", "") => new("all eigenvalues", $"{Law} the estimated eigenvalues of UΓ"),
            ("pall", "") => new("all eigenvalues, penalized", $"{Law} the eigenvalues of UΓ, shrunk halfway to their mean {Penalized}"),
            ("ehalf", "") => OfStem("eba2"),
            ("eba", not "") => new($"eigenvalues in {number} blocks", $"{Law} the eigenvalues of UΓ, averaged in up to {number} consecutive blocks {Blocks}"),
            ("peba", not "") => new($"{number} blocks, penalized", $"{Law} the eigenvalues of UΓ, averaged in up to {number} consecutive blocks and shrunk halfway to their mean {Penalized}"),
            ("jenks", not "") => new($"{number} natural blocks", $"{Law} the eigenvalues of UΓ, averaged in the {number} most homogeneous blocks {Blocks}"),
            ("pols", not "") => new("damped line through eigenvalues", $"{Law} a least-squares line through the eigenvalues of UΓ, its slope divided by {number} {Penalized}"),
            ("cuts", not "") => new("blocks at the given ranks", $"{Law} the eigenvalues of UΓ, averaged in blocks that start at ranks {Show.List(("1" + number).Split(':'))}"),
            ("oracle", "") => new("the given weights", $"{Law} given"),
            ("browne", "") => new("Browne's residual test", "the residual-based test of Browne (1984)"),
            _ => null,
        };
    }
}
