namespace SemFunctional.Reports;

/// <summary>The scaled tests of lavaan and Mplus, in words.</summary>
internal static class ScaledNames
{
    /// <summary>lavaan's name.</summary>
    public static string Key(ScaledTest test) => test switch
    {
        ScaledTest.SatorraBentler => "satorra.bentler",
        ScaledTest.ScaledAndShifted => "scaled.shifted",
        ScaledTest.MeanAndVariance => "mean.var.adjusted",
        ScaledTest.YuanBentler => "yuan.bentler",
        _ => "yuan.bentler.mplus",
    };

    public static string Of(SemHypothesis hypothesis, ScaledStatistic scaled) => (hypothesis, scaled.Test) switch
    {
        (NestedComparison, ScaledTest.ScaledAndShifted) => "Satorra (2000) scaled and shifted difference",
        (NestedComparison, _) => "Satorra-Bentler (2001) scaled difference",
        (_, ScaledTest.SatorraBentler) => "Satorra-Bentler scaled",
        (_, ScaledTest.ScaledAndShifted) => "scaled and shifted",
        (_, ScaledTest.MeanAndVariance) => "mean- and variance-adjusted",
        (_, ScaledTest.YuanBentler) => "Yuan-Bentler scaled",
        _ => "Yuan-Bentler (Mplus) scaled",
    };

    public static string Degrees(ScaledStatistic scaled) => Show.Fixed(scaled.DegreesOfFreedom, double.IsInteger(scaled.DegreesOfFreedom) ? "F0" : "F2");

    public static string Factors(ScaledStatistic scaled) =>
        $"scaling factor {Show.Fixed(scaled.ScalingFactor)}" + (scaled.Test == ScaledTest.ScaledAndShifted ? $", shift {Show.Fixed(scaled.Shift)}" : "");

    /// <summary>The sentence that papers have.</summary>
    public static string Sentence(SemHypothesis hypothesis, ScaledStatistic scaled) =>
        $"The {Of(hypothesis, scaled)} statistic was χ²({Degrees(scaled)}) = {Show.Fixed(scaled.Statistic, "F2")}, "
        + $"{Show.Equation("p", Show.PValue(scaled.PValue))} ({Factors(scaled)}).";
}
