using System.Text.Json.Nodes;

namespace ToolTests;

public class InvarianceTests
{
    private const string Data = "data/holzinger-swineford.csv";
    private const string Abilities = $"invariance models/abilities.lav {Data} --group school";

    /// <summary>lavaan 0.6.14 with MLM.</summary>
    [Fact]
    public void The_ladder_has_lavaans_models()
    {
        var steps = Steps(Tool.Run($"{Abilities} --tests sb --json"));
        Assert.Equal(["configural", "metric", "scalar", "strict"], steps.Select(step => (string?)step["level"]));
        Assert.Equal([48, 54, 60, 69], steps.Select(step => (int)step["fit"]!["df"]!));
        Assert.Equal([115.8513, 124.0435, 164.1028, 181.5113], steps.Select(step => Math.Round((double)step["fit"]!["statistic"]!, 4)));
        double[] robustCfi = [0.924286506, 0.922792336, 0.881906128, 0.872871803];
        Assert.All(steps, (step, k) => Assert.Equal(robustCfi[k], (double)step["fit"]!["fitIndices"]!["cfiRobust"]!, 5e-7));
        Assert.Null(steps[0]["comparison"]);
        Assert.Equal(5.98659817e-07, (double)steps[2]["comparison"]!["tests"]!["sb"]!["pValue"]!, 1e-10);
    }

    [Theory]
    [InlineData(1, "--restricted-group-equal loadings")]
    [InlineData(3, "--group-equal loadings,intercepts --restricted-group-equal residuals")]
    public void A_step_is_what_compare_gives(int step, string equalities)
    {
        const string Options = "--bootstrap 10 --seed 3 --json";
        var alone = Tool.Run($"compare models/abilities.lav models/abilities.lav {Data} --group school {equalities} {Options}").Json.AsObject();
        alone.Remove("schema");
        Assert.Equal(alone.ToJsonString(), Steps(Tool.Run($"{Abilities} {Options}"))[step]["comparison"]!.ToJsonString());
    }

    [Fact]
    public void A_level_that_adds_nothing_is_left_out_with_a_warning()
    {
        var outcome = Tool.Run($"{Abilities} --group-equal loadings --json");
        Assert.Equal(["configural", "scalar", "strict"], Steps(outcome).Select(step => (string?)step["level"]));
        Assert.Contains("The metric level is left out", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Labels_by_group_give_partial_invariance()
    {
        using var scratch = new Scratch();
        var model = scratch.Write("partial.lav", File.ReadAllText(Tool.Reference("models/abilities.lav")) + "\nx3 ~ c(i1, i2)*1");
        var steps = Steps(Tool.Run(["invariance", model, Data, "--group", "school", "--json"]));
        Assert.Equal([48, 54, 59, 68], steps.Select(step => (int)step["fit"]!["df"]!));
    }

    [Fact]
    public void A_level_that_cannot_be_fitted_loses_no_other()
    {
        using var scratch = new Scratch();
        var model = scratch.Write("fixed.lav", File.ReadAllText(Tool.Reference("models/abilities.lav")) + "\nx3 ~~ c(0.6, 0.5)*x3");
        var outcome = Tool.Run(["invariance", model, Data, "--group", "school", "--json"]);
        Assert.Equal(3, Steps(outcome).Length);
        Assert.Contains("The strict level is left out", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData($"invariance models/abilities.lav {Data}", "--group")]
    [InlineData($"invariance models/feedback.lav {Data} --group school", "about factors")]
    public void A_ladder_needs_groups_and_factors(string command, string cause)
    {
        var outcome = Tool.Run(command);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }

    private static JsonNode[] Steps(Outcome outcome) => [.. outcome.Json["steps"]!.AsArray().Select(step => step!)];
}
