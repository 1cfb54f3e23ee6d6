using System.Globalization;
using System.Text;

namespace SemFunctional.Files;

/// <summary>The usual spellings of cells that are not numbers.</summary>
internal static class CellText
{
    private static readonly string[] Missing = ["NA", ".", "NaN", "N/A", "*", "#N/A", "#NULL!", "NULL", "<NA>", "n.a.", "\\N", "#NV"];
    private static readonly string[] MissingAmongNumbers = ["-", "--", "\u2013", "\u2014", "?", "..", "None", "missing"];

    /// <summary>Whether the cell is missing in any column.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => text.IsEmpty || IsOneOf(text, Missing);

    /// <summary>Whether the cell is missing in a column of numbers, though it could be an answer in a column of text.</summary>
    public static bool IsMissingAmongNumbers(ReadOnlySpan<char> text) => IsOneOf(text, MissingAmongNumbers);

    public static bool IsOneOf(ReadOnlySpan<char> text, string[] spellings)
    {
        foreach (var spelling in spellings)
        {
            if (text.Equals(spelling, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Removes padding: white space, NULs, a stray byte-order mark and the end-of-file mark of DOS.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        var (start, end) = (0, text.Length);
        while (start < end && IsPadding(text[start]))
        {
            start++;
        }

        while (start < end && IsPadding(text[end - 1]))
        {
            end--;
        }

        return text[start..end];
    }

    /// <summary>Joins accents to their letters, which macOS stores apart.</summary>
    public static ReadOnlySpan<char> Compose(ReadOnlySpan<char> text) => Ascii.IsValid(text) ? text : Core.Composition.apply(text.ToString());

    /// <summary>Replaces the full-width forms of ASCII characters, which East Asian keyboards type.</summary>
    public static char Narrow(char character) => character is >= '\uFF01' and <= '\uFF5E' ? (char)(character - 0xFEE0) : character;

    public static string Narrow(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(Narrow));

    /// <summary>A user's text as a message shows it: short, on one line, in quotes.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        var shown = new StringBuilder("'");
        foreach (var character in text[..Math.Min(text.Length, Longest)])
        {
            shown.Append(char.IsControl(character) ? ' ' : character);
        }

        return shown.Append(text.Length > Longest ? "...'" : "'").ToString();
    }

    public static string Date(DateTime date) =>
        date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <summary>The date, to the second, that lies so many days after another.</summary>
    public static string Date(DateTime origin, double days) =>
        days > (DateTime.MinValue - origin).TotalDays && days < (DateTime.MaxValue - origin).TotalDays - 1
            ? Date(origin.AddSeconds(Math.Round(days * 86_400)))
            : "a date out of range";

    private static bool IsPadding(char character) =>
        character is not (> ' ' and < '\u007F') && (char.IsWhiteSpace(character) || character is '\0' or '\u001A' or '\uFEFF' or '\u200B');
}
