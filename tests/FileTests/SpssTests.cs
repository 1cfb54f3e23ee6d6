using System.Buffers.Binary;
using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class SpssTests
{
    internal static readonly (double, string)[] Cases = [(3, "msk"), (0.25, "Новосибирск"), (-7, "unknown"), (double.MinValue, "msk")];

    public static TheoryData<string> Samples => ["plain.sav", "bytecode.sav", "zlib.zsav"];

    [Theory]
    [MemberData(nameof(Samples))]
    public void Names_missing_values_labels_and_long_strings_are_read(string file)
    {
        var data = DataFile.Read(PathOf($"Samples/{file}"));
        Assert.Equal(["a_name_longer_than_eight", "größe", "ranged", "site", "essay", "born", "last"], data.ColumnNames);
        data.Has("a_name_longer_than_eight", 1.5, -2.25, NA, 100, 151);
        data.Has("größe", 1, 2, NA, 2, NA);
        data.HasTexts("größe", "klein", "groß", null, "groß", null);
        data.Has("ranged", 1, NA, NA, 96.5, NA);
        data.HasTexts("site", "North", "s", null, "North", null);
        data.HasTexts("essay", string.Concat(Enumerable.Repeat("0123456789", 70)), "kurz", new string('ü', 200), null, "end");
        data.HasTexts("born", "2001-02-03", null, "1999-12-31", "2001-02-03", "1970-01-01");
        Refusal(() => data.GetNumbers("born")).Mentions("2001-02-03", "case 1");
        data.Has("last", 1, 2, 3, 4, 5);
    }

    [Theory]
    [InlineData(false, 0, 4)]
    [InlineData(true, 0, -1)]
    [InlineData(false, 1, -1)]
    [InlineData(true, 1, 4)]
    [InlineData(false, 2, 4)]
    [InlineData(true, 2, -1)]
    public void Byte_order_and_compression_change_nothing(bool bigEndian, int compression, int declaredCases)
    {
        var data = Read(new SavWriter(bigEndian, compression).Write(declaredCases, Cases));
        data.Has("X", 3, 0.25, NA, NA);
        data.HasTexts("TOWN", "Москва", "Новосибирск", null, "Москва");
        Assert.Single(data.Notes("X")).Mentions("weights", "'X'");
    }

    [Fact]
    public void Further_missing_codes_apply() =>
        DataFile.Read(PathOf("Samples/plain.sav"), new() { MissingCodes = ["5"] }).Has("last", 1, 2, 3, 4, NA);

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_file_cut_off_anywhere_is_refused(string file)
    {
        var bytes = File.ReadAllBytes(PathOf($"Samples/{file}"));

        // The last eight bytes may hold nothing but the code that ends the data.
        for (var length = 4; length < bytes.Length - 8; length += 7)
        {
            Refusal(() => Read(bytes[..length])).Mentions("cut off");
        }
    }

    [Fact]
    public void The_expanded_size_is_limited()
    {
        var bytes = File.ReadAllBytes(PathOf("Samples/zlib.zsav"));
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(^8), int.MaxValue);
        Assert.Throws<SemLimitException>(() => Read(bytes)).Message.Mentions("expanded");
    }
}
