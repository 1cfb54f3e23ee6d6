using System.Text;
using System.Text.Unicode;

namespace SemFunctional.Files;

/// <summary>Decodes the strings of a binary file: by the user's encoding, else the file's, else as UTF-8 or Windows-1252.</summary>
internal sealed class StringDecoder(DataFileOptions options, Encoding? declared)
{
    private readonly Encoding? encoding = options.Encoding is null ? declared : CodePages.Require(options.Encoding);

    /// <summary>The code page that was assumed for some string so far, if any.</summary>
    public string? Guess { get; private set; }

    /// <summary>The trimmed and composed text.</summary>
    /// <param name="bytes">The string.</param>
    /// <param name="own">Its encoding, where the file marks each string.</param>
    public string Decode(ReadOnlySpan<byte> bytes, Encoding? own = null)
    {
        var used = own ?? encoding ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : null);
        if (used is null)
        {
            used = CodePages.Western;
            Guess = used.WebName;
        }

        return CellText.Compose(CellText.Trim(used.GetString(bytes))).ToString();
    }
}
