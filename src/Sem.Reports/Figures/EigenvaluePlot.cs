namespace SemFunctional.Reports;

/// <summary>The eigenvalues of UΓ by rank, with the weights that the tests put in their place.</summary>
internal static class EigenvaluePlot
{
    private const int MostDots = 300;
    private const double LegendLeft = 590;

    private static readonly (string Colour, string Dashes)[] Styles = [(Ink.Blue, "none"), (Ink.Orange, "7 3"), ("#00795c", "2 3"), ("#8e4a9e", "9 3 2 3")];

    public static Gallery Draw(Report report, string prefix = "")
    {
        var eigenvalues = report.Eigenvalues;
        var tests = BlockTests(report);
        double[] values = [0, 1, .. eigenvalues, .. tests.SelectMany(test => test.Weights)];
        var axes = new Axes(new(60, 14, LegendLeft - 20, 264), 0.5, eigenvalues.Count + 0.5, values.Min() * 1.05, values.Max() * 1.05);
        var drawing = new Markup();
        axes.Draw(drawing, "Rank", "Eigenvalue of UΓ", leastXStep: 1);
        drawing.Line([axes.At(axes.Left, 1), axes.At(axes.Right, 1)], Ink.Grey);
        foreach (var (k, test) in tests.Index().Reverse())
        {
            var (colour, dashes) = Styles[k];
            drawing.Line(Steps(axes, test.Weights), colour, 2, dashes);
            AddKey(drawing, k + 1, Letters.Shorten(test.Method.Name, 20), colour, 2, dashes);
        }

        AddKey(drawing, tests.Length + 1, "1, as std assumes", Ink.Grey, 1, "none");
        AddEigenvalues(drawing, axes, eigenvalues);
        var caption = "The eigenvalues of UΓ, largest first. Each line shows the weights that a test uses in their place; a level stretch is one block. "
            + "Sampling alone spreads the estimated eigenvalues, which is why tests average or shrink them."
            + (tests.Any(test => test.Method.Name.Contains("_ug", StringComparison.OrdinalIgnoreCase)) ? " Tests with _ug start from slightly different eigenvalues, those of the unbiased Γ." : "");
        return new([new(prefix + "eigenvalues", "Eigenvalues of UΓ and their blocks", new(0, 0, LegendLeft + 180, 308), drawing)], caption);
    }

    /// <summary>The recommended test, then the candidates, then the others, without those whose line is there already.</summary>
    private static TestResult[] BlockTests(Report report)
    {
        List<TestResult> tests = [];
        TestResult[] all = [.. report.Recommended is var (leading, _) ? new[] { leading } : [], .. report.Bootstrap?.Candidates.Select(candidate => candidate.Test) ?? [], .. report.Results];
        foreach (var test in all.Where(test => test.Weights.Any(weight => weight != 1)))
        {
            if (!tests.Select(shown => shown.Weights).Append(report.Eigenvalues).Any(test.Weights.SequenceEqual))
            {
                tests.Add(test);
            }
        }

        return [.. tests.Take(Styles.Length)];
    }

    private static IEnumerable<Point> Steps(Axes axes, IReadOnlyList<double> weights)
    {
        for (var j = 0; j < weights.Count; j++)
        {
            if (j == 0 || weights[j] != weights[j - 1])
            {
                yield return axes.At(j + 0.5, weights[j]);
            }

            if (j == weights.Count - 1 || weights[j] != weights[j + 1])
            {
                yield return axes.At(j + 1.5, weights[j]);
            }
        }
    }

    private static void AddEigenvalues(Markup drawing, Axes axes, IReadOnlyList<double> eigenvalues)
    {
        var points = eigenvalues.Select((value, j) => axes.At(j + 1, value));
        if (eigenvalues.Count > MostDots)
        {
            drawing.Line(points, Ink.Dark, 2.5);
            AddKey(drawing, 0, "eigenvalues", Ink.Dark, 2.5, "none");
            return;
        }

        foreach (var point in points.Append(Key(0) + new Point(14, 0)))
        {
            drawing.Add($"<circle cx='{point.X}' cy='{point.Y}' r='{(eigenvalues.Count > 80 ? 1.6 : 3)}'/>");
        }

        drawing.Text(Key(0) + new Point(36, 0), "eigenvalues", "start");
    }

    private static Point Key(int row) => new(LegendLeft, 24 + (20 * row));

    private static void AddKey(Markup drawing, int row, string name, string colour, double width, string dashes)
    {
        drawing.Line([Key(row), Key(row) + new Point(28, 0)], colour, width, dashes);
        drawing.Text(Key(row) + new Point(36, 0), name, "start");
    }
}
