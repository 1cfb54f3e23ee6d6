namespace SemFunctional.Files;

/// <summary>What a row or a column beside a matrix holds.</summary>
internal enum Statistic
{
    Means,
    Deviations,
    Variances,

    /// <summary>Both in one cell, as under M (SD).</summary>
    MeansAndDeviations,

    /// <summary>Something that no fit uses, such as reliabilities.</summary>
    Other,
}

internal static class Statistics
{
    /// <summary>The statistic that a label names, whatever its case, spaces and punctuation.</summary>
    public static Statistic? Named(string label) => string.Concat(label.Where(char.IsLetterOrDigit)).ToLowerInvariant() switch
    {
        "m" or "mean" or "means" or "average" or "μ" or "mw" or "mittelwert" or "moyenne" or "media" or "média" => Statistic.Means,
        "sd" or "sds" or "s" or "σ" or "std" or "stdev" or "stddev" or "stddevs" or "stdv" or "sdev" or "stddeviation" or "stdeviation"
            or "standarddev" or "standarddeviation" or "standarddeviations" or "standardabweichung" or "écarttype" or "dt" or "dp" => Statistic.Deviations,
        "variance" or "variances" => Statistic.Variances,
        "msd" or "meansd" or "meanssds" => Statistic.MeansAndDeviations,
        "n" or "α" or "alpha" or "cronbachsα" or "cronbachα" or "cronbachsalpha" or "cronbachalpha" or "ω" or "omega" or "mcdonaldsω"
            or "reliability" or "reliabilities" or "cr" or "ave" or "icc" or "skew" or "skewness" or "kurt" or "kurtosis" or "min" or "max"
            or "minimum" or "maximum" or "range" or "median" or "mdn" or "se" or "items" or "p" or "pvalue" or "sig" or "sig1tailed"
            or "sig2tailed" or "df" => Statistic.Other,
        _ => null,
    };
}
