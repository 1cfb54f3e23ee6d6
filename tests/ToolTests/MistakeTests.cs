namespace ToolTests;

/// <summary>What people used to lavaan type, and what the tool then tells them.</summary>
public class MistakeTests
{
    private const string Pupils = "data/holzinger-swineford.csv";
    private const string Abilities = $"fit models/abilities.lav {Pupils}";

    [Theory]
    [InlineData($"{Abilities} --group school --group.equal loadings", 1, "Did you mean '--group-equal'?")]
    [InlineData($"fit --bootsrap 10 models/abilities.lav {Pupils}", 1, "Did you mean '--bootstrap'?")]
    [InlineData($"{Abilities} --group school --group.partial x3~1", 1, "Did you mean '--group-partial'")]
    [InlineData($"{Abilities} --se bootstrap", 1, "--bootstrap-se")]
    [InlineData("fit models/abilities.lav", 1, "The argument DATA is missing")]
    [InlineData($"fit {Pupils} models/abilities.lav", 1, "The model comes before the data")]
    [InlineData("pvalue --statistic 12.3 --eigenvalues 3,1.5 --df 2", 1, "--df goes with --u")]
    [InlineData("pvalue --statistic 12.3 --eigenvalues 3,1.5,0.7,1e-17,-2e-17,0", 0, "Zeros make up 3 of the 6 eigenvalues")]
    public void A_command_line_gets_its_hint(string commandLine, int exitCode, string hint) => AssertSays(exitCode, hint, Tool.Run(commandLine));

    [Theory]
    [InlineData("x1 ~ x2*x3", 0, "'x2' is read as a label")]
    [InlineData("i =~ 1*x1 + 1*x2 + 1*x3 + 1*x4; s =~ 0*x1 + 1*x2 + 2*x3 + 3*x4; i + s ~ 1", 1, "or its indicators' intercepts")]
    [InlineData("f =~ NA*x1 + x2 + x3 + x4", 1, "each factor needs a fixed loading or variance")]
    public void A_model_gets_its_hint(string model, int exitCode, string hint)
    {
        using var scratch = new Scratch();
        AssertSays(exitCode, hint, Tool.Run(["fit", scratch.Write("model.lav", model), Pupils]));
    }

    [Theory]
    [InlineData("a,b,c,d\n2,1,0.5,0.3\n1,3,0.7,0.2\n0.5,0.7,4,0.9\n0.3,0.2,0.9,5")]
    [InlineData("name,a,b,c,d\na,2,,,\nb,1,3,,\nc,0.5,0.7,4,\nd,0.3,0.2,0.9,5")]
    public void A_covariance_matrix_is_never_taken_for_rows(string table)
    {
        using var scratch = new Scratch();
        AssertSays(1, "--covariance", Tool.Run(["fit", scratch.Write("model.lav", "a ~ b"), "-"], table));
    }

    [Theory]
    [InlineData("--missing ml", "--missing fiml")]
    [InlineData("--ordered TRUE", "--ordered all")]
    public void Lavaans_spelling_gives_the_same_result(string theirs, string ours)
    {
        using var scratch = new Scratch();
        string[] fit = ["fit", scratch.Write("model.lav", "f =~ N1 + N2 + N3 + N4"), "data/bfi.csv", "--json"];
        Assert.Equal(Tool.Run([.. fit, .. ours.Split(' ')]).Json.ToJsonString(), Tool.Run([.. fit, .. theirs.Split(' ')]).Json.ToJsonString());
    }

    private static void AssertSays(int exitCode, string hint, Outcome outcome)
    {
        Assert.Contains(hint, TextReportTests.Flowed(outcome.Error), StringComparison.Ordinal);
        Assert.Equal(exitCode, outcome.ExitCode);
    }
}
