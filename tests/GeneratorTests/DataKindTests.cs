using GeneratorTests.Models;
using GeneratorTests.Support;

namespace GeneratorTests;

/// <summary>Compiled kernels serve incomplete and ordinal data as the interpreted one does.</summary>
public sealed class DataKindTests
{
    [Fact]
    public void A_class_fits_incomplete_rows_as_its_text_does()
    {
        var (data, options) = (Files.Data("holzinger-swineford-missing"), new FitOptions { Missing = MissingData.Fiml });

        var fit = Abilities.Fit(data, options);

        Assert.Equal(301, fit.SampleSize);
        ReferenceModelTests.AssertSameFit(Files.TextModel("abilities").Fit(data, options), fit);
    }

    [Fact]
    public void A_class_fits_ordinal_items_with_equal_thresholds_as_its_text_does()
    {
        var (data, options) = (Files.Data("bfi"), new FitOptions { Group = "gender", GroupEqual = GroupEqual.Loadings | GroupEqual.Thresholds });

        ReferenceModelTests.AssertSameFit(
            Files.TextModel("two-traits").Fit(data, options with { Ordered = ["A2", "A3", "A4", "A5"] }),
            TwoTraits.Fit(data, options));
    }

    [Fact]
    public void Thresholds_are_properties()
    {
        var item = TwoTraits.Fit(Files.Data("bfi")).Estimates.A2;

        Assert.Equal(5, item.Thresholds.Count);
        Assert.Equal(item.Thresholds.Select(threshold => threshold.Value).Order(), item.Thresholds.Select(threshold => threshold.Value));
        Assert.Equal(1, item.ScaleFactor.Value);
    }
}
