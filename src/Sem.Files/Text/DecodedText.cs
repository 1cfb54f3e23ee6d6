using System.Text;
using System.Text.Unicode;

namespace SemFunctional.Files;

/// <summary>Decodes a text file by its byte-order mark, else by the user's word, else as UTF-16, UTF-8 or a guessed code page.</summary>
internal sealed class DecodedText : IDisposable
{
    private readonly string? codePage;
    private readonly WesternFallback? fallback;

    public DecodedText(PeekedStream input, string? encodingName)
    {
        var named = encodingName is null ? null : CodePages.Require(encodingName);
        var encoding = input.Start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => named ?? UnmarkedUtf16(input.Start),
        };
        if (encoding is null && !Utf8.IsValid(input.Start) && CodePages.Guess(input.Start) is { } guess)
        {
            (encoding, codePage) = (guess, guess.WebName);
        }

        if (encoding is null || encoding.CodePage == Encoding.UTF8.CodePage)
        {
            encoding = (Encoding)Encoding.UTF8.Clone();
            encoding.DecoderFallback = fallback = new WesternFallback();
        }

        Reader = new StreamReader(input, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14, leaveOpen: true);
    }

    public TextReader Reader { get; }

    /// <summary>The code page that was assumed for the text read so far, if any.</summary>
    public string? Guess => codePage ?? (fallback?.WasUsed == true ? "windows-1252" : null);

    public void Dispose() => Reader.Dispose();

    // Digits and separators are ASCII, so in UTF-16 most bytes on one side are zero and few on the other.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> start)
    {
        var pairs = Math.Min(start.Length / 2, 512);
        var excess = 0;
        for (var pair = 0; pair < pairs; pair++)
        {
            excess += (start[(2 * pair) + 1] == 0 ? 1 : 0) - (start[2 * pair] == 0 ? 1 : 0);
        }

        return 2 * excess > pairs ? Encoding.Unicode : 2 * excess < -pairs ? Encoding.BigEndianUnicode : null;
    }

    // Reads each byte that is not UTF-8 as Windows-1252. The first such byte may come a million rows into a stream.
    private sealed class WesternFallback : DecoderFallback
    {
        public bool WasUsed { get; private set; }

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

        private sealed class Buffer(WesternFallback owner) : DecoderFallbackBuffer
        {
            private string pending = "";
            private int next;

            public override int Remaining => pending.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (pending, next, owner.WasUsed) = (CodePages.Western.GetString(bytesUnknown), 0, true);
                return true;
            }

            public override char GetNextChar() => next < pending.Length ? pending[next++] : '\0';

            public override bool MovePrevious()
            {
                var canMove = next > 0;
                next -= canMove ? 1 : 0;
                return canMove;
            }
        }
    }
}
