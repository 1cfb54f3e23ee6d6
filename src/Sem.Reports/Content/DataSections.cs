namespace SemFunctional.Reports;

/// <summary>What the data look like, and what the model leaves of them.</summary>
internal static class DataSections
{
    private const int LargestMatrix = 30;
    private const int MostPairs = 20;
    private const int MostPatterns = 10;
    private const double LargeResidual = 0.1;

    public static void AddNormality(Document document, FitParts parts)
    {
        var fit = parts.Fit;
        if (parts.Normality.Count == 0)
        {
            return;
        }

        document.Heading("Normality");
        var tests = document.Table(Column.Words("Mardia's"), Column.Number("Value"), Column.Words("Test"), Column.Number("p"));
        foreach (var group in parts.Normality)
        {
            Setting.CaptionGroup(tests, fit, group.Group);
            tests.Add("skewness", Show.Fixed(group.MardiaSkewness), $"chi-square {Show.Fixed(group.SkewnessStatistic, "F2")} on {Show.Whole(group.SkewnessDegreesOfFreedom)} df", Show.PValue(group.SkewnessPValue));
            tests.Add("kurtosis", Show.Fixed(group.MardiaKurtosis), $"z = {Show.Fixed(group.KurtosisZ, "F2")} against {Show.Fixed(group.NormalKurtosis, "F0")}", Show.PValue(group.KurtosisPValue));
        }

        var shapes = document.Table(Column.Words("Variable"), Column.Number("Skewness"), Column.Number("Excess kurtosis"));
        foreach (var group in parts.Normality)
        {
            Setting.CaptionGroup(shapes, fit, group.Group);
            foreach (var shape in group.Variables)
            {
                shapes.Add(shape.Variable, Show.Fixed(shape.Skewness), Show.Fixed(shape.Kurtosis));
            }
        }

        document.Note("Normal data have skewness and excess kurtosis 0. Heavy tails make the usual chi-square test reject true models too often, which is what the robust tests correct.");
    }

    public static void AddMissingness(Document document, SemFit fit)
    {
        foreach (var (index, group) in fit.Missingness.Index())
        {
            document.Heading(Setting.InGroup("Missing values", fit, index + 1));
            var rows = group.Patterns.Sum(pattern => pattern.Rows);
            var listed = document.IsFull ? 5 * MostPatterns : MostPatterns;
            var table = document.Table(Column.Words("Missing"), Column.Number("Rows"), Column.Number("Share"));
            foreach (var pattern in group.Patterns.Take(listed))
            {
                Row(pattern.Missing.Count == 0 ? "nothing" : string.Join(", ", pattern.Missing), pattern.Rows);
            }

            if (group.Patterns.Count > listed)
            {
                Row(Show.Count(group.Patterns.Count - listed, "rarer pattern"), group.Patterns.Skip(listed).Sum(pattern => pattern.Rows));
            }

            if (document.IsFull && fit.Variables.Count <= LargestMatrix)
            {
                AddTriangle(document, fit.Variables, group.Coverage, withDiagonal: true);
            }

            var lowest = Pairs(group.Coverage).MinBy(pair => pair.Value);
            document.Note("Coverage is the share of rows that have both variables of a pair."
                + (lowest is null ? "" : $" The lowest is {Show.Fixed(lowest.Value)}, for {Name(fit, lowest)}."));

            void Row(string name, int count) => table.Add(name, Show.Whole(count), Show.Percent((double)count / rows));
        }
    }

    public static void AddResiduals(Document document, FitParts parts, bool inFull)
    {
        var fit = parts.Fit;
        foreach (var group in parts.Moments)
        {
            document.Heading(Setting.InGroup("Residual correlations", fit, group.Group));
            var residuals = group.ResidualCorrelations;
            var pairs = Pairs(residuals).Where(pair => !double.IsNaN(pair.Value)).OrderByDescending(pair => Math.Abs(pair.Value)).ToArray();
            var isMatrix = inFull || fit.Variables.Count <= LargestMatrix;
            if (isMatrix)
            {
                AddTriangle(document, fit.Variables, residuals, withDiagonal: false, Shade);
            }
            else
            {
                var table = document.Table(Column.Words("Pair"), Column.Number("Residual"));
                Array.ForEach(pairs[..Math.Min(MostPairs, pairs.Length)], pair => table.Add(Name(fit, pair), Show.Fixed(pair.Value)));
            }

            var largest = pairs is [var first, ..] ? $" The largest is {Show.Fixed(first.Value)}, for {Name(fit, first)}." : "";
            document.Note(
                $"The sample's correlations less the model's{(isMatrix ? "" : $"; only the {MostPairs} largest are listed")}.{largest} "
                + $"Of {Show.Count(pairs.Length, "pair")}, {Show.Whole(pairs.Count(pair => Math.Abs(pair.Value) > LargeResidual))} exceeded 0.1 in size."
                + (document.IsFull && isMatrix ? " The shade deepens at 0.05, 0.1 and 0.2: blue where the model explains too little of a correlation, and orange where too much." : ""));
        }
    }

    private static int Shade(double residual) =>
        (residual < 0 ? -1 : 1) * Math.Abs(residual) switch { > 2 * LargeResidual => 3, > LargeResidual => 2, > LargeResidual / 2 => 1, _ => 0 };

    private static IEnumerable<Pair> Pairs(IReadOnlyList<IReadOnlyList<double>> matrix) =>
        matrix.SelectMany((row, i) => row.Take(i).Select((value, j) => new Pair(j, i, value)));

    private static string Name(SemFit fit, Pair pair) => $"{fit.Variables[pair.First]} and {fit.Variables[pair.Second]}";

    /// <summary>A lower triangle, in strips of as many columns as a page holds.</summary>
    private static void AddTriangle(Document document, IReadOnlyList<string> names, IReadOnlyList<IReadOnlyList<double>> matrix, bool withDiagonal, Func<double, int>? shade = null)
    {
        var skip = withDiagonal ? 0 : 1;
        foreach (var strip in Enumerable.Range(0, names.Count - skip).Chunk(document.IsFull ? 12 : 8))
        {
            var table = document.Table([Column.Words(""), .. strip.Select(j => Column.Number(names[j]))]);
            for (var i = strip[0] + skip; i < names.Count; i++)
            {
                table.Rows.Add(new(
                    [names[i], .. strip.Select(j => j + skip <= i ? Show.Fixed(matrix[i][j]) : "")],
                    RowKind.Plain,
                    shade is null ? null : [0, .. strip.Select(j => j + skip <= i ? shade(matrix[i][j]) : 0)]));
            }
        }
    }

    private sealed record Pair(int First, int Second, double Value);
}
