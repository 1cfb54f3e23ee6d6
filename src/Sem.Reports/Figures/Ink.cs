namespace SemFunctional.Reports;

/// <summary>The colours and lettering that all figures share.</summary>
internal static class Ink
{
    public const string Dark = "#1c2430";
    public const string Grey = "#66717f";
    public const string Faint = "#e2e6eb";
    public const string Blue = "#0b5fa5";
    public const string PaleBlue = "#e9f2fa";
    public const string Orange = "#b85c00";

    /// <summary>An upper estimate of the width in a sans-serif font: the reader's fonts cannot be measured.</summary>
    public static double TextWidth(string text, double size = 12) =>
        size * ((0.57 * Letters.Width(Letters.Printable(text))) + (0.14 * text.Count(char.IsUpper)) + (0.27 * text.Count(letter => letter is 'm' or 'w' or 'M' or 'W')));

    /// <summary>Writes text that is centred in height on a point.</summary>
    public static void Text(this Markup drawing, Point at, string text, string anchor = "middle", string colour = Dark, double size = 12, bool bold = false) =>
        drawing.Add($"<text x='{at.X}' y='{at.Y + (0.35 * size)}' text-anchor='{anchor}' fill='{colour}' font-size='{size}' font-weight='{(bold ? "bold" : "normal")}'>{text}</text>");

    public static void Line(this Markup drawing, IEnumerable<Point> points, string colour, double width = 1, string dashes = "none")
    {
        var list = string.Join(' ', points.Select(point => $"{Show.Fixed(point.X, "0.#")},{Show.Fixed(point.Y, "0.#")}"));
        drawing.Add($"<polyline points='{list}' fill='none' stroke='{colour}' stroke-width='{width}' stroke-dasharray='{dashes}' stroke-linejoin='round'/>");
    }
}
