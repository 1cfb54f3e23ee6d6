using System.Globalization;

namespace SemFunctional.Reports;

/// <summary>Maps data to a frame on the page, and draws the frame.</summary>
internal sealed record Axes(Box Frame, double Left, double Right, double Low, double High)
{
    public Point At(double x, double y) =>
        new(Frame.Left + (Frame.Width * (x - Left) / (Right - Left)), Frame.Bottom - (Frame.Height * (y - Low) / (High - Low)));

    public void Draw(Markup drawing, string xTitle, string yTitle, double leastXStep = 0)
    {
        foreach (var y in Ticks(Low, High, 0))
        {
            drawing.Line([At(Left, y), At(Right, y)], Ink.Faint);
            drawing.Text(At(Left, y) - new Point(6, 0), Label(y), "end", Ink.Grey, 11);
        }

        foreach (var x in Ticks(Left, Right, leastXStep))
        {
            drawing.Line([At(x, Low), At(x, Low) + new Point(0, 4)], Ink.Grey);
            drawing.Text(At(x, Low) + new Point(0, 13), Label(x), colour: Ink.Grey, size: 11);
        }

        drawing.Line([At(Left, High), At(Left, Low), At(Right, Low)], Ink.Grey);
        drawing.Text(new(Frame.Centre.X, Frame.Bottom + 31), xTitle);
        drawing.Add($"<text transform='translate({Frame.Left - 40} {Frame.Centre.Y}) rotate(-90)' text-anchor='middle'>{yTitle}</text>");
    }

    private static string Label(double value) =>
        (value + 0.0).ToString(Math.Abs(value) is >= 1e5 or (> 0 and < 0.001) ? "0.#e0" : "0.####", CultureInfo.InvariantCulture);

    /// <summary>At most eight multiples of 1, 2 or 5 times a power of ten.</summary>
    private static IEnumerable<double> Ticks(double low, double high, double leastStep)
    {
        var rough = Math.Max((high - low) / 7, leastStep);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * (rough / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        return Enumerable.Range((int)Math.Ceiling(low / step), 8).Select(multiple => multiple * step).Where(tick => tick <= high + (step * 1e-9));
    }
}
