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

    /// <inheritdoc cref="SheetChoice.Read"/>
    public static SemData Read(Stream stream, DataFileOptions options, Func<IRowSource, CellRules, string?, SemData> read)
    {
        try
        {
            using var package = new WorkbookPackage(stream);
            return SheetChoice.Read(new Workbook(package).sheets, options, read);
        }
        catch (XmlException error)
        {
            throw FileErrors.Damaged("its XML is malformed", error);
        }
    }

    private void ReadSheetList(string path, ILookup<string, WorkbookPackage.Link> worksheets)
    {
        using var xml = package.Open(path);
        var paths = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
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
                if (element.LocalName == "id" && worksheets[element.Value].FirstOrDefault() is { } link && paths.Add(link.Path))
                {
                    sheets.Add(new Sheet(name, isVisible, () => new SheetRows(package.Open(link.Path), this)));
                }
            }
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
}
