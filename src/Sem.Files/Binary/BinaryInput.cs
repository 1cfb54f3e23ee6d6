using System.Buffers.Binary;

namespace SemFunctional.Files;

/// <summary>Reads the integers, doubles and byte strings of a binary file, in the file's byte order.</summary>
internal sealed class BinaryInput(Stream stream)
{
    private readonly long length = stream.Length;

    public bool IsBigEndian { get; set; }

    public long Position
    {
        get => stream.Position;
        set => stream.Position = value >= 0 && value <= length ? value : throw new EndOfStreamException();
    }

    public long Remaining => length - stream.Position;

    /// <summary>A reader of one record's content.</summary>
    public BinaryInput Over(byte[] record) => new(new MemoryStream(record)) { IsBigEndian = IsBigEndian };

    public byte[] Bytes(long count)
    {
        // A damaged count must not reserve more memory than the file could fill.
        var bytes = count >= 0 && count <= Math.Min(Remaining, Array.MaxLength) ? new byte[count] : throw new EndOfStreamException();
        stream.ReadExactly(bytes);
        return bytes;
    }

    public void Skip(long count) => Position += count >= 0 ? count : throw new EndOfStreamException();

    public void Fill(Span<byte> bytes) => stream.ReadExactly(bytes);

    public int Int32() => (int)Unsigned(4);

    /// <summary>A whole number of up to eight bytes.</summary>
    public long Unsigned(int size)
    {
        Span<byte> bytes = stackalloc byte[size];
        Fill(bytes);
        return ToUnsigned(bytes);
    }

    public long ToUnsigned(ReadOnlySpan<byte> bytes)
    {
        var value = 0L;
        for (var index = 0; index < bytes.Length; index++)
        {
            value = (value << 8) | bytes[IsBigEndian ? index : bytes.Length - 1 - index];
        }

        return value;
    }

    public long Int64() => BitConverter.DoubleToInt64Bits(Double());

    public double Double() => ToDouble(Bytes(8));

    public double ToDouble(ReadOnlySpan<byte> bytes) =>
        IsBigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
}
