using System.Globalization;

namespace ToolTests;

public class CommandTests
{
    private const string Democracy = "fit models/democracy.lav data/political-democracy.csv";
    private const string Abilities = "fit models/abilities.lav data/holzinger-swineford.csv";

    [Fact]
    public void The_selector_leads_and_has_every_fixed_field()
    {
        var json = Tool.Run($"{Democracy} --bootstrap 200 --seed 5 --candidates sb,pall_ug_rls --distance ad --robustness --json").Json;
        var bootstrap = json["bootstrap"]!;
        var nearest = bootstrap["distances"]!.AsObject().MinBy(pair => (double)pair.Value!).Key;
        Assert.Equal((1, 200, 5, "ad"), ((int)json["schema"]!, (int)bootstrap["requested"]!, (int)bootstrap["seed"]!, (string)bootstrap["distance"]!));
        Assert.Equal(200, (int)bootstrap["used"]! + (int)bootstrap["failed"]!);
        Assert.InRange((int)bootstrap["inadmissible"]!, 1, 199);
        Assert.InRange((double)bootstrap["bollenStine"]!, 0.25, 0.6);
        Assert.Equal(nearest, (string)bootstrap["selected"]!);
        Assert.Equal((double)Tool.Run($"{Democracy} --tests {nearest} --json").Json["tests"]![nearest]!["pValue"]!, (double)bootstrap["pValue"]!);
        Assert.Equal((double)bootstrap["pValue"]!, (double)json["recommended"]!["pValue"]!);
        Assert.All(["equalEigenvalues", "satorraBentler", "asymptotic", "asymptoticAsPublished"], name =>
        {
            Assert.True((double)json["robustness"]![name]!["statistic"]! > 0);
            Assert.InRange((double)json["robustness"]![name]!["pValue"]!, 0, 1);
        });
    }

    [Fact]
    public void The_output_is_the_same_on_any_number_of_threads() =>
        Assert.Equal(Tool.Run($"{Abilities} --group school --bootstrap 60 --threads 1 --json"), Tool.Run($"{Abilities} --group school --bootstrap 60 --threads 4 --json"));

    [Theory]
    [InlineData(Abilities, "peba4_rls")]
    [InlineData(Abilities + " --estimator gls", "peba4")]
    [InlineData("fit models/feedback.lav data/holzinger-swineford.csv", "pall_rls")]
    [InlineData("compare models/democracy-restricted.lav models/democracy.lav data/political-democracy.csv", "pall_ug_rls")]
    [InlineData("compare models/abilities.lav models/abilities.lav data/holzinger-swineford.csv --group school --restricted-group-equal loadings", "pall_ug")]
    public void The_leave_one_out_test_leads_with_a_published_one_beside_it_and_the_penalized_one_is_still_listed(string commandLine, string penalized)
    {
        var json = Tool.Run($"{commandLine} --json").Json;
        var (recommended, tests) = (json["recommended"]!, json["tests"]!);
        Assert.Equal(("loo", "sb"), ((string)recommended["test"]!, (string)recommended["published"]!["test"]!));
        Assert.Equal((double)tests["sb"]!["pValue"]!, (double)recommended["published"]!["pValue"]!);
        Assert.InRange((double)tests[penalized]!["pValue"]!, 0, 1);
        Assert.Equal((double)recommended["pValue"]!, (double)Tool.Run($"{commandLine} --tests recommended --json").Json["tests"]!["recommended"]!["pValue"]!);
    }

