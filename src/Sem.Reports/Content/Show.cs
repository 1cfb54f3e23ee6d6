using System.Globalization;

namespace SemFunctional.Reports;

/// <summary>Numbers and lists as reports print them, the same in every locale. What is undefined is blank.</summary>
internal static class Show
{
    /// <summary>Three decimals, for what has no unit.</summary>
    public static string Fixed(double? value, string pattern = "F3") => value switch
    {
        null or double.NaN => "",
        double.PositiveInfinity => "Inf",
        double.NegativeInfinity => "-Inf",
        { } large when Math.Abs(large) >= 1e9 => Format(large, "0.000e+00"),
        { } number => Format(number, pattern) is var text && text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-'),
    };

    /// <summary>Three decimals, or an exponent where the data's units would hide the digits.</summary>
    public static string Number(double? value) => Math.Abs(value ?? 0) switch
    {
        (>= 1e6 and < double.PositiveInfinity) or (> 0 and < 0.001) => Format(value!.Value, "0.00e+00"),
        >= 1e4 => Fixed(value, "F0"),
        >= 1e3 => Fixed(value, "F2"),
        _ => Fixed(value),
    };

    /// <summary>A limit of an interval, which needs no exponent just because it falls near zero.</summary>
    public static string Limit(double value, Uncertainty estimate) => estimate.StandardError >= 0.001 && Math.Abs(value) < 1 ? Fixed(value) : Number(value);

    /// <summary>Two decimals, for figures.</summary>
    public static string Brief(double value) => Math.Abs(value) switch
    {
        >= 1e5 or (> 0 and < 0.001) => Format(value, "0.0e0"),
        >= 100 => Fixed(value, "F0"),
        > 0 and < 0.01 => Fixed(value),
        _ => Fixed(value, "F2"),
    };

    /// <summary>As journals print it. The JSON has the exact value.</summary>
    public static string PValue(double? value) => value switch
    {
        < 0.001 => $"<{Letters.Tie}.001",
        _ => Fixed(value, "F4"),
    };

    /// <summary>A share of bootstrap draws, which cannot resolve less than one draw.</summary>
    public static string PValue(double value, int draws) => value == 0 ? $"<{Letters.Tie}1/{Whole(draws)}" : PValue(value);

    /// <summary>As in <c>p = 0.2573</c> or <c>p &lt; 1/1000</c>.</summary>
    public static string Equation(string name, string value) =>
        value.StartsWith('<') ? $"{name}{Letters.Tie}{value}" : $"{name}{Letters.Tie}={Letters.Tie}{value}";

    public static string Intervals(BootstrapInterval kind) => kind switch
    {
        BootstrapInterval.Percentile => "percentile",
        BootstrapInterval.BiasCorrected => "bias-corrected",
        _ => "BCa",
    };

    public static string Percent(double share, string pattern = "F1") => Fixed(100 * share, pattern) + "%";

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long count, string one, string? many = null) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {(count == 1 ? one : many ?? one + "s")}";

    public static string Degrees(int count) => Count(count, "degree") + " of freedom";

    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [.. { Length: > 0 } first, var last] => $"{string.Join(", ", first)} and {last}",
        var few => string.Concat(few),
    };

    private static string Format(double value, string pattern) => value.ToString(pattern, CultureInfo.InvariantCulture);
}
