namespace ToolTests;

/// <summary>Incomplete and ordinal data through the tool's reports, bootstraps and studies.</summary>
public class DataKindTests
{
    private const string Incomplete = "fit models/abilities.lav data/holzinger-swineford-missing.csv --missing fiml";
    private const string Binary = "fit models/two-traits.lav data/bfi-binary.csv --ordered all";

    [Fact]
    public void The_json_has_each_groups_patterns_and_coverage()
    {
        var rows = File.ReadLines(Tool.Reference("data/holzinger-swineford-missing.csv")).Select(line => line.Split(',')).Where(cells => cells[0] == "Pasteur").ToArray();
        var group = Tool.Run($"{Incomplete} --group school --json").Json["missing"]![0]!;
        Assert.Equal(rows.Length, group["patterns"]!.AsArray().Sum(pattern => (int)pattern!["n"]!));
        Assert.Equal(rows.Average(cells => cells[5] != "NA" && cells[9] != "NA" ? 1.0 : 0.0), (double)group["coverage"]!["x5"]!["x9"]!, 1e-12);
    }

    [Theory]
    [InlineData(Incomplete, "Missing values", "Coverage is", "(FIML)")]
    [InlineData(Binary, "polychoric", "t1", "delta")]
    public void Both_reports_describe_the_data(string command, params string[] parts)
    {
        using var scratch = new Scratch();
        var page = Path.Combine(scratch.Folder, "report.html");
        var outcome = Tool.Run([.. command.Split(' '), "--bootstrap", "20", "--robustness", "--bootstrap-se", "40", "--modification-indices", "--html", page]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        foreach (var report in new[] { outcome.Output, File.ReadAllText(page) })
        {
            Assert.All(parts, part => Assert.Contains(part, report.ReplaceLineEndings(" ")));
        }
    }

    [Theory]
    [InlineData(Incomplete + " --tests sb_ug", "unbiased")]
    [InlineData(Binary + " --tests sb_rls", "RLS")]
    public void A_test_that_is_not_defined_is_refused(string command, string cause)
    {
        var outcome = Tool.Run(command);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error);
    }
}
