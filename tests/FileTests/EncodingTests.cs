using System.Text;
using SemFunctional;
using SemFunctional.Files;
using static FileTests.Support;

namespace FileTests;

public class EncodingTests
{
    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(12001, true)]
    public void Unicode_is_read_with_or_without_its_mark(int page, bool marked)
    {
        var encoding = CodePage(page);
        byte[] mark = marked ? encoding.GetPreamble() : [];
        var data = Read([.. mark, .. encoding.GetBytes("größe,視覚\r\n1,2\r\n3,4\r\n")]);
        Assert.Equal(["größe", "視覚"], data.ColumnNames);
        Assert.Empty(data.Notes("größe"));
        Assert.Equal("größe =~ 視覚 + x1 + x2", ReadModel([.. mark, .. encoding.GetBytes("größe =~ 視覚 + x1 + x2")]));
    }

    [Theory]
    [InlineData(1252, "größe")]
    [InlineData(1252, "élève’s")]
    [InlineData(1251, "Тревога")]
    [InlineData(932, "表のテスト")]
    [InlineData(949, "불안점수")]
    [InlineData(936, "视觉能力")]
    public void A_code_page_is_guessed_with_a_warning_where_it_matters(int page, string name)
    {
        var data = Read(CodePage(page).GetBytes($"{name},b\n1,2\n3,4\n"));
        data.Has(name, 1, 3);
        Assert.Single(data.Notes(name)).Mentions("DataFileOptions.Encoding");
        Assert.Empty(data.Notes("b"));
        Assert.Equal($"f =~ {name}", ReadModel(CodePage(page).GetBytes($"f =~ {name}")));
    }

    [Fact]
    public void A_name_is_always_valid_Unicode() =>
        Assert.Equal(["a\uFFFD", "b\uFFFD"], Read(Xlsx.Of(Xlsx.Rows(["a_xD800_", "b_xFFFE_"], [1, 2]))).ColumnNames);

    [Fact]
    public void A_named_encoding_is_used() =>
        Assert.Empty(Read(CodePage(1250).GetBytes("Łódź,b\n1,2\n"), new() { Encoding = "cp1250" }).Notes("Łódź"));

    [Fact]
    public void A_western_byte_far_into_the_file_is_read()
    {
        var data = Read(CodePage(1252).GetBytes($"a,g\n{string.Concat(Enumerable.Repeat("1,Bern\n", 30_000))}2,Zürich\n"));
        Assert.Equal("Zürich", data.GetTexts("g")[^1]);
        Assert.Single(data.Notes("g")).Mentions("windows-1252");
    }

    [Fact]
    public void A_model_file_must_be_text_of_a_models_size()
    {
        Refusal(() => ModelFile.ReadText(PathOf("Samples/plain.sav"))).Mentions("plain text");
        Assert.Throws<SemLimitException>(() => ReadModel(Encoding.ASCII.GetBytes(new string('x', 2_000_001))));
    }

    private static string ReadModel(byte[] bytes)
    {
        var path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, bytes);
            return ModelFile.ReadText(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
