using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace SemFunctional.Files;

/// <summary>The content of a gzip, bzip2 or xz file, up to the limit on its size.</summary>
internal sealed class ExpandedStream(PeekedStream source, FileKind kind) : ForwardStream
{
    private Stream? expander;
    private long expanded;
    private bool hasEnded;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            expander ??= kind switch { FileKind.Gzip => new WholeGzipStream(source), FileKind.Bzip2 => Bzip2(source), _ => Xz(source) };
            var read = hasEnded ? 0 : expander.Read(buffer);
            hasEnded |= read == 0 && !buffer.IsEmpty;
            FileLimits.Require("bytes in the expanded file", FileLimits.ExpandedBytes, expanded += read);
            return read;
        }
        catch (Exception error) when (FileErrors.IsFromBadContent(error))
        {
            throw FileErrors.Damaged($"its {kind.ToString().ToLowerInvariant()} compression cannot be undone", error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        expander?.Dispose();
        base.Dispose(disposing);
    }

    // Each has a method of its own, so that the library is loaded only for such a file.
    private static BZip2Stream Bzip2(Stream source) => BZip2Stream.Create(source, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true);

    private static XZStream Xz(Stream source) => new(source);
}
