using SemFunctional;
using static FileTests.Support;

namespace FileTests;

public class RTests
{
    [Theory]
    [InlineData("plain.rds")]
    [InlineData("gzip.rds")]
    [InlineData("bzip2.rds")]
    [InlineData("xz.rds")]
    [InlineData("version2.rds")]
    [InlineData("native.rds")]
    [InlineData("workspace.RData")]
    public void A_data_frame_is_read_cell_for_cell(string file)
    {
        var data = Read(Sample(file));
        data.Has("score", 1.5, -2.25, NA, NA, 1e300);
        data.Has("count", 1, NA, -3, 4, 5);
        data.Has("sequence", 1, 2, 3, 4, 5);
        data.Has("sorted", 1, 2, 3, 4, 5);
        data.Has("spelled", 10, 20, NA, 0.5, 50);
        data.Has("flag", 1, 0, NA, 1, 1);
        data.HasTexts("site", "1.1", "1.10", "NA", null, "größe");
        data.HasTexts("sex", "m", "f", null, "f", "m");
        data.Has("dose", 10, 200, 10, 30, NA);
        data.Has("level", 1, 3, 2, NA, 1);
        data.HasTexts("level", "low", "high", "mid", null, "low");
        data.Has("größe", 1, 2, NA, NA, 8);
        data.HasTexts("größe", "klein", "groß", null, null, "Refused");
        data.HasTexts("born", "2001-02-03", null, "1959-12-31", "2001-02-03", "1970-01-01");
        data.HasTexts("seen", [.. Enumerable.Repeat("2020-01-02 03:04:05", 5)]);
        data.Has("large", 1, NA, -1, 0, 4e9);
        data.Has("scaled", -2, -1, 0, 1, 2);
        Assert.Single(data.Notes("level")).Mentions("'low', 'mid', 'high'");
        Assert.Single(data.Notes("größe")).Mentions("no answer");
        Refusal(() => data.GetNumbers("sex")).Mentions("holds text");
        Refusal(() => data.GetNumbers("pair")).Mentions("'pair'", "matrix");
        Refusal(() => data.GetNumbers("notes")).Mentions("'notes'", "list");
    }

    [Fact]
    public void One_of_several_data_frames_must_be_chosen()
    {
        Refusal(() => Read(Sample("two.RData"))).Mentions("'frame', 'second'", "Sheet");
        Refusal(() => Read(Sample("two.RData"), new() { Sheet = "third" })).Mentions("no data frame 'third'");
        Read(Sample("two.RData"), new() { Sheet = "second" }).Has("a", 7, 8);
    }

    [Theory]
    [InlineData("matrix.rds", "a matrix, not a data frame")]
    [InlineData("ascii.rds", "ascii = TRUE")]
    public void Other_content_is_refused_by_name(string file, string cause) => Refusal(() => Read(Sample(file))).Mentions(cause);

    [Fact]
    public void A_file_cut_off_anywhere_is_refused()
    {
        var bytes = Sample("plain.rds");
        Assert.All(Enumerable.Range(6, bytes.Length - 6), length => Refusal(() => Read(bytes[..length])).Mentions("cut off"));
    }

    [Fact]
    public void Nesting_is_limited()
    {
        byte[] listOfOne = [0, 0, 0, 19, 0, 0, 0, 1];
        byte[] file = [.. "X\n"u8, 0, 0, 0, 2, .. new byte[8], .. Enumerable.Repeat(listOfOne, 100_000).SelectMany(bytes => bytes)];
        Assert.Throws<SemLimitException>(() => Read(file)).Message.Mentions("nesting", "400");
    }

    [Theory]
    [InlineData("long.rds", "memory")]
    [InlineData("wide.rds", "100,000")]
    [InlineData("essay.rds", "16,000,000")]
    public void Rows_columns_and_cells_are_limited(string file, string limit) => Assert.Throws<SemLimitException>(() => Read(Sample(file))).Message.Mentions(limit);

    private static byte[] Sample(string file) => File.ReadAllBytes(PathOf($"Samples/{file}"));
}
