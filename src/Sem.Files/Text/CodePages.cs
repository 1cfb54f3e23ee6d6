using System.Buffers;
using System.Globalization;
using System.Text;

namespace SemFunctional.Files;

/// <summary>Finds legacy encodings, without registering them for the whole process.</summary>
internal static class CodePages
{
    public static Encoding Western => Find(1252)!;

    public static Encoding Require(string name) => Find(name)
        ?? throw new SemOptionException(
            $"The encoding {CellText.Quote(name)} is unknown. Give a name such as utf-8, windows-1250 or shift_jis.");

    public static Encoding? Find(string name)
    {
        var trimmed = name.Trim();
        var number = trimmed.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? trimmed[2..]
            : trimmed.StartsWith("windows-", StringComparison.OrdinalIgnoreCase) ? trimmed[8..]
            : trimmed;
        if (int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var page))
        {
            return Find(page);
        }

        return trimmed.ToUpperInvariant() is "UTF-8" or "UTF8"
            ? Encoding.UTF8
            : OrNull(() => CodePagesEncodingProvider.Instance.GetEncoding(trimmed) ?? Encoding.GetEncoding(trimmed));
    }

    // Page 0 is the machine's own, on which no result may depend.
    public static Encoding? Find(int page) =>
        page <= 0 ? null : OrNull(() => CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page));

    /// <summary>The likeliest Windows code page of bytes that are not UTF-8; null where they are UTF-8 but for a few.</summary>
    public static Encoding? Guess(ReadOnlySpan<byte> bytes)
    {
        if (IsMostlyUtf8(bytes))
        {
            return null;
        }

        // Western accents stand alone among ASCII letters, while other scripts make whole words of high bytes.
        int high = 0, adjacent = 0, lowerCyrillic = 0, belowLetters = 0;
        for (var index = 0; index < bytes.Length; index++)
        {
            if (bytes[index] >= 0x80)
            {
                high++;
                adjacent += (index > 0 && bytes[index - 1] >= 0x80) || (index + 1 < bytes.Length && bytes[index + 1] >= 0x80) ? 1 : 0;
                lowerCyrillic += bytes[index] >= 0xE0 ? 1 : 0;
                belowLetters += bytes[index] is >= 0x81 and <= 0x9F ? 1 : 0;
            }
        }

        return 3 * belowLetters > high && ShareIn(bytes, 932, '\u3000', '\u30FF') > 0.15 ? Find(932)
            : 4 * adjacent < 3 * high || high < 4 ? Western
            : 3 * lowerCyrillic >= 2 * high ? Find(1251)
            : 3 * belowLetters > high && ShareIn(bytes, 932, '\u3000', '\u9FFF') > 0.9 ? Find(932)
            : ShareIn(bytes, 51949, '\uAC00', '\uD7A3') > 0.95 ? Find(949)
            : ShareIn(bytes, 936, '\u3000', '\uFFEF') > 0.95 ? Find(936)
            : Find(1251);
    }

    // Pairs of East Asian bytes are often valid UTF-8 by chance, but their invalid bytes do not stand alone as a stray accent does.
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> bytes)
    {
        var balance = 0;
        while (!bytes.IsEmpty)
        {
            var status = Rune.DecodeFromUtf8(bytes, out _, out var length);
            balance += status == OperationStatus.InvalidData ? (bytes is [_, >= 0x80, ..] ? -4 : -1) : length > 1 ? 1 : 0;
            bytes = bytes[length..];
        }

        return balance >= 0;
    }

    // The share of the non-ASCII characters that fall in a script's range, were the bytes in this code page.
    private static double ShareIn(ReadOnlySpan<byte> bytes, int page, char first, char last)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(
            page, EncoderFallback.ReplacementFallback, new DecoderReplacementFallback("\uFFFD"))!;
        var foreign = encoding.GetString(bytes).Where(character => !char.IsAscii(character)).ToList();
        return (double)foreign.Count(character => character >= first && character <= last) / Math.Max(1, foreign.Count);
    }

    private static Encoding? OrNull(Func<Encoding> find)
    {
        try
        {
            return find();
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
