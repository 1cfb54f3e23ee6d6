using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class StataTests
{
    [Theory]
    [InlineData(8)]
    [InlineData(10)]
    [InlineData(12)]
    [InlineData(13)]
    [InlineData(14)]
    [InlineData(15)]
    public void Each_version_is_read_cell_for_cell(int version)
    {
        var data = Read(Sample(version));
        data.Has("score", 1.5, -2.25, NA, 1e300, NA);
        data.Has("count", 1, -2147483000, NA, 2147483620, 0);
        data.Has("answer", 1, 2, 8, NA, 1);
        data.HasTexts("answer", "low", "high", "Refused", null, "low");
        Assert.Single(data.Notes("answer")).Mentions("holds 8 ('Refused'), labelled");
        data.HasTexts("site", "1.1", "1.10", "NA", null, "größe");
        data.HasTexts("born", "2001-02-03", null, "1959-12-31", "2001-02-03", "1970-01-01");
        data.Has("last", 1, 2, 3, 4, 5);
        if (version >= 13)
        {
            data.HasTexts("essay", string.Concat(Enumerable.Repeat("0123456789", 210)), "kurz", null, "kurz", "end");
        }
    }

    [Fact]
    public void The_format_that_R_writes_by_default_is_read()
    {
        var data = Read(Sample(7));
        data.Has("score", 1.5, NA);
        data.Has("count", NA, 7);
        data.Has("flag", 1, NA);
        data.HasTexts("sex", "m", "f");
        data.HasTexts("site", "a", "bc");
    }

    // haven writes neither the short types nor the other byte order.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_type_ends_at_its_missing_values_in_either_byte_order(bool bigEndian)
    {
        byte[] Ordered(byte[] bytes) => bigEndian ? [.. bytes.Reverse()] : bytes;
        byte[] Row(int tiny, int small, float single) => [(byte)tiny, .. Ordered(BitConverter.GetBytes((short)small)), .. Ordered(BitConverter.GetBytes(single))];
        byte[] file =
        [
            114, (byte)(bigEndian ? 1 : 2), 1, 0, .. Ordered([3, 0]), .. Ordered([4, 0, 0, 0]), .. new byte[99], 251, 252, 254,
            .. "abc".SelectMany(name => (byte[])[(byte)name, 0, (byte)'x', .. new byte[30]]), .. new byte[8 + (3 * (49 + 33 + 81)) + 5],
            .. Row(-127, -32767, -0.5f), .. Row(100, 32740, 1.5e38f), .. Row(101, 32741, MathF.ScaleB(1, 127)), .. Row(127, 32767, 1.71e38f),
        ];
        Read(file).Has("a", -127, 100, NA, NA);
        Read(file).Has("b", -32767, 32740, NA, NA);
        Read(file).Has("c", -0.5, 1.5e38f, NA, NA);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(14)]
    public void A_file_cut_off_is_refused(int version)
    {
        // An old file may end after its rows or after any table of labels, so a cut just there cannot be seen.
        var bytes = Sample(version);
        var accepted = Enumerable.Range(11, bytes.Length - 11).Where(length => Record.Exception(() => Read(bytes[..length])) is not SemDataException).ToList();
        Assert.Equal(version < 13 ? 1 : 0, accepted.Count);
        accepted.ForEach(length => Read(bytes[..length]).Has("last", 1, 2, 3, 4, 5));
    }

    [Fact]
    public void Other_formats_and_SAS_are_refused_by_name()
    {
        var newer = Sample(14);
        "121"u8.CopyTo(newer.AsSpan(28));
        Refusal(() => Read(newer)).Mentions("Stata's format 121");
        Refusal(() => DataFile.Read(PathOf("Samples/sas.xpt"))).Mentions("SAS transport");
        Refusal(() => Read([.. new byte[12], 0xC2, 0xEA, 0x81, 0x60, 0xB3, 0x14, 0x11, 0xCF, .. new byte[1000]])).Mentions("SAS file");
    }

    [Fact]
    public void Columns_and_cells_are_limited()
    {
        var (wide, essay) = (Sample(15), Sample(15));
        BitConverter.GetBytes(100_001).CopyTo(wide, wide.AsSpan().IndexOf("<K>"u8) + 3);
        Assert.Throws<SemLimitException>(() => Read(wide)).Message.Mentions("columns", "100,000");
        BitConverter.GetBytes(16_000_001).CopyTo(essay, essay.AsSpan().IndexOf("GSO"u8) + 16);
        Assert.Throws<SemLimitException>(() => DataFile.Read(new MemoryStream([.. essay, .. new byte[16_000_001]]))).Message.Mentions("16,000,000");
    }

    private static byte[] Sample(int version) => File.ReadAllBytes(PathOf($"Samples/stata{version}.dta"));
}
