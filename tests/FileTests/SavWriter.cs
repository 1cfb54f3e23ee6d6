using System.IO.Compression;

namespace FileTests;

/// <summary>
/// Writes what haven cannot: either byte order, a code page, a weight, many small zlib blocks, and a long string's labels and missing value.
/// The file has a number X, missing from the lowest through −1, and a string TOWN of 12 bytes.
/// </summary>
internal sealed class SavWriter(bool bigEndian, int compression)
{
    private const int BlockBytes = 20;

    private readonly List<byte> bytes = [];

    public byte[] Write(int declaredCases, params (double X, string Town)[] cases)
    {
        Text(compression == 2 ? "$FL3" : "$FL2", 64);
        Integers(2, 3, compression, 1, declaredCases);
        Number(100);
        Text("", 84);
        WriteDictionary();
        Integers(999, 0);
        var data = compression == 0 ? [.. cases.SelectMany(row => Ordered(BitConverter.GetBytes(row.X)).Concat(Padded(row.Town, 16)))] : Bytecodes(cases);
        bytes.AddRange(compression == 2 ? Blocks(data) : data);
        return [.. bytes];
    }

    private static byte[] Padded(string text, int length) => Support.CodePage(1251).GetBytes(text.PadRight(length));

    private static byte[] Deflate(byte[] block)
    {
        var output = new MemoryStream();
        using (var zlib = new ZLibStream(output, CompressionLevel.Optimal))
        {
            zlib.Write(block);
        }

        return output.ToArray();
    }

    private void WriteDictionary()
    {
        Integers(2, 0, 0, -2, 0x050802, 0x050802);
        Text("X", 8);
        Number(double.MinValue);
        Number(-1);
        foreach (var width in new[] { 12, -1 })
        {
            Integers(2, width, 0, 0, 0x010C00, 0x010C00);
            Text(width < 0 ? "" : "TOWN", 8);
        }

        Integers(6, 1);
        Text("A line of documentation", 80);
        Integers(7, 3, 4, 8, 1, 0, 0, -1, 1, 1, bigEndian ? 1 : 2, 1251);
        Integers(7, 21, 1, 42, 4);
        Text("TOWN", 4);
        Integers(12, 1, 12);
        Text("msk", 12);
        Integers(6);
        Text("Москва", 6);
        Integers(7, 22, 1, 21, 4);
        Text("TOWN\u0001", 5);
        Integers(8);
        Text("unknown", 8);
    }

    // One group of codes for each case, filled up with the code that means nothing.
    private byte[] Bytecodes((double X, string Town)[] cases) => [.. cases.SelectMany(row =>
    {
        var code = row.X == double.MinValue ? 255 : double.IsInteger(row.X) && Math.Abs(row.X) < 99 ? row.X + 100 : 253;
        byte[] stored = code == 253 ? Ordered(BitConverter.GetBytes(row.X)) : [];
        return (byte[])[(byte)code, 253, (byte)(row.Town.Length > 8 ? 253 : 254), 0, 0, 0, 0, 0, .. stored, .. Padded(row.Town, row.Town.Length > 8 ? 16 : 8)];
    })];

    private List<byte> Blocks(byte[] data)
    {
        var blocks = data.Chunk(BlockBytes).Select(block => (block.Length, Stored: Deflate(block))).ToList();
        long start = bytes.Count, offset = start + 24;
        List<byte> output = [.. Long(start), .. Long(offset + blocks.Sum(block => block.Stored.Length)), .. Long(24 + (24 * blocks.Count))];
        output.AddRange([.. blocks.SelectMany(block => block.Stored), .. Long(-100), .. Long(0), .. Int(BlockBytes), .. Int(blocks.Count)]);
        foreach (var (length, stored) in blocks)
        {
            output.AddRange([.. Long(start), .. Long(offset), .. Int(length), .. Int(stored.Length)]);
            (start, offset) = (start + length, offset + stored.Length);
        }

        return output;
    }

    private byte[] Ordered(byte[] value) => bigEndian == BitConverter.IsLittleEndian ? [.. value.Reverse()] : value;

    private byte[] Long(long value) => Ordered(BitConverter.GetBytes(value));

    private byte[] Int(int value) => Ordered(BitConverter.GetBytes(value));

    private void Integers(params int[] values) => bytes.AddRange(values.SelectMany(Int));

    private void Number(double value) => bytes.AddRange(Ordered(BitConverter.GetBytes(value)));

    private void Text(string text, int length) => bytes.AddRange(Padded(text, length));
}
