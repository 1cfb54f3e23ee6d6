namespace SemFunctional.Files;

internal enum FileKind
{
    Text,
    Workbook,
    Spss,
}

/// <summary>Tells a file's format from its first bytes, whatever its name.</summary>
internal static class FileKinds
{
    private const string Advice = "Save the data as CSV, xlsx or SPSS .sav.";

    public static FileKind Of(ReadOnlySpan<byte> start) =>
        start.StartsWith("PK\u0003\u0004"u8) ? FileKind.Workbook
        : start.StartsWith("$FL2"u8) || start.StartsWith("$FL3"u8) ? FileKind.Spss
        : Unsupported(start) is { } what ? throw new SemDataException($"The file is {what}")
        : FileKind.Text;

    /// <summary>Refuses decoded text that is full of control characters, as arbitrary bytes are.</summary>
    public static void RequireText(ReadOnlySpan<char> text)
    {
        var start = text[..Math.Min(text.Length, 4096)];
        var (controls, nuls) = (0, 0);
        foreach (var character in start)
        {
            nuls += character == '\0' ? 1 : 0;
            controls += character is (> '\0' and < '\t') or (> '\r' and < '\u001A') or '\u007F' ? 1 : 0;
        }

        if (controls > 1 + (start.Length / 50) || 2 * nuls > start.Length)
        {
            throw new SemDataException("The file is not text: it holds binary data in a format that cannot be read.");
        }
    }

    private static string? Unsupported(ReadOnlySpan<byte> start) => start switch
    {
        [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            "an old Excel workbook (.xls), or an Office file with a password. Save it as xlsx without a password, or as CSV.",
        [0x1F, 0x8B, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] =>
            $"a compressed archive, or R's .rds or .RData. Unpack it, or export the data from R. {Advice}",
        _ when start.StartsWith("%PDF-"u8) => $"a PDF document. {Advice}",
        _ when start.StartsWith("{\\rtf"u8) => "rich text (RTF). Save it as plain text.",
        _ when start.StartsWith("<stata_dta>"u8) => $"a Stata file. {Advice}",
        _ when start.StartsWith("<?xml"u8) || start.StartsWith("<!DOCTYPE"u8)
            || start.StartsWith("<!doctype"u8) || start.StartsWith("<html"u8) => $"a web page or XML. {Advice}",
        _ when start.Length > 20 && start[8..].StartsWith("ENCRYPTEDSAV"u8) => "an SPSS file with a password. Save it without one.",
        _ => null,
    };
}
