using System.Buffers.Binary;
using System.IO.Compression;
using SemFunctional;
using static FileTests.Support;

namespace FileTests;

public class WorkbookTests
{
    private static readonly string First = Xlsx.Rows(["a", "b"], [1, 2], [3, 4.125]);
    private static readonly string Second = Xlsx.Rows(["a", "b"], [5, 6], [7, 8]);

    [Fact]
    public void A_table_is_found_below_a_title_and_beside_an_empty_column()
    {
        var data = Read(Xlsx.Of(Xlsx.Rows(
            ["Scores"],
            [],
            [null, "a", "g", 2019, "ok"],
            [null, 1.234, "t='s'><v>1</v>", "s='3'><v>7</v>", "t='b'><v>1</v>"],
            [null, "><f>1+1</f><v>2</v>", "t='s'><v>0</v>", " 8.5 ", "t='b'><v>0</v>"],
            [null, "t='e'><v>#N/A</v>", "South", 9])));
        Assert.Equal(["a", "g", "2019", "ok"], data.ColumnNames);
        data.Has("a", 1.234, 2, NA);
        data.HasTexts("g", "North", null, "South");
        data.Has("2019", 7, 8.5, 9);
        data.Has("ok", 1, 0, NA);
    }

    [Theory]
    [InlineData("t='e'><v>#DIV/0!</v>", "#DIV/0!")]
    [InlineData("s='1'><v>43831</v>", "2020-01-01")]
    [InlineData("s='2'><v>43831.5</v>", "2020-01-01 12:00:00")]
    [InlineData("><f>B2+1</f>", "formula")]
    public void A_cell_that_is_no_measurement_spoils_only_its_column(string cell, string shown)
    {
        var data = Read(Xlsx.Of(Xlsx.Rows(["a", "b"], [1, 2], [cell, 4], [5, 6])));
        data.Has("b", 2, 4, 6);
        Refusal(() => data.GetNumbers("a")).Mentions(shown, "row 3");
    }

    [Fact]
    public void Cells_need_no_addresses() =>
        Read(Xlsx.Of("<row><c><v>1</v></c><c/><c><v>3</v></c></row><row/><row><c><v>4</v></c></row>"), new() { Columns = ["a", "b", "c"] }).Has("c", 3, NA);

    [Fact]
    public void A_sheet_of_notes_is_passed_over()
    {
        var data = Read(Xlsx.Of(Xlsx.Rows(["Read me"], ["Collected in spring"]), First));
        data.Has("b", 2, 4.125);
        Assert.Empty(data.Notes("b"));
    }

    [Fact]
    public void A_codebook_is_passed_over() =>
        Read(Xlsx.Of(Xlsx.Rows(["item", "levels"], ["a", 5]), Xlsx.Rows(["a", "b", "c"], [1, 2, 3], [4, 5, 6], [7, 8, 9]))).Has("a", 1, 4, 7);

    [Fact]
    public void Of_two_sheets_with_data_the_first_is_read_unless_one_is_chosen()
    {
        var book = Xlsx.Of(First, Second);
        Read(book).Has("a", 1, 3);
        Assert.Single(Read(book).Notes("a")).Mentions("'Wave 2'", "DataFileOptions.Sheet");
        Read(book, new() { Sheet = "wave 2" }).Has("a", 5, 7);
        Read(book, new() { Sheet = "2" }).Has("a", 5, 7);
        Refusal(() => Read(book, new() { Sheet = "3" })).Mentions("'Wave 1', 'Wave 2'");
    }

    [Fact]
    public void Damage_is_refused()
    {
        var book = Xlsx.Zip(Xlsx.Parts(First), CompressionLevel.NoCompression);
        Refusal(() => Read(book[..^30])).Mentions("damaged");
        book[book.AsSpan().IndexOf("4.125"u8)] = (byte)'9';
        Refusal(() => Read(book)).Mentions("checksum");
        Refusal(() => Read(Xlsx.Zip(new() { ["data.csv"] = [1] }))).Mentions("not an xlsx");
    }

    [Fact]
    public void The_expanded_size_is_limited()
    {
        const int ExpandedSizeOffset = 24;
        var book = Xlsx.Of(First);
        BinaryPrimitives.WriteUInt32LittleEndian(book.AsSpan(book.AsSpan().IndexOf("PK\u0001\u0002"u8) + ExpandedSizeOffset), 3_000_000_000);
        Assert.Throws<SemLimitException>(() => Read(book)).Message.Mentions("expanded workbook");
    }

    [Fact]
    public void A_cell_with_both_a_value_and_text_is_read_once() => Read(Xlsx.Of(Xlsx.Rows(
        ["a", "b"],
        ["t='inlineStr'><v>3</v><is><t>3</t></is>", 1],
        ["t='inlineStr'><is><r><t>1</t></r><r><t>2</t></r></is><v>0</v>", 2],
        ["><v>4</v><is><t>four</t></is>", 3],
        ["t='inlineStr'><v>5</v>", 4]))).Has("a", 3, 12, 4, 5);

    [Fact]
    public void An_absent_part_matters_only_where_a_cell_needs_it()
    {
        byte[] Without(object cell)
        {
            var parts = Xlsx.Parts(Xlsx.Rows(["a", "b"], [1, 2], [3, cell]));
            Assert.True(parts.Remove("xl/strings.xml") && parts.Remove("xl/styles.xml"));
            return Xlsx.Zip(parts);
        }

        Read(Without(4)).Has("b", 2, 4);
        Refusal(() => Read(Without("t='s'><v>1</v>"))).Mentions("text that is not there");
    }

    [Theory]
    [InlineData("./sheet1.xml")]
    [InlineData("../xl/./sheet1.xml")]
    [InlineData("\\xl\\sheet1.xml")]
    [InlineData("sheet%31.xml")]
    public void A_link_may_be_any_relative_address(string target)
    {
        var parts = Xlsx.Parts(Xlsx.Rows(["a", "b"], [1, 2], [3, 4]));
        foreach (var (part, old, replacement) in new[] { ("xl/_rels/workbook.xml.rels", "sheet1.xml", target), ("_rels/.rels", "xl/workbook.xml", "./xl/workbook.xml") })
        {
            parts[part] = System.Text.Encoding.UTF8.GetBytes(System.Text.Encoding.UTF8.GetString(parts[part]).Replace($"Target='{old}'", $"Target='{replacement}'", StringComparison.Ordinal));
        }

        Read(Xlsx.Zip(parts)).Has("b", 2, 4);
    }
}
