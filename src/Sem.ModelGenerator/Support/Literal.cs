using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace SemFunctional.Generator;

/// <summary>Values as C# source, whatever the compiler's culture.</summary>
internal static class Literal
{
    public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

    /// <summary>The fewest of 15 or 17 digits that give the value back. "R" does not promise that on .NET Framework.</summary>
    public static string Digits(double value)
    {
        var brief = (value + 0.0).ToString("G15", CultureInfo.InvariantCulture);
        return double.TryParse(brief, NumberStyles.Float, CultureInfo.InvariantCulture, out var back) && back == value
            ? brief
            : value.ToString("G17", CultureInfo.InvariantCulture);
    }

    public static string Of(double value) => value switch
    {
        double.NaN => "double.NaN",
        double.PositiveInfinity => "double.PositiveInfinity",
        double.NegativeInfinity => "double.NegativeInfinity",
        _ => Digits(value) is var digits && digits.IndexOfAny(['.', 'E']) < 0 ? digits + ".0" : Digits(value),
    };

    public static string Of(string? text) => text is null ? "null" : SymbolDisplay.FormatLiteral(text, quote: true);

    public static string Of(bool value) => value ? "true" : "false";

    public static string List<T>(IEnumerable<T> items) => $"[{string.Join(", ", items)}]";

    public static string Identifier(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;
}
