using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Wcwidth;

namespace SemFunctional.Reports;

/// <summary>Measures, wraps and disarms text that may hold users' names.</summary>
internal static class Letters
{
    /// <summary>Joins words that must stay on one line. It is printed as a space.</summary>
    public const char Tie = '\u00A0';

    private const int FirstWideLetter = 0x1100;

    /// <summary>Replaces what could drive a terminal, reorder a line or break XML.</summary>
    public static string Printable(string text)
    {
        if (IsPlain(text))
        {
            return text;
        }

        var safe = new StringBuilder(text.Length);
        foreach (var letter in text.EnumerateRunes())
        {
            var isActive = Rune.IsControl(letter) || letter.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
            safe.Append((isActive ? Rune.ReplacementChar : letter).ToString());
        }

        return safe.ToString();
    }

    /// <summary>The columns that the text takes in a terminal.</summary>
    public static int Width(string text)
    {
        if (IsPlain(text))
        {
            return text.Length;
        }

        var width = 0;
        foreach (var letter in text.EnumerateRunes())
        {
            width += Width(letter);
        }

        return width;
    }

    /// <summary>Breaks at spaces, and inside a word only where it is longer than a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        text = Printable(text);
        if (Width(text) <= width)
        {
            return [text.Replace(Tie, ' ')];
        }

        List<string> lines = [];
        var line = "";
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && Width(line) + 1 + Width(word) > width)
            {
                lines.Add(line);
                line = "";
            }

            line = (line.Length > 0 ? line + " " : "") + word.Replace(Tie, ' ');
            while (Start(line, width) is var start && start.Length < line.Length)
            {
                lines.Add(start);
                line = line[start.Length..];
            }
        }

        lines.Add(line);
        return lines;
    }

    /// <summary>Drops the middle of a long name: items often differ only at the end.</summary>
    public static string Shorten(string text, int width)
    {
        const int Kept = 6;
        var letters = new StringInfo(text);
        return Width(text) <= width || letters.LengthInTextElements <= Kept
            ? text
            : Start(text, width - (2 * Kept)) + "…" + letters.SubstringByTextElements(letters.LengthInTextElements - Kept);
    }

    /// <summary>The longest start that fits, and at least one letter.</summary>
    private static string Start(string text, int width)
    {
        var (length, used) = (0, 0);
        foreach (var letter in text.EnumerateRunes())
        {
            used += Width(letter);
            if (used > width && length > 0)
            {
                break;
            }

            length += letter.Utf16SequenceLength;
        }

        return text[..length];
    }

    private static bool IsPlain(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private static int Width(Rune letter) => letter.Value switch
    {
        // The emoji selector widens the letter before it.
        0xFE0F => 1,
        >= FirstWideLetter => TabledWidth(letter.Value),
        _ => Rune.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.EnclosingMark ? 0 : 1,
    };

    /// <summary>Apart, so that the width tables load only for text that needs them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int TabledWidth(int letter) => Math.Max(0, UnicodeCalculator.GetWidth(letter));
}
