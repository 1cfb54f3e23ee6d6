using System.IO.Compression;
using System.Text;

namespace FileTests;

/// <summary>Writes small workbooks. Style 1 is a built-in date, style 2 a custom one, and style 3 a number with a unit.</summary>
internal static class Xlsx
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Rows of numbers, inline strings, gaps, and raw cells that start with their attributes.</summary>
    public static string Rows(params object?[][] rows) => string.Concat(rows.Select((row, index) =>
        $"<row r='{index + 1}'>{string.Concat(row.Select((value, column) => Cell($"{(char)('A' + column)}{index + 1}", value)))}</row>"));

    public static byte[] Of(params string[] sheets) => Zip(Parts(sheets));

    public static Dictionary<string, byte[]> Parts(params string[] sheets)
    {
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        var parts = numbers.ToDictionary(n => $"xl/sheet{n}.xml", n => $"<worksheet {Main}><sheetData>{sheets[n - 1]}</sheetData></worksheet>");
        parts["_rels/.rels"] = Links([Link("officeDocument", "xl/workbook.xml")]);
        parts["xl/_rels/workbook.xml.rels"] =
            Links([.. numbers.Select(n => Link("worksheet", $"sheet{n}.xml")), Link("sharedStrings", "/xl/strings.xml"), Link("styles", "styles.xml")]);
        parts["xl/workbook.xml"] =
            $"<workbook {Main} xmlns:r='{Office}'><sheets>{string.Concat(numbers.Select(n => $"<sheet name='Wave {n}' r:id='sheet{n}.xml'/>"))}</sheets></workbook>";
        parts["xl/strings.xml"] = $"<sst {Main}><si><t/></si><si><r><t>Nor</t></r><r><t>th</t></r><rPh><t>ノース</t></rPh></si></sst>";
        parts["xl/styles.xml"] = $"<styleSheet {Main}><numFmts><numFmt numFmtId='164' formatCode='dd/mm/yyyy'/>"
            + "<numFmt numFmtId='165' formatCode='[Red]0.0 \"ms\"'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
            + "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs></styleSheet>";
        return parts.ToDictionary(part => part.Key, part => Encoding.UTF8.GetBytes(part.Value));
    }

    public static byte[] Zip(Dictionary<string, byte[]> parts, CompressionLevel level = CompressionLevel.Optimal)
    {
        var output = new MemoryStream();
        using (var archive = new ZipArchive(output, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in parts)
            {
                var entry = archive.CreateEntry(name, level);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return output.ToArray();
    }

    private static string Link(string type, string target) => $"<Relationship Id='{target}' Type='{Office}/{type}' Target='{target}'/>";

    private static string Links(string[] links) => $"<Relationships>{string.Concat(links)}</Relationships>";

    private static string Cell(string address, object? value) => value switch
    {
        null => "",
        string raw when raw.Contains('>') => $"<c r='{address}' {raw}</c>",
        string text => $"<c r='{address}' t='inlineStr'><is><t>{text}</t></is></c>",
        _ => FormattableString.Invariant($"<c r='{address}'><v>{value}</v></c>"),
    };
}
