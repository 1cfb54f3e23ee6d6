namespace Benchmarks.Grid;

/// <summary>Runs the grid, prints the figures of docs/which-test.md, and writes studies/grid/errors.csv and the figure.</summary>
internal static class GridSummary
{
    private static readonly string[] Parts = ["choose", "confirm"];

    public static void Errors()
    {
        var cells = Parts.SelectMany(GridCell.Run).ToArray();
        var selector = Parts.SelectMany(GridCell.RunSelector).ToDictionary(cell => (cell.Part, cell.Label), cell => cell.Rate("selector"));
        double? Rate(GridCell cell, string role) => role == "selector" ? selector.GetValueOrDefault((cell.Part, cell.Label)) : cell.Rate(role);
        double[] Rates(IEnumerable<GridCell> some, string role) => [.. some.Select(cell => Rate(cell, role)).OfType<double>()];
        string[] roles = [.. GridCell.Roles, "selector"];

        foreach (var (name, some) in Parts.Select(part => (part, cells.Where(cell => cell.Part == part))).Append(("all", cells)))
        {
            foreach (var role in roles)
            {
                var rates = Rates(some, role);
                Console.WriteLine($"{name}, {role}: {rates.Length} cells, {rates.Count(rate => rate is >= 0.025 and <= 0.075)} within .025 to .075, "
                    + $"{rates.Count(rate => rate is >= 0.035 and <= 0.065)} within .035 to .065, {rates.Count(rate => rate > 0.09)} above .09, from {rates.Min():F3} to {rates.Max():F3}");
            }
        }

        foreach (var cell in cells.Where(cell => cell.Rate("recommended") is not (>= 0.035 and <= 0.065)))
        {
            Console.WriteLine($"Outside .035 to .065: {cell.Part}/{cell.Label}: {cell.Rate("recommended"):F3}");
        }

        File.WriteAllLines(Bench.InRepository("studies/grid/errors.csv"),
        [
            $"part,study,distribution,n,df,samples,{string.Join(',', roles)}",
            .. cells.Select(cell => $"{cell.Part},{cell.Study},{cell.Cell.Distribution},{cell.Cell.GroupSizes[0]},{cell.Result.DegreesOfFreedom},"
                + $"{cell.Cell.Rejection("recommended").Count},{string.Join(',', roles.Select(role => $"{Rate(cell, role):F3}"))}"),
        ]);
        File.WriteAllText(Bench.InRepository("docs/images/errors.svg"), GridFigure.Draw(
            ("Usual chi-square", Rates(cells, "usual")),
            ("lavaan's robust default", Rates(cells, "lavaan")),
            ("Bootstrap selector", Rates(cells, "selector")),
            ("Recommended", Rates(cells, "recommended"))));
    }

    /// <summary>A study NAME.KIND in power/ takes its critical values from NAME in choose/.</summary>
    public static void Power()
    {
        var underNull = GridCell.Run("choose").ToDictionary(cell => cell.Label);
        var cells = GridCell.Run("power").Select(cell =>
        {
            var calibration = underNull[(cell with { Study = cell.Study.Split('.')[0] }).Label].Cell;
            var powers = GridCell.Roles.Where(role => cell.Test(role) is not null).ToDictionary(role => role, role => cell.Cell.SizeAdjustedPower(cell.Test(role)!, calibration).Value);
            return (Kind: cell.Study.Split('.')[1], cell.Label, Powers: powers);
        }).ToArray();

        foreach (var (_, label, powers) in cells)
        {
            Console.WriteLine($"{label}: {string.Join(", ", powers.Select(power => $"{power.Key} {power.Value:F3}"))}");
        }

        foreach (var kind in cells.GroupBy(cell => cell.Kind))
        {
            var means = GridCell.Roles.Where(role => kind.All(cell => cell.Powers.ContainsKey(role))).Select(role => $"{role} {kind.Average(cell => cell.Powers[role]):F3}");
            var best = kind.Average(cell => cell.Powers.Where(power => power.Key != "recommended").Max(power => power.Value));
            Console.WriteLine($"Mean of {kind.Count()} cells, {kind.Key}: {string.Join(", ", means)}; each cell's best rival {best:F3}");
        }
    }
}
