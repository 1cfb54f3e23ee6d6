using System.Globalization;
using System.Text.RegularExpressions;
using SemFunctional;
using SemFunctional.Cli;
using SemFunctional.Files;
using SemFunctional.Reports;

namespace ToolTests;

public class TextReportTests
{
    private const string Democracy = "fit models/democracy.lav data/political-democracy.csv";
    private const string Abilities = "fit models/abilities.lav data/holzinger-swineford.csv";

    [Fact]
    public void The_recommended_p_value_comes_first_with_its_reason()
    {
        var recommended = Tool.Run($"{Democracy} --json").Json["recommended"]!;
        var text = Tool.Run(Democracy).Output;
        Assert.StartsWith(FormattableString.Invariant($"p = {(double)recommended["pValue"]!:F4} (loo,"), text);
        Assert.Contains("SemFunctional's own test, and is not published", Flowed(text));
        Assert.Contains("a reviewer will expect, sb (Satorra-Bentler scaling), gives p = 0.2588", Flowed(text));
        Assert.Contains("It refits the model without each case in turn", new SemFunctional.Reports.Report(SemFunctional.SemModel.Parse(File.ReadAllText(Tool.Reference("models/democracy.lav")))
            .Fit(SemFunctional.Files.DataFile.Read(Tool.Reference("data/political-democracy.csv")))).ToHtml());
        Assert.Contains((string)recommended["reason"]!, Flowed(text));
        Assert.Contains("The model is not rejected", text);
        Assert.Contains("T = 38.125", text);
    }

    [Theory]
    [InlineData("", "0.103", "sandwich")]
    [InlineData(" --se normal", "0.100", "normal theory")]
    public void Standard_errors_are_labelled_with_their_method(string option, string error, string method)
    {
        var text = Flowed(Tool.Run(Abilities + option).Output);
        Assert.Contains($"visual =~ x2 0.554 {error} ", text);
        Assert.Contains($"Standard errors: {method}", text);
    }

    [Theory]
    [InlineData(Democracy + " --bootstrap 20 --robustness --bootstrap-se 40", "selected by the bootstrap", "Bollen-Stine", "as published", "bootstrap of 40 draws")]
    [InlineData(Abilities + " --modification-indices --residuals --standardized", "The model is rejected", "visual =~ x9 36.411 0.577", "Residual correlations", "Standardized estimates")]
    [InlineData(Abilities + " --group school --group-equal loadings", "Estimates: Grant-White", "Pasteur (n = 156)", "Held equal loadings")]
    [InlineData(Abilities + " --estimator uls", "unweighted least squares", "not valid for this estimator")]
    [InlineData("invariance models/abilities.lav data/holzinger-swineford.csv --group school", "scalar invariance is rejected", "metric loadings 8.192 6", "Later steps assume this one")]
    [InlineData("fit models/abilities.lav data/holzinger-swineford-missing.csv --missing fiml", "(FIML)", "observed information", "Missing 6.0% of values, in 132 rows", "Coverage")]
    [InlineData("fit models/two-traits.lav data/bfi-150.csv --ordered all", "thresholds and polychoric correlations", "Thresholds", "Scale factors", "Ordinal all variables with 6 categories")]
    [InlineData("fit models/two-traits.lav data/bfi.csv --ordered all --group gender --group-equal loadings,intercepts", "Held equal loadings and thresholds", "Estimates: gender = 2")]
    [InlineData("fit models/states.lav data/states.csv", "Murder ~ Area 7.", "e+09")]
    [InlineData("fit models/heywood.lav data/holzinger-swineford.csv", "The solution is inadmissible")]
    [InlineData("compare models/democracy.lav models/democracy-equal-loadings.lav data/political-democracy.csv --restriction delta", "swapped", "Restriction delta", "T = 2.054 on 3 degrees")]
    [InlineData("pvalue --statistic 3000 --eigenvalues 3,1,0.5", "p < .001")]
    public void A_report_says_what_was_done_in_80_plain_columns(string commandLine, params string[] phrases)
    {
        var outcome = Tool.Run(commandLine);
        Assert.Equal(0, outcome.ExitCode);
        Assert.All(phrases, phrase => Assert.Contains(phrase, Flowed(outcome.Output)));
        Assert.All((outcome.Output + outcome.Error).Split(['\r', '\n']), line => Assert.Matches(@"^\P{Cc}{0,80}$", line));
        Assert.DoesNotContain("NaN", outcome.Output);
    }

    [Fact]
    public void A_bootstrap_p_value_of_zero_is_below_one_draw() =>
        Assert.Matches(@"Bollen-Stine .* < 1/20\s", Tool.Run("fit models/abilities-one-factor.lav data/holzinger-swineford.csv --bootstrap 20").Output);

    [Theory]
    [InlineData("x2 ~ x1", "No test: the model is saturated")]
    [InlineData("f =~ x1 + x2 + x3\ng =~ x4 + x5 + x6\nh =~ x7 + x8 + x9\nk =~ x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9\nk ~~ 0*f + 0*g + 0*h\nf ~~ 0*g + 0*h\ng ~~ 0*h\nx1 ~~ 0.5*x1", "No test: the fit did not converge")]
    public void Where_there_is_no_test_the_first_line_says_why(string model, string headline)
    {
        var report = new Report(SemModel.Parse(model).Fit(DataFile.Read(Tool.Reference("data/holzinger-swineford.csv"))));
        Assert.StartsWith(headline, report.ToText());
        Assert.DoesNotContain("rejected", report.ToHtml());
    }

    [Fact]
    public void An_invalid_test_gets_no_verdict()
    {
        double[,] matrix = { { 1, .5, .4, .3 }, { .5, 1, .3, .4 }, { .4, .3, 1, .5 }, { .3, .4, .5, 1 } };
        var data = SemData.FromCovariance(["a", "b", "c", "d"], matrix, 200);
        var report = new Report(SemModel.Parse("f =~ a + b + c + d").Fit(data, new() { Estimator = Estimator.ULS }));
        Assert.Contains("not a valid test", report.ToText());
        Assert.DoesNotContain("rejected", report.ToHtml());
    }

    [Fact]
    public void A_structure_of_ones_own_is_reported_without_a_diagram_in_any_locale()
    {
        var model = new MomentModel([("variance", 5), ("covariance", 2)], theta => [theta[0], theta[1], theta[0]]).OverCovariances("y1", "y5");
        var report = new Report(model.Fit(DataFile.Read(Tool.Reference("data/political-democracy.csv"))));
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            Assert.Matches(@"\n  covariance +4\.99\d ", report.ToText());
            Assert.Equal(["eigenvalues"], report.Figures.Select(figure => figure.Name));
            Assert.DoesNotMatch(@"x='\d+,\d", report.ToHtml());
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Theory]
    [InlineData(true, true, true)]
    [InlineData(true, false, false)]
    [InlineData(false, true, false)]
    public void Only_a_willing_terminal_gets_emphasis(bool isTerminal, bool isAllowed, bool expected)
    {
        using var output = new StringWriter();
        var terminal = new Terminal(() => Stream.Null, output, TextWriter.Null, default) { OutputIsInteractive = isTerminal, AllowsEmphasis = isAllowed };
        SemTool.Run(["pvalue", "--statistic", "3", "--eigenvalues", "2,1"], terminal);
        Assert.Equal(expected, output.ToString().Contains('\e'));
    }

    internal static string Flowed(string text) => Regex.Replace(text, @"\s+", " ");
}
