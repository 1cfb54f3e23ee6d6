namespace ToolTests;

/// <summary>Incomplete and ordinal data through the tool's reports, bootstraps and studies.</summary>
public class DataKindTests
{
    private const string Incomplete = "fit models/abilities.lav data/holzinger-swineford-missing.csv --missing fiml";
    private const string Binary = "fit models/two-traits.lav data/bfi-binary.csv --ordered all";
    private const string Survey = "fit models/survey/ordinal-covariates.R data/likert.csv --missing pairwise";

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
    [InlineData(Survey + " --theta", "pairwise deletion", "Coverage is", "theta", "conditional on gender and age")]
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

    [Fact]
    public void The_json_names_the_treatment_of_ordinal_items()
    {
        var json = Tool.Run($"{Survey} --theta --json").Json;
        Assert.Equal((800, "theta"), ((int)json["n"]!, (string)json["parameterization"]!));
        Assert.Equal(["gender", "age"], json["conditionalOn"]!.AsArray().Select(name => (string)name!));
        Assert.Equal(0.9, (double)json["missing"]![0]!["coverage"]!["A2"]!["A3"]!, 1e-12);
    }

    /// <summary>The values are those of lavaan 0.6.14, with each of Wu and Estabrook's models written out.</summary>
    [Fact]
    public void The_theta_ladder_agrees_with_lavaan()
    {
        using var scratch = new Scratch();
        var model = scratch.Write("model.lav", "f =~ A2 + A3 + A4 + A5");
        var steps = Tool.Run(["invariance", model, .. "data/likert.csv --ordered all --theta --missing pairwise --group gender --json".Split(' ')]).Json["steps"]!.AsArray();
        Assert.Equal(["configural", "thresholds", "metric", "scalar", "strict"], steps.Select(step => (string)step!["level"]!));
        Assert.Equal([4, 16, 19, 22, 26], steps.Select(step => (int)step!["fit"]!["df"]!));
        Assert.All(
            steps.Skip(1).Zip([7.53915, 8.47892, 33.16897, 53.01553]),
            pair => Assert.Equal(pair.Second, (double)pair.First!["fit"]!["statistic"]!, 1e-4));
    }

    [Fact]
    public void A_study_deletes_answers_and_fits_them_pairwise()
    {
        using var scratch = new Scratch();
        var study = scratch.Write("study.json", """
            {
              "version": 1, "population": ["f =~ 0.7*a + 0.7*b + 0.7*c + 0.7*d + 0.7*e", "f ~~ 1*f", "a + b + c + d + e | -0.5*t1 + 0.5*t2"],
              "model": ["f =~ a + b + c + d + e"], "missingValues": [{ "rate": 0.5 }], "ordered": ["all"], "missing": "pairwise", "theta": true,
              "sampleSizes": [1000], "tests": ["all"], "replications": 20
            }
            """);
        var outcome = Tool.Run(["study", study]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Matches(@"failed\s+0\b", outcome.Output);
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
