namespace SemFunctional.Reports;

/// <summary>The distribution function of each candidate's bootstrap p-values, against the uniform's diagonal.</summary>
internal static class UniformityPlot
{
    private const int PanelsInRow = 3;
    private const double PanelWidth = 272;
    private const double PanelHeight = 296;
    private const int MostSteps = 500;

    public static Gallery Draw(BootstrapResult bootstrap, string prefix = "")
    {
        var drawing = new Markup();
        var bounds = default(Box);
        foreach (var (k, candidate) in bootstrap.Candidates.Index())
        {
            var (left, top) = (k % PanelsInRow * PanelWidth, k / PanelsInRow * PanelHeight);
            var axes = new Axes(new(left + 56, top + 46, left + 256, top + 246), 0, 1, 0, 1);
            var isSelected = candidate == bootstrap.Selected;
            var colour = isSelected ? Ink.Blue : Ink.Dark;
            axes.Draw(drawing, "Bootstrap p-value", "Share of draws at or below");
            drawing.Line([axes.At(0, 0), axes.At(1, 1)], Ink.Grey, 1, "4 3");
            drawing.Line(Steps(axes, [.. candidate.BootstrapPValues.Order()]), colour, isSelected ? 2.2 : 1.5);
            var name = Letters.Shorten(candidate.Test.Method.Name, 20) + (isSelected ? " (selected)" : "");
            drawing.Text(new(axes.Frame.Centre.X, top + 14), name, colour: colour, size: 13, bold: true);
            var summary = $"distance {Show.Fixed(candidate.Distance)}, rejects {Show.Percent(TestSections.RejectionRate(candidate))} at 5%";
            drawing.Text(new(axes.Frame.Centre.X, top + 31), summary, colour: Ink.Grey, size: 11);
            bounds = bounds.Union(new(left, top, left + PanelWidth, top + PanelHeight));
        }

        return new(
            [new(prefix + "bootstrap-p-values", "Each candidate's bootstrap p-values against the uniform", bounds, drawing)],
            "Each candidate's p-values in the bootstrap draws, where the hypothesis holds. An exact test follows the dashed diagonal. "
            + "A curve above it rejects too often, and a curve below it too seldom.");
    }

    private static IEnumerable<Point> Steps(Axes axes, double[] sorted)
    {
        var steps = Math.Min(sorted.Length, MostSteps);
        var share = 0.0;
        yield return axes.At(0, 0);
        for (var step = 1; step <= steps; step++)
        {
            var count = (int)((long)step * sorted.Length / steps);
            yield return axes.At(sorted[count - 1], share);
            share = count / (double)sorted.Length;
            yield return axes.At(sorted[count - 1], share);
        }

        yield return axes.At(1, 1);
    }
}
