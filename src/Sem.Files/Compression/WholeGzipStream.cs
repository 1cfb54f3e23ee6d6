using System.IO.Compression;

namespace SemFunctional.Files;

/// <summary>
/// Expands gzip, and refuses a file that is cut off, which <see cref="GZipStream"/> takes for a shorter one. A member with a known
/// content is appended to the file. It comes out last only if every member before it was whole.
/// </summary>
internal sealed class WholeGzipStream(Stream source) : ForwardStream
{
    private readonly GZipStream gzip = new(new Joined(source, new MemoryStream(PackedSeal())), CompressionMode.Decompress);
    private readonly byte[] block = new byte[1 << 16];
    private int start;
    private int end;

    private static ReadOnlySpan<byte> Seal => "\u0001end of the file"u8;

    public override int Read(Span<byte> buffer)
    {
        // As many bytes as the seal has are held back.
        while (end - start <= Seal.Length)
        {
            block.AsSpan(start..end).CopyTo(block);
            (start, end) = (0, end - start);
            var read = gzip.Read(block.AsSpan(end));
            if (read == 0)
            {
                return block.AsSpan(0, end).SequenceEqual(Seal) ? 0 : throw new EndOfStreamException();
            }

            end += read;
        }

        var count = Math.Min(buffer.Length, end - start - Seal.Length);
        block.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private static byte[] PackedSeal()
    {
        var packed = new MemoryStream();
        using (var writer = new GZipStream(packed, CompressionLevel.NoCompression))
        {
            writer.Write(Seal);
        }

        return packed.ToArray();
    }

    private sealed class Joined(Stream first, Stream second) : ForwardStream
    {
        private bool isPastFirst;

        public override int Read(Span<byte> buffer)
        {
            var read = isPastFirst ? 0 : first.Read(buffer);
            isPastFirst = read == 0;
            return isPastFirst ? second.Read(buffer) : read;
        }
    }
}
