namespace SemFunctional.Files;

/// <summary>A stream whose first bytes can be looked at before it is read, though it may be a pipe.</summary>
internal sealed class PeekedStream : Stream
{
    private const int PeekLength = 1 << 16;

    private readonly Stream source;
    private readonly byte[] start = new byte[PeekLength];
    private readonly int startLength;
    private int consumed;

    public PeekedStream(Stream source) =>
        (this.source, startLength) = (source, source.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));

    public ReadOnlySpan<byte> Start => start.AsSpan(0, startLength);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>The same bytes from position 0, for formats that keep their index at the end. A pipe is copied to memory.</summary>
    public Stream Seekable()
    {
        if (source.CanSeek && source.Position == startLength)
        {
            source.Position = 0;
            return source;
        }

        var copy = new MemoryStream();
        var block = new byte[PeekLength];
        for (int read; (read = Read(block)) > 0;)
        {
            FileLimits.Require("bytes in a piped workbook or SPSS file", FileLimits.ExpandedBytes, copy.Length + read);
            if (copy.Length + read > copy.Capacity)
            {
                FileLimits.RequireMemory(2.0 * copy.Capacity);
            }

            copy.Write(block, 0, read);
        }

        copy.Position = 0;
        return copy;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (consumed == startLength)
        {
            // A terminal that has signalled its end would wait for more if it were asked again.
            return startLength < PeekLength ? 0 : source.Read(buffer);
        }

        var count = Math.Min(buffer.Length, startLength - consumed);
        Start.Slice(consumed, count).CopyTo(buffer);
        consumed += count;
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
