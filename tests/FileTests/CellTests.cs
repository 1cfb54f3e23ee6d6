using System.Globalization;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class CellTests
{
    [Fact]
    public void Every_number_is_read_to_the_last_bit()
    {
        var random = new Random(2);
        var cells = Enumerable.Range(0, 50_000)
            .Select(_ => ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 20))).ToString($"{"GFE"[random.Next(3)]}{random.Next(1, 19)}", CultureInfo.InvariantCulture))
            .ToArray();
        var expected = Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));
        var text = "a;b\n" + string.Concat(cells.Select(cell => cell + ";1\n"));
        Read(text).Has("a", expected);
        Read(text.Replace('.', ',')).Has("a", expected);
    }

    [Theory]
    [InlineData("\u22121.5", -1.5)]
    [InlineData("+.5", 0.5)]
    [InlineData("\uFF11\uFF0E\uFF15", 1.5)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1\u00A0234,5", 1234.5)]
    [InlineData("1'234", 1234)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("0,125", 0.125)]
    [InlineData("n/a", NA)]
    [InlineData("#NULL!", NA)]
    [InlineData("NaN", NA)]
    public void A_spelling_with_one_meaning_is_read(string cell, double expected) => Read($"a;b\n{cell};1\n2;3\n").Has("a", expected, 2);

    [Theory]
    [InlineData("absent")]
    [InlineData("Inf")]
    [InlineData("1e999")]
    [InlineData("#DIV/0!")]
    [InlineData("2020-01-31")]
    [InlineData("01.02.2020")]
    [InlineData("12%")]
    [InlineData("1 2")]
    [InlineData("1,234")]
    [InlineData("1.234")]
    public void A_bad_cell_spoils_only_its_column_and_is_named(string cell)
    {
        var data = Read($"a;b\n1;2\n\n{cell};3\n4;5\n");
        data.Has("b", 2, 3, 5);
        Refusal(() => data.GetNumbers("a")).Mentions("'a'", cell, "line 4");
    }

    [Fact]
    public void A_column_with_a_word_still_groups() => Read("a,b\n0,1\nx,2\n1,3\nNA,4\nx,5\n0,6\n").HasTexts("a", "0", "x", "1", null, "x", "0");

    [Fact]
    public void Other_cells_settle_an_ambiguous_number()
    {
        Read("a;b\n1,234;1\n2,5;2\n").Has("a", 1.234, 2.5);
        Read("a;b\n1,234;1,5\n2;2\n").Has("a", 1.234, 2);
        Read("a,b\n1.234,1\n2,2\n").Has("a", 1.234, 2);
        Read("a\tb\n4.000\t1.000\n-999\t2.000\n", new() { MissingCodes = ["-999"] }).Has("a", 4, NA);
    }

    [Theory]
    [InlineData("a,b\n\"1,234\",1.5\n567,2\n")]
    [InlineData("a;b\n1.234;1,5\n567;2\n")]
    [InlineData("a\tb\n1.234\t1\n567\t2\n")]
    public void Possible_thousands_need_the_decimal_separator(string text)
    {
        Refusal(() => Read(text).GetNumbers("a")).Mentions("thousands", "DataFileOptions.DecimalSeparator");
        Read(text, new() { DecimalSeparator = text[1] == ',' ? '.' : ',' }).Has("a", 1234, 567);
    }

    [Fact]
    public void Mixed_separators_are_refused()
    {
        Refusal(() => Read("a;b\n1.5;1\n2,5;2\n").GetNumbers("a")).Mentions("'1.5' in line 2", "'2,5' in line 3");
        Refusal(() => Read("a,b\n\"1,2\",1.5\n2,2\n").GetNumbers("a")).Mentions("'1,2' in line 2");
        Refusal(() => Read("a;b\n1,5;1\n2;2\n", new() { DecimalSeparator = '.' }).GetNumbers("a")).Mentions("DataFileOptions.DecimalSeparator");
    }

    [Fact]
    public void Declared_codes_match_words_and_any_spelling_of_a_number() =>
        Read("a,b\n-99.0,1\nRefused,2\n-9.9e1,3\n99,4\n", new() { MissingCodes = ["-99", "refused"] }).Has("a", NA, NA, NA, 99);

    [Fact]
    public void None_is_missing_among_numbers_and_an_answer_among_words()
    {
        var data = Read("a,b,c\n1,None,1\nNone,Some,2\n3,Some,3\n");
        data.Has("a", 1, NA, 3);
        Assert.Single(data.Notes("a")).Mentions("'None' in line 3");
        data.HasTexts("b", "None", "Some", "Some");
    }

    [Fact]
    public void Logical_values_are_zero_and_one() => Read("a,b\nTRUE,1\nfalse,2\nNA,3\n").Has("a", 1, 0, NA);

    [Theory]
    [InlineData("North.")]
    [InlineData("\uFF2Eorth")]
    public void Groups_that_differ_only_in_typing_are_warned_of(string typed) =>
        Assert.Single(Read($"a,g\n1,North\n2,{typed}\n").Notes("g")).Mentions("'North'", typed);

    [Fact]
    public void Padding_and_separate_accents_make_no_new_group() =>
        Read("a,g\n1,Café A\n2, Cafe\u0301\u00A0A\0\n").HasTexts("g", "Café A", "Café A");

    [Theory]
    [InlineData("1D1", "1E1")]
    [InlineData("10", "1E1")]
    [InlineData("1.1", "1.10")]
    [InlineData("01", "1")]
    [InlineData("123456789012345678", "123456789012345679")]
    public void Names_that_are_equal_as_numbers_are_different_groups(string first, string second)
    {
        var text = "y;x;g\n" + string.Concat(Enumerable.Range(0, 20).Select(row => $"{row % 7};{row % 5};{(row < 12 ? first : second)}\n"));
        var fit = SemFunctional.SemModel.Parse("y ~ x").Fit(Read(text), new() { Group = "g" });
        Assert.Equal([first, second], fit.Groups.Select(group => group.Label));
        string.Concat(fit.Warnings).Mentions($"'{second}'", "equal as numbers");
        Assert.Single(Read(text).GetNumbers("g").Distinct());
        Read($"g;y\n{first};1\n{second};2\n1A1;3\n").HasTexts("g", first, second, "1A1");
    }

    [Fact]
    public void A_whole_number_with_and_without_decimals_is_one_group() => Read("a,g\n1,1\n2,1.0\n3,2.00\n").HasTexts("g", "1", "1", "2");

    [Fact]
    public void Many_padded_numbers_are_measurements_and_split_no_group()
    {
        var cells = Enumerable.Range(0, 600).Select(row => $"{row % 300}.50").ToArray();
        var data = Read("a,b\n" + string.Concat(cells.Select(cell => $"{cell},{cell}\n")) + "1,x\n");
        data.Has("a", [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)), 1]);
        Assert.Equal((301, 301), (data.GetTexts("a").Distinct().Count(), data.GetTexts("b").Distinct().Count()));
    }

    [Fact]
    public void NA_among_codes_of_regions_is_warned_of() => Assert.Single(Read("a,g\n1,EU\n2,NA\n3,AS\n").Notes("g")).Mentions("'NA' in line 3");

    [Theory]
    [InlineData("Cafe\u0301", "Café")]
    [InlineData("Vie\u0302\u0323t", "Việt")]
    [InlineData("Viê\u0323t", "Việt")]
    [InlineData("\u212Bs", "Ås")]
    [InlineData("И\u0306е\u0308", "Йё")]
    [InlineData("\u1112\u1161\u11AB\u1100\u1173\u11AF", "한글")]
    [InlineData("か\u3099ハ\u309A", "がパ")]
    [InlineData("q\u0301\u0301a", "q\u0301\u0301a")]
    public void Accents_are_joined_without_the_platforms_help(string text, string expected) =>
        Assert.Equal(expected, SemFunctional.Core.Composition.joinAccents(text));

    [Fact]
    public void The_machines_locale_changes_nothing()
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        try
        {
            var data = Read("a,b\n1.234,1\n2.5e-1,2\n");
            data.Has("a", 1.234, 0.25);
            data.HasTexts("a", "1.234", "0.25");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_long_file_costs_little_managed_memory_beyond_its_doubles()
    {
        const int Rows = 200_000;
        var bytes = System.Text.Encoding.ASCII.GetBytes("a,b,g\n" + string.Concat(Enumerable.Range(0, Rows).Select(row => $"{row},0.5,north\n")));
        var before = GC.GetAllocatedBytesForCurrentThread();
        var data = DataFile.Read(new MemoryStream(bytes));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1.25 * Rows * 3 * sizeof(double));
        data.Has("a", [.. Enumerable.Range(0, Rows).Select(row => (double)row)]);
    }
}
