using SemFunctional;
using SemFunctional.Reports;

namespace ToolTests;

/// <summary>A model whose eigenvalues cost far more than its fit.</summary>
public class LargeModelTests
{
    private static readonly Lazy<SemFit> Fit = new(() =>
    {
        var items = Enumerable.Range(1, 12).Select(item => $"x{item}").ToArray();
        var data = Population.Parse($"f =~ {string.Join(" + ", items.Select(item => $"1*{item}"))}", groups: 25).Simulate(80);
        return SemModel.Parse($"f =~ {string.Join(" + ", items)}").Fit(data, new() { Group = "group", GroupEqual = GroupEqual.Loadings });
    });

    [Fact]
    public void The_text_leaves_them_out_and_says_so_while_the_JSON_keeps_them()
    {
        var report = new Report(Fit.Value);
        var (text, json) = (report.ToText().ReplaceLineEndings(" "), System.Text.Json.Nodes.JsonNode.Parse(report.ToJson())!);
        Assert.Contains("They would cost far more than the fit", text, StringComparison.Ordinal);
        Assert.DoesNotContain("eba2", text, StringComparison.Ordinal);
        Assert.Equal(Fit.Value.DegreesOfFreedom, json["eigenvalues"]!.AsArray().Count);
        Assert.Equal(Fit.Value.Eigenvalues.Average(), (double)json["tests"]!["sb"]!["scaled"]!["scalingFactor"]!, 9);
        Assert.NotNull(json["tests"]!["eba2"]);
        Assert.Contains("eba2", new Report(Fit.Value) { IncludeEigenvalues = true }.ToText(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_flag_declines_them_in_the_JSON()
    {
        var json = Tool.Run(["fit", "models/democracy.lav", "data/political-democracy.csv", "--no-eigenvalues", "--json"]).Json;
        Assert.Empty(json["eigenvalues"]!.AsArray());
        Assert.NotNull(json["tests"]!["sb"]);
    }
}
