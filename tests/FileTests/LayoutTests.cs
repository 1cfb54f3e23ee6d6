using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class LayoutTests
{
    [Theory]
    [InlineData("a,b,c\n1.5,2,3\n4,-5.25,6\n7,8,\n")]
    [InlineData("a,b,c\r1.5,2,3\r\n4,-5.25,6\n7,8,NA")]
    [InlineData("a;b;c\r\n1,5;2;3\r\n4;-5,25;6\r\n7;8; \r\n;;\r\n;;\r\n\u001A")]
    [InlineData("a\tb\tc\n1,5\t2\t3\n4\t-5,25\t6\n7\t8\t\n")]
    [InlineData("a|b|c\n1.5|2|3\n4|-5.25|6\n7|8|.\n")]
    [InlineData("  a   b\tc\n 1.5  2 3 \n\n4 -5.25 6\n7 8 *\n")]
    [InlineData("a b c\n1,5 2 3\n4 -5,25 6\n7 8 NA\n")]
    [InlineData("a\tb\tc\n1.5\t\t2\t3\n4\t\t-5.25\t6\n7\t\t8\tNA\n")]
    [InlineData("sep=;\na;b;c\n1.5;2;3\n4;-5.25;6\n7;8;\n")]
    [InlineData("\"a\", \"b\" , \"c\"\n\"1.5\", 2 , 3\n4, \"-5.25\", 6\n7, 8, \"\"\n")]
    [InlineData("a,b,c\n\"1,5\",2,3\n4,\"-5,25\",6\n7,8,\n")]
    [InlineData("\"\",\"a\",\"b\",\"c\"\n\"1\",1.5,2,3\n\"2\",4,-5.25,6\n\"3\",7,8,NA\n")]
    [InlineData("\"\";\"a\";\"b\";\"c\"\n\"1\";1,5;2;3\n\"2\";4;-5,25;6\n\"3\";7;8;NA\n")]
    [InlineData("\"a\" \"b\" \"c\"\n\"New York\" 1.5 2 3\n\"Ohio\" 4 -5.25 6\n\"Utah\" 7 8 NA\n")]
    [InlineData("\"a\"\t\"b\"\t\"c\"\n\"1\"\t1.5\t2\t3\n\"2\"\t4\t-5.25\t6\n\"3\"\t7\t8\tNA\n")]
    [InlineData("a,b,c\n1.5,2,3,\n4,-5.25,6,\n7,8,,\n")]
    [InlineData("Scores, spring 2020,\n,,\na,b,c\n1.5,2,3\n4,-5.25,6\n7,8,\n")]
    [InlineData("Source,Lab\nN,3\na,b,c\n1.5,2,3\n4,-5.25,6\n7,8,\n")]
    [InlineData("Scores of the whole class in spring\nOur test scores\na b c\n1.5 2 3\n4 -5.25 6\n7 8 NA\n")]
    [InlineData("# Made by Ann, Bo, Cy\na,b,c\n1.5,2,3\n# checked to here\n4,-5.25,6\n7,8,\n")]
    [InlineData("# a b c\n1.5 2 3\n4 -5.25 6\n7 8 nan\n")]
    [InlineData("#,a,b,c\n#1,1.5,2,3\n#2,4,-5.25,6\n#3,7,8,\n")]
    [InlineData("Speed,Speed,Power\na,b,c\n1.5,2,3\n4,-5.25,6\n7,8,\n")]
    [InlineData("when\ta\tb\tc\n2020-01-01 10:00\t1.5\t2\t3\n2020-01-02 10:00\t4\t-5.25\t6\n2020-01-03 10:00\t7\t8\tNA\n")]
    [InlineData("a,b,c,note\n1.5,2,3,5\" tall\n4,-5.25,6,\"two\nlines, \"\"quoted\"\"\"\n7,8,,\"C:\\data\\\"\n")]
    [InlineData("\"a\" \"t\" \"b\" \"c\"\n1.5 \"say \\\"hi\\\"\" 2 3\n4 \"x\" -5.25 6\n7 \"y z\" 8 NA\n")]
    public void Ordinary_layouts_give_the_clean_values_without_a_warning(string text)
    {
        var data = Read(text);
        HasCleanValues(data);
        Assert.Empty(data.Notes("a"));
    }

    [Theory]
    [InlineData("a,b,c\nHow old?,How tall?,How fast?\n1.5,2,3\n4,-5.25,6\n7,8,\n", "line 2")]
    [InlineData("a,b,c\n-,cm,-\n1.5,2,3\n4,-5.25,6\n7,8,\n", "line 2")]
    [InlineData("id,a,b,c\n1,1.5,2,3\n2,4,-5.25,6\n3,7,8,\nTotal,12.5,4.75,9\n", "'Total' in line 5")]
    [InlineData("a,b,c\n1.5,2,3\n4,-5.25,6\n7,8,\nSource: our lab\n", "line 5")]
    [InlineData("a b c\n1 1.5 2 3\n2 4 -5.25 6\n3 7 8 NA\n", "row's name")]
    public void What_is_left_out_is_named_in_a_warning(string text, string warning)
    {
        var data = Read(text);
        HasCleanValues(data);
        Assert.Single(data.Notes("a")).Mentions(warning);
    }

    [Theory]
    [InlineData("a,b,remark", "{0},0.5,1.5,", 1)]
    [InlineData("\"a\",\"b\",\"remark\"", "\"case {0}\",0.5,1.5,", 1)]
    [InlineData("id,a,b", "{0},0.5,1.5,", 0)]
    [InlineData("state,a,b", "S{0},0.5,1.5,", 1)]
    public void Row_names_before_an_empty_column_are_told_from_a_trailing_separator(string header, string pattern, int warnings)
    {
        var data = Read(string.Join('\n', Enumerable.Range(1, 20).Select(row => string.Format(null, pattern, row)).Prepend(header)));
        data.Has("a", [.. Enumerable.Repeat(0.5, 20)]);
        Assert.Equal(warnings, data.Notes("a").Length);
    }

    [Fact]
    public void A_group_called_average_is_no_footer() =>
        Read("level,a\nlow,1\nlow,2\naverage,3\naverage,4\n").Has("a", 1, 2, 3, 4);

    [Theory]
    [InlineData("Min,3,6\nMax,2,7\n", 5, null)]
    [InlineData("Max,4,6\n", 4, "read as a case")]
    [InlineData("SD,3,6\n", 4, "read as a case")]
    [InlineData("Min,1,5\nMax,4,9\nSD,1.53,2\n", 3, "left out")]
    [InlineData("Max,3,6\nMin,1,5\n", 4, "left out")]
    [InlineData("\nMax,3,6\n", 3, "left out")]
    public void Min_and_Max_are_people_unless_their_numbers_sum_up_the_rows(string last, int rows, string? warning)
    {
        var data = Read("name,a,b\nAnn,1,9\nBo,2,5\nCy,4,7\n" + last);
        Assert.Equal(rows, data.RowCount);
        Assert.Equal(warning is null, data.Notes("a").Length == 0);
        Assert.All(data.Notes("a"), note => note.Mentions(warning!));
    }

    [Theory]
    [InlineData("n\ta\tb\nok\t1\t2\n\"so\t3\t4\nok\t5\t6\n5\"\t7\t8\n")]
    [InlineData("a,b,n\r\n1,2,ok\r\n3,4,\"so\r\n\r\n5,6,\"x, y\"\r\n7,8,end\"\r\n")]
    [InlineData("a,n,b\n1,\",2\n3,\",4\n5,ok,6\n7,,8\n")]
    [InlineData("a n b\n1 ok 2\n3 \"so 4\n5 ok 6\n7 ok 8\n")]
    public void Stray_quotes_swallow_no_rows(string text)
    {
        var data = Read(text);
        data.Has("a", 1, 3, 5, 7);
        data.Has("b", 2, 4, 6, 8);
        Assert.Single(data.Notes("a")).Mentions("A quote opens");
    }

    [Fact]
    public void A_stray_quote_is_found_wherever_the_buffer_ends()
    {
        for (var padding = 65_490; padding < 65_540; padding++)
        {
            var filler = string.Concat(Enumerable.Repeat("1,2,x\n", 10_000));
            var data = Read($"a,b,n\n{filler}1,2,{new string('x', padding - filler.Length)}\n3,4,\"so\r\n5,6,x\n7,8,x\"\n");
            Assert.Equal([1, 3, 5, 7], data.GetNumbers("a")[^4..]);
        }
    }

    [Fact]
    public void A_quoted_cell_that_seems_to_hold_rows_is_warned_of() =>
        Assert.Single(Read("a,n\n1,ok\n2,\"so\n3,ok\n4,end\"\n5,ok\n").Notes("a")).Mentions("Lines 3 to 5");

    [Fact]
    public void An_unlabelled_row_of_sums_is_warned_of()
    {
        var rows = string.Concat(Enumerable.Range(1, 20).Select(row => $"{row},{2 * row}\n"));
        Assert.Single(Read($"a,b\n{rows}210,420\n").Notes("a")).Mentions("line 22", "sums");
        Assert.Empty(Read($"a,b\n{rows}").Notes("a"));
    }

    [Fact]
    public void Short_rows_are_filled_with_a_warning()
    {
        var data = Read("a,b,c\n1,2,3\n4,5\n7,8,9\n1,2,4\n");
        data.Has("c", 3, NA, 9, 4);
        Assert.Single(data.Notes("a")).Mentions("Line 3");
    }

    [Fact]
    public void Names_are_kept_as_they_are() =>
        Assert.Equal(["", "a", "a", "NA", "2019", "my item"], Read(",a,a,NA,2019,my item,\n1,2,3,4,5,6,\n").ColumnNames);

    [Fact]
    public void One_column_of_decimal_commas_is_not_two_columns() => Read("a\n1,5\n2,25\n3,5\n").Has("a", 1.5, 2.25, 3.5);

    [Theory]
    [InlineData("1.5 2 3\n4 -5.25 6\n7 8 -999.000\n")]
    [InlineData("1,5;2;3\n4;-5,25;6\n7;8;-999\n")]
    [InlineData("A,B,C\n1.5,2,3\n4,-5.25,6\n7,8,-999\n")]
    [InlineData("Our scores\n0.15D+01 2 3\n4 -0.525E+01 6\n7 8 *\n")]
    public void Given_names_serve_for_a_header(string text) =>
        HasCleanValues(Read(text, new() { Columns = ["a", "b", "c"], MissingCodes = ["-999"] }));

    [Theory]
    [InlineData("", null, "empty")]
    [InlineData("a,b\n", null, "no rows")]
    [InlineData("1.5,2\n3,4\n", null, "DataFileOptions.Columns")]
    [InlineData("a,b\n1,2\n3,4,5\n6,7\n8,9\n", null, "Line 3 has 3 cells")]
    [InlineData("a b c\n1 2 3\n4 5\n6 7 8\n6 7 9\n", null, "Line 3 has 2 cells")]
    [InlineData("a,b,c\n1,2,3\n4,5,6\n7,8", null, "cut off")]
    [InlineData("a,b\n1.5,2,3\n4.5,5,6\n", null, "2 names")]
    [InlineData("a,b\n1,\"x\n2,y\n3,z\n", null, "line 2")]
    [InlineData("a,b\n1,\"x\n2,y\n3,\"z\"\n", null, "line 2")]
    [InlineData("1 2 3\n4 5 6\n", "a,b", "2 names, but the file has 3")]
    [InlineData("1 2 3\n4 5 6\n", "a,b,c,d", "4 names, but the file has 3")]
    [InlineData("x,y\n1,2\n3,4\n", "a,b", "header of its own")]
    [InlineData("%PDF-1.7\n", null, "PDF")]
    public void A_file_that_is_no_table_is_refused_with_the_cause(string text, string? names, string cause) =>
        Refusal(() => Read(text, new() { Columns = names?.Split(',') })).Mentions(cause);

    [Fact]
    public void Binary_files_are_refused()
    {
        var junk = new byte[5000];
        new Random(1).NextBytes(junk);
        Refusal(() => Read(junk)).Mentions("not text");
        Refusal(() => Read(new byte[5000])).Mentions("not text");
        Refusal(() => Read([0xD0, 0xCF, 0x11, 0xE0, 0xA1])).Mentions("cut off");
    }

    [Fact]
    public void A_path_that_is_no_file_is_named()
    {
        Refusal(() => DataFile.Read(PathOf("absent.csv"))).Mentions("no file", "absent.csv");
        Refusal(() => DataFile.Read(PathOf("reference"))).Mentions("folder");
        Refusal(() => DataFile.Read("")).Mentions("no file");
    }

    [Fact]
    public void Options_that_cannot_apply_are_refused() => Assert.All<DataFileOptions>(
        [new() { Sheet = "1" }, new() { DecimalSeparator = ';' }, new() { Delimiter = '"' }, new() { Encoding = "klingon" }, new() { Columns = [] }],
        options => Assert.Throws<SemOptionException>(() => Read("a,b\n1,2\n", options)));

    [Fact]
    public void Limits_are_named()
    {
        var wide = string.Join(',', Enumerable.Repeat("1", 100_001));
        Assert.Throws<SemLimitException>(() => Read(wide)).Message.Mentions("columns", "100,000");
        Assert.Throws<SemLimitException>(() => Read(new string('a', 16_000_001))).Message.Mentions("characters", "16,000,000");
    }

    [Theory]
    [InlineData("european.csv")]
    [InlineData("r-row-names.txt")]
    [InlineData("unicode-text.txt")]
    [InlineData("mplus.dat")]
    [InlineData("spss.sav")]
    [InlineData("spss.zsav")]
    public void Saved_copies_have_the_clean_files_complete_rows(string file)
    {
        string[] names = [.. Enumerable.Range(1, 9).Select(index => $"x{index}")];
        var options = file == "mplus.dat" ? new DataFileOptions { Columns = names, MissingCodes = ["-99", "-999"] } : null;
        Assert.Equal(
            CompleteRows(DataFile.Read(PathOf("reference/data/holzinger-swineford.csv"))),
            CompleteRows(DataFile.Read(PathOf($"reference/data/saved/{file}"), options)));

        double[][] CompleteRows(SemData data)
        {
            var columns = Array.ConvertAll(names, data.GetNumbers);
            return [.. Enumerable.Range(0, data.RowCount).Select(row => Array.ConvertAll(columns, column => column[row])).Where(row => !row.Contains(NA))];
        }
    }

    private static void HasCleanValues(SemData data)
    {
        data.Has("a", 1.5, 4, 7);
        data.Has("b", 2, -5.25, 8);
        data.Has("c", 3, 6, NA);
    }
}
