using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class OldWorkbookTests
{
    internal static readonly object?[][] Cells =
    [
        ["Scores"], [], ["a", "größe", "flag", "born", "ratio", "lookup"],
        [1.5, "north", true, new DateTime(2001, 2, 3), 1, (byte)42], [null, "south", false, null, (byte)7, 2], [-3, "north", true, null, 3, 3],
    ];

    [Fact]
    public void Each_kind_of_cell_is_read_as_in_xlsx()
    {
        var data = Read(Xls.Of(Cells));
        data.Has("a", 1.5, NA, -3);
        data.HasTexts("größe", "north", "south", "north");
        data.Has("flag", 1, 0, 1);
        data.Has("lookup", NA, 2, 3);
        Refusal(() => data.GetNumbers("born")).Mentions("2001-02-03", "row 4");
        Refusal(() => data.GetNumbers("ratio")).Mentions("'#DIV/0!' in row 5");
    }

    [Fact]
    public void The_sheet_is_found_or_chosen()
    {
        object?[][] longer = [["a", "b"], .. Enumerable.Range(0, 500).Select(row => new object?[] { row, 0.5 })];
        var bytes = Xls.Of([["Notes"]], longer, Cells);
        Read(bytes).Has("a", [.. Enumerable.Range(0, 500).Select(row => (double)row)]);
        Refusal(() => Read(bytes, new() { Sheet = "wave 3" }).GetNumbers("ratio")).Mentions("#DIV/0!");
    }

    [Fact]
    public void A_sheet_may_hold_a_matrix() => Assert.Equal(
        new[,] { { 4, 1 }, { 1, 9.0 } }, DataFile.ReadCovariance(new Pipe(Xls.Of([["a", 4], ["b", 1, 9]])), 50).Summary().Matrices[0].Covariance);

    [Fact]
    public void A_workbook_cut_off_anywhere_is_refused()
    {
        var (records, file) = (Xls.Records(Cells), Xls.Of(Cells));
        Assert.All(Enumerable.Range(1, records.Length - 1), length => Refusal(() => Read(Xls.Container("Workbook", records[..length]))).Mentions("cut off"));
        Assert.All(Enumerable.Range(4, 2040 + records.Length), length => Refusal(() => Read(file[..length])).Mentions("cut off"));
    }

    [Fact]
    public void Sheets_are_limited() =>
        Assert.Throws<SemLimitException>(() => Read(Xls.Of([.. Enumerable.Repeat(Array.Empty<object?[]>(), 1001)]))).Message.Mentions("sheets", "1,000");

    [Fact]
    public void A_circle_of_sectors_and_other_documents_are_refused()
    {
        var circular = Xls.Of(Cells);
        BitConverter.GetBytes(1).CopyTo(circular, 512 + 4);
        Refusal(() => Read(circular)).Mentions("damaged");
        Refusal(() => Read(Xls.Container("EncryptedPackage", new byte[10]))).Mentions("password");
        Refusal(() => Read(Xls.Container("WordDocument", new byte[10]))).Mentions("no workbook");
    }
}
