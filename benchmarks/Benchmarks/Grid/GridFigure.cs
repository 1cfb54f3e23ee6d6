using System.Text;

namespace Benchmarks.Grid;

/// <summary>A strip of dots for each test, one for each cell, on a square-root scale.</summary>
internal static class GridFigure
{
    private const double Left = 180, Width = 560, Top = 44, StripHeight = 64;

    public static string Draw(params (string Name, double[] Rates)[] tests)
    {
        var bottom = Top + (tests.Length * StripHeight);
        var svg = new StringBuilder();
        void Line(FormattableString text) => svg.Append(FormattableString.Invariant(text)).Append('\n');

        Line($"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 780 {bottom + 52}" font-family="sans-serif" font-size="13" fill="#222" role="img">""");
        Line($"<title>How often each test rejects a true model, in each cell of the grid</title>");
        Line($"""<rect width="100%" height="100%" fill="white"/>""");
        Line($"""<rect x="{X(0.025):F1}" y="{Top - 8}" width="{X(0.075) - X(0.025):F1}" height="{bottom - Top + 8}" fill="#dcefe0"/>""");
        Line($"""<text x="{X(0.047):F1}" y="{Top - 16}" text-anchor="middle">2.5% to 7.5%</text>""");
        foreach (var tick in new[] { 0, 0.01, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1 })
        {
            Line($"""<path d="M{X(tick):F1} {Top - 8}V{bottom}" stroke="{(tick == 0.05 ? "#2b7a3d" : "#ddd")}"/>""");
            Line($"""<text x="{X(tick):F1}" y="{bottom + 18}" text-anchor="middle">{100 * tick:F0}%</text>""");
        }

        Line($"""<text x="{Left + (Width / 2)}" y="{bottom + 42}" text-anchor="middle">Samples in which a true model is rejected at the 5% level</text>""");
        foreach (var (row, (name, rates)) in tests.Index())
        {
            var middle = Top + ((row + 0.5) * StripHeight);
            Line($"""<text x="{Left - 14}" y="{middle - 2}" text-anchor="end" font-weight="bold">{name}</text>""");
            Line($"""<text x="{Left - 14}" y="{middle + 15}" text-anchor="end" fill="#555">{rates.Count(IsNear)} of {rates.Length} in the band</text>""");
            foreach (var (cell, rate) in rates.Index())
            {
                // Multiples of the golden ratio spread the dots evenly, and the same way each time.
                var height = middle + (46 * ((cell * 0.618034 % 1) - 0.5));
                Line($"""<circle cx="{X(rate):F1}" cy="{height:F1}" r="2.6" fill="{(IsNear(rate) ? "#1f5fa8" : "#c8501e")}" opacity=".65"/>""");
            }
        }

        return svg.Append("</svg>\n").ToString();
    }

    private static bool IsNear(double rate) => rate is >= 0.025 and <= 0.075;

    private static double X(double rate) => Left + (Width * Math.Sqrt(rate));
}
