namespace SemFunctional.Files;

/// <summary>Labels of the rows of totals that people put below their data. Some are names too, and then the numbers decide.</summary>
internal static class FooterLabels
{
    private static readonly string[] Labels =
    [
        "total", "totals", "grand total", "sum", "mean", "means", "average", "median", "sd", "std", "stdev", "variance", "min", "max",
        "minimum", "maximum", "count", "summe", "gesamt", "mittelwert", "totaal", "totale", "moyenne",
    ];

    public static bool Starts(Row row) => CellText.IsOneOf(row[0].TrimEnd(':'), Labels);

    /// <summary>
    /// The share of a row's numbers that are what its label says of the rows above. Null where the row cannot be a case: its label is
    /// no name, or the first column holds no names.
    /// </summary>
    public static double? Agreement(Row row, ColumnSet columns, CellRules rules)
    {
        Func<RunningTotals, double[]>? statistic = row.Text(0).ToUpperInvariant() switch
        {
            "MIN" or "MINIMUM" => totals => [totals.Least],
            "MAX" or "MAXIMUM" => totals => [totals.Greatest],
            "SUM" => totals => [totals.Sum],
            "COUNT" => totals => [totals.Count],
            "SD" or "STD" => totals => [Math.Sqrt(totals.Squares / (totals.Count - 1)), Math.Sqrt(totals.Squares / totals.Count)],
            _ => null,
        };
        if (statistic is null || columns[0].IsMostlyNumbers || columns[0].IsEmpty)
        {
            return null;
        }

        var (numbers, agreeing) = (0, 0);
        for (var index = 1; index < columns.Count; index++)
        {
            if (row.Value(index, rules) is var value && !double.IsNaN(value) && !rules.IsMissing(value))
            {
                numbers++;
                agreeing += Array.Exists(statistic(columns[index].Totals), exact => RoundsTo(exact, value)) ? 1 : 0;
            }
        }

        return numbers == 0 ? null : (double)agreeing / numbers;
    }

    // A whole number is taken as exact, or half of all answers to an item would agree.
    private static bool RoundsTo(double exact, double shown) =>
        Math.Abs(exact - shown) <= 1e-9 * Math.Abs(shown) || Enumerable.Range(1, 9).Any(digits => Math.Abs(Math.Round(exact, digits) - shown) < 1e-12);
}
