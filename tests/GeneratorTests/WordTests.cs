using GeneratorTests.Models;
using GeneratorTests.Support;

namespace GeneratorTests;

/// <summary>Strings and enums as answers and predictors of a class model.</summary>
public sealed class WordTests
{
    private const string Text = "Agree =~ A2-A4; Agree ~ Town";
    private static readonly string[] Scale = Enum.GetNames<Answer>();
    private static readonly SemData Bfi = Files.Data("bfi");

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_class_of_words_fits_as_its_text_does(int towns)
    {
        var data = Worded.ToData(Rows(towns)).WithLevels(["A3"], Scale);
        var fit = Worded.Fit(data);

        ReferenceModelTests.AssertSameFit(SemModel.Parse(Text).Fit(data, new() { Ordered = ["A2-A4"] }), fit);
        Assert.Equal(Scale, fit.ValueLabels["A2"].Values);
        Assert.Equal(Scale, fit.ValueLabels["A3"].Values);
        Assert.Equal("a", fit.ReferenceLevels["Town"]);
        if (towns == 2)
        {
            Assert.Equal("Town[b]", fit.Estimates.Agree.OnTown.Rhs);
        }
        else
        {
            Assert.Contains("Town[b], Town[c]", Assert.Throws<InvalidOperationException>(() => fit.Estimates.Agree.OnTown).Message);
        }

        var (scorer, row) = (Worded.CreateScorer(SavedModel.FromJson(fit.ToSavedModel().ToJson())), Rows(towns).First());
        Assert.Equal(fit.Score(Worded.ToData(Rows(towns)))["Agree"].Values, Rows(towns).Select(each => scorer.Score(each).Agree));
        Assert.Equal(0, RowScorerTests.Allocated(scorer, [.. Rows(towns)]));
        Assert.Contains("'z'", Assert.Throws<SemDataException>(() => scorer.Score(row with { Town = "z" })).Message);
    }

    [Fact]
    public void Strings_need_their_order() => Assert.Contains("SemData.WithLevels", Assert.Throws<SemDataException>(() => Worded.Fit(Rows(2))).Message);

    [Fact]
    public void A_member_may_be_auxiliary()
    {
        var (a, b, c) = (Bfi.GetNumbers("N1"), Bfi.GetNumbers("N2"), Bfi.GetNumbers("N3"));
        var options = new FitOptions { Missing = MissingData.Fiml, Auxiliary = [nameof(Helped.Helper)] };
        var fit = Helped.Fit(a.Select((value, row) => new Helped(value, b[row], c[row])), options);

        Assert.Equal(SemModel.Parse("N1 ~ N2").Fit(Bfi, options with { Auxiliary = ["N3"] }).Parameters[0].Value, fit.Estimates.N1.OnN2.Value, 1e-9);
    }

    private static IEnumerable<Worded> Rows(int towns)
    {
        Answer?[] Column(string name) => Array.ConvertAll(Bfi.GetNumbers(name)[..400], value => double.IsNaN(value) ? null : (Answer?)value);
        var (first, second, third) = (Column("A2"), Column("A3"), Column("A4"));
        return first.Select((answer, row) => new Worded(answer, second[row]?.ToString(), third[row], "abc".Substring(row % towns, 1)));
    }
}
