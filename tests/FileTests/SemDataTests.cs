using System.Data;
using SemFunctional;
using static FileTests.Support;

namespace FileTests;

public class SemDataTests
{
    [Fact]
    public void A_matrix_is_copied_column_by_column()
    {
        double[,] matrix = { { 1, 2 }, { 3, NA } };
        var data = SemData.FromMatrix(matrix, "a", "b");
        matrix[0, 0] = data.GetNumbers("a")[1] = 9;
        data.Has("a", 1, 3);
        data.Has("B", 2, NA);
        Refusal(() => SemData.FromMatrix(matrix, "a")).Mentions("1 names", "2 columns");
    }

    [Fact]
    public void Columns_may_be_plain_nullable_or_text()
    {
        SemData.FromColumns(("a", [1, 2]), ("b", [3, 4])).Has("b", 3, 4);
        var data = SemData.FromColumns(("age", new double?[] { 1, null }));
        data.Has("age", 1, NA);
        data.WithColumn("g", ["x", null]).HasTexts("g", "x", null);
        Assert.Equal(["age"], data.ColumnNames);
        Refusal(() => data.GetNumbers("agee")).Mentions("Did you mean 'age'");
        Refusal(() => data.WithColumn("g", ["x"])).Mentions("'g' has 1");
        Refusal(() => SemData.FromColumns(("a", [1]), ("b", [1, 2]))).Mentions("'b' has 2");
    }

    [Fact]
    public void A_table_gives_numbers_labels_and_text()
    {
        using var table = new DataTable();
        Type[] types = [typeof(int), typeof(decimal), typeof(bool), typeof(DayOfWeek), typeof(string), typeof(double)];
        table.Columns.AddRange([.. types.Select(type => new DataColumn(type.Name, type))]);
        table.Rows.Add(1, 1.5m, true, DayOfWeek.Monday, "x", 1.0);
        table.Rows.Add(9, 9m, true, DayOfWeek.Monday, "deleted", 9.0);
        table.Rows.Add(DBNull.Value, 2m, false, DayOfWeek.Friday, DBNull.Value, double.PositiveInfinity);
        table.AcceptChanges();
        table.Rows[1].Delete();

        using var reader = table.CreateDataReader();
        foreach (var data in new[] { SemData.FromDataTable(table), SemData.FromDataReader(reader) })
        {
            data.Has("Int32", 1, NA);
            data.Has("Decimal", 1.5, 2);
            data.Has("Boolean", 1, 0);
            data.Has("DayOfWeek", 1, 5);
            data.HasTexts("String", "x", null);
            Refusal(() => data.GetNumbers("Double")).Mentions("Infinity", "row 2");
        }

        SemData.FromDataTable(table).HasTexts("DayOfWeek", "Monday", "Friday");
    }

    [Fact]
    public void Numbers_that_are_stored_as_text_are_numbers_and_still_group_by_their_spelling()
    {
        using var table = new DataTable();
        table.Columns.AddRange([new("text", typeof(string)), new("mixed", typeof(object)), new("stray", typeof(string)), new("comma", typeof(string))]);
        table.Rows.Add("1.10", 2L, "1", "1,5");
        table.Rows.Add("1.1", " -3e2 ", "n/a", "2");
        table.Rows.Add("", "NA", "3", DBNull.Value);
        using var reader = table.CreateDataReader();
        var data = SemData.FromDataReader(reader);

        data.Has("text", 1.1, 1.1, NA);
        data.HasTexts("text", "1.10", "1.1", "");
        data.Has("mixed", 2, -300, NA);
        Refusal(() => data.GetNumbers("stray")).Mentions("'n/a' in row 2");
        data.WithMissing(["stray"], ["n/a"]).Has("stray", 1, NA, 3);
        Refusal(() => data.GetNumbers("comma")).Mentions("'1,5' in row 1");
    }

    [Fact]
    public void A_covariance_matrix_has_a_size_but_no_rows()
    {
        var data = SemData.FromCovariance(["a", "b"], new double[,] { { 2, 1 }, { 1, 3 } }, 40, [0, 1]);
        Assert.Equal(40, data.RowCount);
        Refusal(() => data.GetNumbers("a")).Mentions("no rows");
        Refusal(() => SemData.FromCovariance(["a", "b"], new double[,] { { 2, 1 }, { 0, 3 } }, 40)).Mentions("above");
    }
}
