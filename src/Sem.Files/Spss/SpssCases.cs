using System.Buffers.Binary;
using System.IO.Compression;

namespace SemFunctional.Files;

/// <summary>Yields the eight-byte slots of an SPSS file's cases, undoing bytecode and zlib compression.</summary>
internal sealed class SpssCases(BinaryInput input, SpssDictionary dictionary) : IDisposable
{
    private const int Size = SpssVariable.SlotBytes;
    private const int PlainBlockBytes = 1 << 16;

    // SPSS writes blocks of 4 MB.
    private const int LargestBlockBytes = 1 << 28;

    private readonly IEnumerator<byte[]> blocks =
        (dictionary.Compression == SpssCompression.Zlib ? InflatedBlocks(input) : PlainBlocks(input)).GetEnumerator();

    private readonly double systemMissing = dictionary.SystemMissing;
    private readonly byte[] codes = new byte[Size];
    private int nextCode = Size;
    private byte[] block = [];
    private int position;

    /// <summary>Fills the slots of one case; false where the data end before it.</summary>
    public bool Read(Span<byte> slots)
    {
        for (var start = 0; start < slots.Length; start += Size)
        {
            var slot = slots.Slice(start, Size);
            if (!(dictionary.Compression == SpssCompression.None ? ReadStored(slot) : ReadCoded(slot)))
            {
                return start == 0 ? false : throw new EndOfStreamException();
            }
        }

        return true;
    }

    public void Dispose() => blocks.Dispose();

    private static IEnumerable<byte[]> PlainBlocks(BinaryInput input)
    {
        while (input.Remaining > 0)
        {
            yield return input.Bytes(Math.Min(input.Remaining, PlainBlockBytes));
        }
    }

    private static IEnumerable<byte[]> InflatedBlocks(BinaryInput input)
    {
        input.Skip(8);
        input.Position = input.Int64();
        input.Skip(20);
        var index = new List<(long Offset, int Expanded, int Stored)>();
        var total = 0L;
        for (var left = input.Int32(); left > 0; left--)
        {
            input.Skip(8);
            index.Add((input.Int64(), input.Int32(), input.Int32()));
            FileLimits.Require("bytes in one expanded block of an SPSS file", LargestBlockBytes, (uint)index[^1].Expanded);
            FileLimits.Require("bytes in the expanded SPSS file", FileLimits.ExpandedBytes, total += index[^1].Expanded);
        }

        var end = 0L;
        foreach (var (offset, expanded, stored) in index)
        {
            input.Position = offset >= end ? offset : throw FileErrors.Damaged("its compressed blocks overlap");
            end = offset + stored;
            yield return Inflate(input.Bytes(stored), expanded);
        }
    }

    private static byte[] Inflate(byte[] stored, int length)
    {
        using var zlib = new ZLibStream(new MemoryStream(stored), CompressionMode.Decompress);
        var bytes = new byte[length];
        zlib.ReadExactly(bytes);

        // Reading on to the end makes zlib test its checksum.
        return zlib.ReadByte() < 0 ? bytes : throw FileErrors.Damaged("a compressed block is longer than it says");
    }

    private bool ReadStored(Span<byte> slot)
    {
        for (var filled = 0; filled < Size;)
        {
            if (position == block.Length)
            {
                if (!blocks.MoveNext())
                {
                    return filled == 0 ? false : throw new EndOfStreamException();
                }

                (block, position) = (blocks.Current, 0);
            }

            var count = Math.Min(Size - filled, block.Length - position);
            block.AsSpan(position, count).CopyTo(slot[filled..]);
            (filled, position) = (filled + count, position + count);
        }

        return true;
    }

    // Eight codes come first, then the values that no code could express.
    private bool ReadCoded(Span<byte> slot)
    {
        while (nextCode < Size || ReadStored(codes))
        {
            nextCode %= Size;
            switch (codes[nextCode++])
            {
                case 0:
                    continue;
                case 252:
                    return false;
                case 253:
                    return ReadStored(slot) ? true : throw new EndOfStreamException();
                case 254:
                    slot.Fill((byte)' ');
                    return true;
                case var code:
                    Write(slot, code == 255 ? systemMissing : code - dictionary.Bias);
                    return true;
            }
        }

        return false;
    }

    private void Write(Span<byte> slot, double value)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(slot, value);
        if (input.IsBigEndian)
        {
            slot.Reverse();
        }
    }
}
