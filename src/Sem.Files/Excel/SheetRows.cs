using System.Globalization;
using System.Text;
using System.Xml;

namespace SemFunctional.Files;

/// <summary>Streams a worksheet's rows. Dates, error values and formulas without a stored result become text, never numbers or gaps.</summary>
internal sealed class SheetRows(XmlReader xml, Workbook workbook) : IRowSource, IDisposable
{
    private const int SheetColumns = 16_384;
    private const int LongestValue = 1 << 18;

    private long rowNumber;

    /// <summary>Reads a cell or a shared string. Its runs of text are joined, without their phonetic readings.</summary>
    /// <returns>The stored value and the text. Some programs write both for one cell.</returns>
    public static (string? Value, string? Text) ReadContent(XmlReader xml, out bool hasFormula)
    {
        hasFormula = false;
        if (xml.IsEmptyElement)
        {
            return default;
        }

        var (depth, value, content, isPhonetic) = (xml.Depth, default(string), default(string), false);
        var (isValue, isWanted) = (false, false);
        var runs = default(StringBuilder);
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                var opens = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement;
                isPhonetic = xml.LocalName == "rPh" ? opens : isPhonetic;
                (isValue, isWanted) = (opens && xml.LocalName == "v", opens && !isPhonetic && xml.LocalName == "t");
                value = isValue ? null : value;
                hasFormula |= xml.LocalName == "f";
            }
            else if (isValue)
            {
                value += xml.Value;
                FileLimits.Require("characters in a cell's value", LongestValue, value.Length);
            }
            else if (isWanted && content is null)
            {
                content = xml.Value;
            }
            else if (isWanted)
            {
                (runs ??= new(content)).Append(xml.Value);
            }
        }

        return (value, runs?.ToString() ?? content);
    }

    public bool Read(Row row)
    {
        var previous = rowNumber;
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element || xml.LocalName != "row")
            {
                continue;
            }

            rowNumber = int.TryParse(xml["r"], NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : rowNumber + 1;
            row.Start(rowNumber);
            ReadCells(row);
            if (row.Extent > 0)
            {
                row.FollowsBlankRow = rowNumber > previous + 1;
                return true;
            }
        }

        return false;
    }

    public void Dispose() => xml.Dispose();

    // The letters of an address such as AB12, as an index from 0.
    private static int ColumnOf(string address)
    {
        var column = 0;
        for (var index = 0; index < Math.Min(address.Length, 4) && char.IsAsciiLetter(address[index]); index++)
        {
            column = (26 * column) + (char.ToUpperInvariant(address[index]) - 'A' + 1);
        }

        return column - 1;
    }

    private void ReadCells(Row row)
    {
        var (depth, column) = (xml.Depth, -1);
        for (var isEmpty = xml.IsEmptyElement; !isEmpty && xml.Read() && xml.Depth > depth;)
        {
            if (xml.NodeType != XmlNodeType.Element || xml.LocalName != "c")
            {
                continue;
            }

            column = xml["r"] is { } address ? ColumnOf(address) : column + 1;
            if (column < row.Count || column >= SheetColumns)
            {
                throw FileErrors.Damaged($"a cell in row {rowNumber} has an impossible address");
            }

            var (type, style) = (xml["t"], xml["s"] ?? "0");
            var (value, text) = ReadContent(xml, out var hasFormula);
            (type, var content) = text is not null && (type == "inlineStr" || value is null) ? ("inlineStr", text) : (type, value);
            if (content is not null || (hasFormula && type != "str"))
            {
                while (row.Count < column)
                {
                    row.EndCell();
                }

                AddCell(row, type, style, content);
            }
        }
    }

    private void AddCell(Row row, string? type, string style, string? content)
    {
        var number = double.NaN;
        var text = content is null ? "a formula with no saved result" : type switch
        {
            "s" => SharedString(content),
            "b" => content is "1" or "true" ? "TRUE" : "FALSE",
            null or "n" when double.TryParse(content, NumberStyles.Float, CultureInfo.InvariantCulture, out number) =>
                workbook.DateStyles.Contains(style) ? ExcelDates.Spell(number, workbook.CountsFrom1904) : "",
            "str" or "inlineStr" => XmlConvert.DecodeName(content),
            _ => content,
        };
        row.Append(text);
        row.EndCell(text.Length == 0 ? number : double.NaN);
    }

    // Excel escapes control characters as _x000D_.
    private string SharedString(string index) =>
        int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out var position) && position < workbook.Strings.Count
            ? XmlConvert.DecodeName(workbook.Strings[position])
            : throw FileErrors.Damaged($"a cell in row {rowNumber} refers to text that is not there");
}
