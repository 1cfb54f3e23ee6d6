using System.Globalization;
using System.Xml;

namespace SemFunctional.Files;

/// <summary>An xlsx workbook (ECMA-376): its sheets, and the strings and date styles that their cells refer to.</summary>
internal sealed class Workbook
{
    private readonly WorkbookPackage package;
    private readonly List<Sheet> sheets = [];

    private Workbook(WorkbookPackage package)
    {
        this.package = package;
        var path = package.LinksOf("").Find(link => link.Type == "officeDocument")?.Path;
        var links = path?.EndsWith(".xml", StringComparison.OrdinalIgnoreCase) == true ? package.LinksOf(path) : [];
        if (!links.Exists(link => link.Type == "worksheet"))
        {
            throw new SemDataException("The file is a zip archive, but not an xlsx workbook. Unpack it, or save the data as xlsx or CSV.");
        }

        ReadSheetList(path!, links.Where(link => link.Type == "worksheet").ToLookup(link => link.Id));

        // Some programs link to parts that they do not write. A cell that needs an absent string is refused when it is read.
        links.RemoveAll(link => !package.Has(link.Path));
        if (links.Find(link => link.Type == "sharedStrings") is { } strings)
        {
            ReadStrings(strings.Path);
        }

        if (links.Find(link => link.Type == "styles") is { } styles)
        {
            using var xml = package.Open(styles.Path);
            DateStyles = ExcelDates.FindStyles(xml);
        }
    }

    public List<string> Strings { get; } = [];

    /// <summary>The indices of the cell styles that show a number as a date or a time.</summary>
    public HashSet<string> DateStyles { get; } = [];

    public bool CountsFrom1904 { get; private set; }

    /// <summary>Hands the rows of the chosen sheet to a reader, with a warning where another sheet could have been meant.</summary>
    public static SemData Read(Stream stream, DataFileOptions options, Func<IRowSource, CellRules, string?, SemData> read)
    {
        try
        {
            using var package = new WorkbookPackage(stream);
            var workbook = new Workbook(package);
            var rules = new CellRules(options, "row");
            var (sheet, note) = options.Sheet is null ? workbook.FindData(rules) : (workbook.Named(options.Sheet), null);
            using var xml = package.Open(sheet.Path);
            return read(new SheetRows(xml, workbook), rules, note);
        }
        catch (XmlException error)
        {
            throw FileErrors.Damaged("its XML is malformed", error);
        }
    }

    private static string Names(IEnumerable<Sheet> sheets) => Core.Text.List(sheets.Select(sheet => CellText.Quote(sheet.Name)));

    private Sheet Named(string name) =>
        sheets.Find(sheet => sheet.Name.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? sheets.ElementAtOrDefault(number - 1) : null)
        ?? throw new SemDataException($"The workbook has no sheet {CellText.Quote(name)}. Its sheets are {Names(sheets)}.");

    // Notes, or a codebook with a few numbers, often come before the data.
    private (Sheet Sheet, string? Note) FindData(CellRules rules)
    {
        var visible = sheets.Exists(sheet => sheet.IsVisible) ? sheets.FindAll(sheet => sheet.IsVisible) : sheets;
        if (visible.Count == 1)
        {
            return (visible[0], null);
        }

        var tables = visible.DistinctBy(sheet => sheet.Path)
            .Select(sheet => (Sheet: sheet, Numbers: CountFirstNumbers(sheet, rules)))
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

    private int CountFirstNumbers(Sheet sheet, CellRules rules)
    {
        using var xml = package.Open(sheet.Path);
        var counts = new RowSample(new SheetRows(xml, this)).Body.ConvertAll(row => row.CountOf(CellKind.Number, rules));
        return 2 * counts.Count(count => count > 0) > counts.Count ? counts.Sum() : 0;
    }

    private void ReadSheetList(string path, ILookup<string, WorkbookPackage.Link> worksheets)
    {
        using var xml = package.Open(path);
        foreach (var element in WorkbookPackage.Elements(xml))
        {
            CountsFrom1904 |= element.LocalName == "workbookPr" && element["date1904"] is "1" or "true";
            if (element.LocalName != "sheet")
            {
                continue;
            }

            // The link's namespace differs between the transitional and the strict format.
            var (name, isVisible) = (element["name"] ?? "", element["state"] is null or "visible");
            while (element.MoveToNextAttribute())
            {
                if (element.LocalName == "id" && worksheets[element.Value].FirstOrDefault() is { } link)
                {
                    sheets.Add(new Sheet(name, link.Path, isVisible));
                }
            }
        }

        if (sheets.Count == 0)
        {
            throw FileErrors.Damaged("it lists no sheet");
        }
    }

    private void ReadStrings(string path)
    {
        using var xml = package.Open(path);
        var bytes = 0.0;
        foreach (var item in WorkbookPackage.Elements(xml).Where(element => element.LocalName == "si"))
        {
            Strings.Add(SheetRows.ReadContent(item, out _).Text ?? "");
            bytes += 32 + (sizeof(char) * Strings[^1].Length);
            if (Strings.Count % 4096 == 0)
            {
                FileLimits.RequireMemory(bytes);
            }
        }
    }

    private sealed record Sheet(string Name, string Path, bool IsVisible);
}
