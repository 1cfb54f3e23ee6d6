using System.Globalization;

namespace SemFunctional.Files;

/// <summary>A worksheet, and how to read its rows from the first.</summary>
internal sealed record Sheet(string Name, bool IsVisible, Func<IRowSource> Open);

/// <summary>Chooses the sheet of a workbook that holds the data.</summary>
internal static class SheetChoice
{
    /// <summary>Hands the rows of the chosen sheet to a reader, with a warning where another sheet could have been meant.</summary>
    public static SemData Read(List<Sheet> sheets, DataFileOptions options, Func<IRowSource, CellRules, string?, SemData> read)
    {
        if (sheets.Count == 0)
        {
            throw FileErrors.Damaged("it lists no sheet");
        }

        var rules = new CellRules(options, "row");
        var (sheet, note) = options.Sheet is null ? FindData(sheets, rules) : (Named(sheets, options.Sheet), null);
        return Using(sheet, rows => read(rows, rules, note));
    }

    private static T Using<T>(Sheet sheet, Func<IRowSource, T> read)
    {
        var rows = sheet.Open();
        using (rows as IDisposable)
        {
            return read(rows);
        }
    }

    private static string Names(IEnumerable<Sheet> sheets) => Core.Text.List(sheets.Select(sheet => CellText.Quote(sheet.Name)));

    private static Sheet Named(List<Sheet> sheets, string name) =>
        sheets.Find(sheet => sheet.Name.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? sheets.ElementAtOrDefault(number - 1) : null)
        ?? throw new SemDataException($"The workbook has no sheet {CellText.Quote(name)}. Its sheets are {Names(sheets)}.");

    // Notes, or a codebook with a few numbers, often come before the data.
    private static (Sheet Sheet, string? Note) FindData(List<Sheet> sheets, CellRules rules)
    {
        var visible = sheets.Exists(sheet => sheet.IsVisible) ? sheets.FindAll(sheet => sheet.IsVisible) : sheets;
        if (visible.Count == 1)
        {
            return (visible[0], null);
        }

        var tables = visible
            .Select(sheet => (Sheet: sheet, Numbers: Using(sheet, rows => CountFirstNumbers(rows, rules))))
            .Where(table => table.Numbers > 0)
            .ToList();
        if (tables.Count == 0)
        {
            throw new SemDataException($"None of the sheets {Names(visible)} starts with a table of numbers. Choose one with {Core.Term.Sheet}.");
        }

        var most = tables.Max(table => table.Numbers);
        var chosen = tables.First(table => 4 * table.Numbers >= most).Sheet;
        var names = Names(tables.Select(table => table.Sheet));
        var note = $"The sheets {names} hold numbers. {CellText.Quote(chosen.Name)} was read; {Core.Term.Sheet} chooses another.";
        return (chosen, tables.Count == 1 ? null : note);
    }

    private static int CountFirstNumbers(IRowSource rows, CellRules rules)
    {
        var counts = new RowSample(rows).Body.ConvertAll(row => row.CountOf(CellKind.Number, rules));
        return 2 * counts.Count(count => count > 0) > counts.Count ? counts.Sum() : 0;
    }
}
