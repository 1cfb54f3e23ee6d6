namespace ToolTests;

/// <summary>A beginner's mistake is met with the way to mend it.</summary>
public sealed class AdviceTests
{
    [Theory]
    [InlineData("A ~ A1 + A2 + A3", "If it is a factor, write 'A =~' before its indicators.")]
    [InlineData("f =~ A1 + A2 + aeg", "Did you mean 'age'?")]
    [InlineData("f =~ A1 + A2", "A factor by itself needs three indicators.")]
    [InlineData("f =~ A1 + A2 + A3", "fit with --missing fiml.")]
    [InlineData("f =~ A1 + A2 + A3", "fit with --missing pairwise.", "--ordered", "all")]
    public void A_model_or_its_data_get_advice(string model, string advice, params string[] flags)
    {
        using var scratch = new Scratch();
        Assert.Contains(advice, Tool.Run(["fit", scratch.Write("model.lav", model), "data/bfi.csv", .. flags]).Error);
    }

    [Fact]
    public void An_estimator_that_cannot_use_incomplete_rows_gets_no_such_advice()
    {
        var warnings = Tool.Run("fit models/two-traits.lav data/bfi.csv --estimator gls").Error;
        Assert.Contains("were dropped.", warnings);
        Assert.DoesNotContain("--missing", warnings);
    }

    [Fact]
    public void A_mistyped_command_gets_one_error() =>
        Assert.Equal(
            ["error: There is no command 'fti'. Did you mean 'fit'?", "See 'dotnet sem --help'."],
            Tool.Run("fti model.lav data.csv").Error.TrimEnd().Split(Environment.NewLine));
}