    [Fact]
    public void Dropped_rows_are_counted_and_warned_of()
    {
        var outcome = Tool.Run("fit models/big-five.lav data/bfi.csv --json");
        Assert.Equal((2436, 364), ((int)outcome.Json["n"]!, (int)outcome.Json["dropped"]!));
        Assert.Contains("364 of 2800", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Swapped_models_are_compared_and_said()
    {
        var outcome = Tool.Run("compare models/democracy.lav models/democracy-restricted.lav data/political-democracy.csv --json");
        Assert.Equal((11, true, "null"), ((int)outcome.Json["df"]!, (bool)outcome.Json["swapped"]!, (string)outcome.Json["restriction"]!));
        Assert.Contains("swapped", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_without_means_gets_them_when_the_other_has_them()
    {
        using var scratch = new Scratch();
        var restricted = scratch.Write("m.lav", File.ReadAllText(Tool.Reference("models/abilities.lav")) + "x1 ~ 5*1");
        Assert.Equal(1, (int)Tool.Run(["compare", restricted, "models/abilities.lav", "data/holzinger-swineford.csv", "--json"]).Json["df"]!);
    }

    [Fact]
    public void A_fit_that_does_not_converge_is_printed_and_exits_with_2()
    {
        // The covariance of x2 and x3 is zero, so the factor's variance, s₁₂·s₁₃/s₂₃, has no finite estimate.
        using var scratch = new Scratch();
        var outcome = Tool.Run(
            ["fit", scratch.Write("m.lav", "f =~ x1 + x2 + x3"), "-", "--covariance", "--n", "100", "--columns", "x1,x2,x3", "--json"],
            "2\n0.8 2\n0.8 0 2\n");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("\"converged\": false", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("did not converge", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void U_and_Gamma_give_the_p_value_of_their_eigenvalues()
    {
        using var scratch = new Scratch();
        var (u, gamma) = (scratch.Write("u.csv", "a,b,c\n1,0,0\n0,0.5,-0.5\n0,-0.5,0.5\n"), scratch.Write("g.csv", "a,b,c\n3,0,0\n0,2,1\n0,1,2\n"));
        var json = Tool.Run(["pvalue", "--statistic", "7", "--u", u, "--gamma", gamma, "--tests", "all,oracle", "--oracle", "1,1", "--json"]).Json;
        Assert.Equal([3.0, 1.0], json["eigenvalues"]!.AsArray().Select(value => Math.Round((double)value!, 10)));
        Assert.Equal(Math.Exp(-3.5), (double)json["tests"]!["oracle"]!["pValue"]!, 12);
    }

    [Theory]
    [InlineData(Abilities + " --bootstrap many", "--bootstrap")]
    [InlineData(Abilities + " --bootstrap 99999999", "limit")]
    [InlineData(Abilities + " --threads 0", "--threads")]
    [InlineData(Abilities + " --candidates sb", "--bootstrap")]
    [InlineData(Abilities + " --bootstrap 10 --candidates sb,sb", "twice")]
    [InlineData(Abilities + " --bootstrap 10 --distance level:2", "between 0 and 1")]
    [InlineData(Abilities + " --estimator pml", "wlsmv")]
    [InlineData(Abilities + " --estimator uls --tests sb_rls", "RLS")]
    [InlineData(Abilities + " --tests sb_rls_ug", "suffixes")]
    [InlineData(Abilities + " --tests cuts:9:3", "increasing")]
    [InlineData(Abilities + " --tests oracle", "--oracle")]
    [InlineData(Abilities + " --group-equal loadings", "--group")]
    [InlineData(Abilities + " --group x1", "groups")]
    [InlineData(Abilities + " --group id", "rows")]
    [InlineData(Abilities + " --frobnicate", "--frobnicate")]
    [InlineData("fit models/absent.lav data/holzinger-swineford.csv", "absent.lav")]
    [InlineData("pvalue --statistic 3 --eigenvalues 1,x", "'x'")]
    [InlineData("pvalue --statistic 3 --eigenvalues 0,0", "zero")]
    [InlineData("pvalue --statistic 3 --eigenvalues 2,1 --tests sb_ug", "fitted model")]
    public void Bad_input_exits_with_1_and_names_the_cause(string commandLine, string expected)
    {
        var outcome = Tool.Run(commandLine);
        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x1,x2,x3,X1\n", "f =~ x2 + x3 + x1 + X1", "", null)]
    [InlineData("x1,x2,x3,x3\n", "f =~ x1 + x2 + x3", "", "doubled")]
    [InlineData("x1,x2,x3,f\n", "f =~ x1 + x2 + x3", "", "named like a column")]
    [InlineData("ab,AB,x3,x4\n", "f =~ Ab + x3 + x4", "", "any of the columns")]
    [InlineData("X1,X2,X3,x4\n", "f =~ x1 + x2 + x3", "1,2,-999,1\n", "-999")]
    public void Names_and_codes_in_the_data_are_screened(string header, string model, string lastRow, string? expected)
    {
        using var scratch = new Scratch();
        var rows = File.ReadLines(Tool.Reference("data/holzinger-swineford.csv")).Skip(1).Select(line => string.Join(',', line.Split(',')[6..10]) + "\n");
        var outcome = Tool.Run(["fit", scratch.Write("m.lav", model), "-"], header + string.Concat(rows) + lastRow);
        Assert.True(expected is null ? outcome.Error.Length == 0 : outcome.Error.Contains(expected, StringComparison.Ordinal), outcome.Error);
    }

    [Fact]
    public void A_correlation_matrix_is_warned_of_and_allows_no_robust_test()
    {
        using var scratch = new Scratch();
        string[] fit = ["fit", scratch.Write("m.lav", "y ~ m; m ~ x"), "-", "--covariance", "--n", "100", "--columns", "x,m,y"];
        const string matrix = "1\n0.5 1\n0.3 0.4 1\n";
        Assert.Contains("correlation", Tool.Run(fit, matrix).Error, StringComparison.Ordinal);
        Assert.Contains("needs the rows", Tool.Run([.. fit, "--tests", "sb"], matrix).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_simulated_column_named_like_a_formula_stays_text_and_is_read_back()
    {
        using var scratch = new Scratch();
        var model = scratch.Write("m.lav", "f =~ 1*a + 1*b + 1*`=1+1`");
        var csv = Tool.Run(["simulate", model, "--n", "50"]).Output;
        Assert.StartsWith("a,b,\" =1+1\"\n", csv, StringComparison.Ordinal);
        Assert.Equal(50, (int)Tool.Run(["fit", model, "-", "--json"], csv).Json["n"]!);
    }

    [Fact]
    public void An_interrupted_run_prints_no_result() =>
        Assert.Equal(new Outcome(130, "", "error: Interrupted." + Environment.NewLine), Tool.Run($"{Democracy} --bootstrap 100", cancellation: new(canceled: true)));

    [Theory]
    [InlineData("--bootstrap")]
    [InlineData("--json")]
    public void The_warm_up_cannot_bring_the_tool_down(string option) => Assert.Null(Record.Exception(() => SemFunctional.Cli.WarmUp.Analyse([option])));

    [Fact]
    public void The_locale_changes_nothing()
    {
        const string commandLine = "pvalue --statistic 12.5 --eigenvalues 3,1.5,0.7 --tests pols1.5";
        var expected = Tool.Run(commandLine);
        var commaDecimals = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commaDecimals.NumberFormat.NumberDecimalSeparator, commaDecimals.NumberFormat.NumberGroupSeparator) = (",", ".");
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = commaDecimals;
        var actual = Tool.Run(commandLine);
        CultureInfo.CurrentCulture = before;
        Assert.Equal(expected, actual);
    }
}
