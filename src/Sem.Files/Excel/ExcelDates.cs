using System.Globalization;
using System.Xml;

namespace SemFunctional.Files;

/// <summary>A workbook stores a date as a count of days. Only the cell's style tells it from a measurement.</summary>
internal static class ExcelDates
{
    private const int DaysFrom1900To1904 = 1462;
    private const int LastDay = 2_958_465;

    /// <summary>The indices of the cell styles whose number format is a date or a time.</summary>
    public static HashSet<string> FindStyles(XmlReader styles)
    {
        var isDateFormat = new Dictionary<string, bool>();
        var found = new HashSet<string>();
        var (section, index) = ("", 0);
        foreach (var element in WorkbookPackage.Elements(styles))
        {
            section = element.Depth == 1 ? element.LocalName : section;
            var format = element["numFmtId"] ?? "0";
            if (section == "numFmts" && element.LocalName == "numFmt")
            {
                isDateFormat[format] = ShowsDate(element["formatCode"] ?? "");
            }
            else if (section == "cellXfs" && element.LocalName == "xf")
            {
                if (isDateFormat.TryGetValue(format, out var isDate) ? isDate : IsBuiltInDate(format))
                {
                    found.Add(index.ToString(CultureInfo.InvariantCulture));
                }

                index++;
            }
        }

        return found;
    }

    public static string Spell(double days, bool countsFrom1904)
    {
        days += countsFrom1904 ? DaysFrom1900To1904 : 0;
        return days is >= 0 and <= LastDay ? CellText.Date(DateTime.FromOADate(days)) : "a date out of range";
    }

    private static bool IsBuiltInDate(string format) =>
        int.TryParse(format, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
        && id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58);

    // Letters in quotes, in brackets or after an escape are literal text, colours or locales.
    private static bool ShowsDate(string code)
    {
        for (var index = 0; index < code.Length; index++)
        {
            switch (char.ToLowerInvariant(code[index]))
            {
                case '"' or '[':
                    var close = code.IndexOf(code[index] == '[' ? ']' : '"', index + 1);
                    index = close < 0 ? code.Length : close;
                    break;
                case '\\' or '_' or '*':
                    index++;
                    break;
                case 'd' or 'm' or 'y' or 'h' or 's':
                    return !code.Equals("Standard", StringComparison.OrdinalIgnoreCase);
            }
        }

        return false;
    }
}
