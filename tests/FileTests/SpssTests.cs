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
    }

    [Fact]
    public void The_files_weights_are_named_until_they_are_used()
    {
        var data = Read(new SavWriter(bigEndian: false, compression: 0).Write(8, [.. Enumerable.Range(1, 8).Select(row => (1.5 + row, "msk"))]));
        var model = SemModel.Parse("X ~~ X; X ~ 1");
        var (plain, weighted) = (model.Fit(data), model.Fit(data, new() { Weights = "x" }));
        Assert.Single(plain.Warnings, Tells).Mentions("not used", "FitOptions.Weights");
        Assert.Equal(6, plain.Parameters[1].Value, 1e-8);
        Assert.DoesNotContain(weighted.Warnings, Tells);
        Assert.Equal(6 + (5.25 / 6), weighted.Parameters[1].Value, 1e-8);

        static bool Tells(string warning) => warning.Contains("weights its cases by 'X'", StringComparison.Ordinal);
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

    [Fact]
    public void Strings_name_groups_as_they_are_and_still_serve_as_numbers()
    {
        var data = DataFile.Read(PathOf("Samples/names.sav"));
        data.HasTexts("section", "1.1", "1.10", "1.0", "1", null);
        data.HasTexts("region", "NA", "EU", "NULL", "NA", null);
        data.HasTexts("score", "1", "NA", "2", "2", "3");
        data.Has("score", 1, NA, 2, 2, 3);
    }

    [Fact]
    public void Codes_labelled_as_no_answer_are_warned_of_where_they_are_used()
    {
        var data = DataFile.Read(PathOf("Samples/names.sav"));
        Assert.Single(data.Notes("open")).Mentions("'open' holds 0 ('Not applicable'), 6 ('Don't know'), labelled");
        Assert.Empty(data.Notes("declared"));
        Assert.Empty(DataFile.Read(PathOf("Samples/names.sav"), new() { MissingCodes = ["0", "6"] }).Notes("open"));
    }

    [Theory]
    [InlineData(true, "Refused", "DK/NA", "I don’t know", "-9 Missing", "Prefer not to say", "Weiß nicht", "keine Angabe", "N/A", "No sabe", "Can't choose")]
    [InlineData(false, "Missing school", "Does not apply to me", "Trifft nicht zu", "Neither agree nor disagree", "No", "Never", "Nation", "I know", "None")]
    public void Labels_of_no_answer_are_told_from_answers(bool expected, params string[] labels) =>
        Assert.All(labels, label => Assert.Equal(expected, NoAnswerLabels.Match(label)));
}
