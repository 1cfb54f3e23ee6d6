using System.Text.Json.Nodes;
using static ToolTests.StudyScratch;

namespace ToolTests;

public sealed class StudyTests
{
    private static readonly JsonNode Paper = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "paper-tables.json")))!;

    [Theory]
    [InlineData("goodness-of-fit")]
    [InlineData("nested")]
    public void ThePapersDesignsHaveItsEigenvaluesAndRates(string design)
    {
        const int Samples = 100;
        foreach (var (ours, theirs) in RunShipped(design, Samples, draws: 0).Zip(Paper[design]!["cells"]!.AsArray()))
        {
            var (distribution, eigenvalues) = ((string)ours!["distribution"]!, ours["oracleEigenvalues"]!.AsArray().GetValues<double>().ToArray());
            var published = Paper[design]!["oracleEigenvalues"]![distribution]?.AsArray().GetValues<double>().ToArray() ?? [.. eigenvalues.Select(_ => 1.0)];
            Assert.Equal(((string)theirs!["distribution"]!, (int)theirs["n"]!, published.Length), (distribution, (int)ours["n"]!, eigenvalues.Length));
            Assert.All(eigenvalues.Zip(published), pair => Assert.InRange(pair.First / pair.Second, 0.97, 1.03));

            var rate = (double)theirs["rejection"]!["std"]!;
            var error = Math.Sqrt(rate * (1 - rate) * ((1.0 / Samples) + (1.0 / 2000)));
            Assert.InRange((double)ours["rejection"]!["std"]!, rate - (3.5 * error), rate + (3.5 * error));
        }
    }

    [Fact]
    public void TheRobustnessDesignReportsTheTestsOfAlgorithm2()
    {
        var cells = RunShipped("robustness", replications: 1, draws: 3);
        Assert.Equal([200, 400, 800, 2000], cells.Select(cell => (int)cell!["n"]!));
        Assert.Equal(["satorraBentler", "asymptotic", "asymptoticAsPublished", "equalEigenvalues"], cells[0]!["rejection"]!.AsObject().Select(rate => rate.Key).Skip(6));
    }

    [Fact]
    public void TheTestOfEqualEigenvaluesReadsTheSavedColumnOfItsStatistic()
    {
        using var study = new StudyScratch(""" "selector": false, "robustness": true """);
        Assert.All(study.Run("out").Json["cells"]!.AsArray(), cell =>
            Assert.Equal((double)cell!["rejection"]!["asymptoticAsPublished"]!, (double)cell["rejection"]!["equalEigenvalues"]!));
        Assert.Contains("""["std","sb","oracle","satorraBentler","asymptotic","asymptoticAsPublished"]""", File.ReadAllText(study.In("out/shard-1-of-1.jsonl")));
    }

    [Fact]
    public void TheScaleSensitiveTestRejectsTData()
    {
        using var study = new StudyScratch("""
            "distributions": { "name": "t8", "family": "t", "df": 8 }, "sampleSizes": 4000, "levels": 0.05,
            "selector": false, "robustness": true, "replications": 20, "bootstrap": 100
            """);
        var rejection = study.Run("out").Json["cells"]![0]!["rejection"]!;
        Assert.InRange((double)rejection["asymptotic"]!, 0.9, 1);
    }

    [Fact]
    public void APopulationThatBreaksTheModelGivesPowerWhichANullStudyAdjusts()
    {
        const string Design = """ "distributions": "severe", "sampleSizes": 150, "levels": 0.05, "replications": 300, "bootstrap": 0 """;
        using var study = new StudyScratch(Design);
        var size = study.Run("null").Json["cells"]![0]!;
        File.AppendAllText(study.In("population.lav"), "\na ~~ 0.5*b");
        var power = study.Run("power").Json["cells"]![0]!;
        var adjusted = study.Merge("power", "--calibrate", study.In("null")).Json["cells"]![0]!;

        Assert.Equal(0, (double)size["misfit"]!);
        Assert.InRange((double)power["misfit"]!, 0.01, 0.2);
        Assert.Equal((double)size["rejection"]!["std"]!, (double)adjusted["size"]!["std"]!);
        Assert.InRange((double)size["rejection"]!["std"]!, 0.15, 1);
        Assert.InRange((double)adjusted["sizeAdjusted"]!["std"]!, 0.1, (double)power["rejection"]!["std"]! - 0.1);
        AssertRefused(study.Merge("null", "--calibrate", study.In("power")), "swapped");
    }

    [Fact]
    public void GroupsAndFurtherSelectorsAreReported()
    {
        using var study = new StudyScratch("""
            "groups": 2, "sampleSizes": [[80, 120]], "restrictedGroupEqual": ["loadings", "lv.variances"], "restriction": "null", "replications": 4,
            "selectors": [{ "name": "tails", "candidates": ["pall", "oracle"], "distance": "ad" }]
            """);
        var result = study.Run("out").Json;
        var cell = result["cells"]![0]!;
        Assert.Equal((5, 200), ((int)result["df"]!, (int)cell["n"]!));
        Assert.Equal(["std", "sb", "oracle", "bollenStine", "selector", "tails"], cell["rejection"]!.AsObject().Select(rate => rate.Key));
        Assert.Equal(["sb", "eba2", "all"], cell["selected"]!.AsObject().Select(share => share.Key));
        Assert.Equal(1, (double)cell["selectors"]!["tails"]!["pall"]! + (double)cell["selectors"]!["tails"]!["oracle"]!, 12);
    }

    [Fact]
    public void ASavedSeedGivesItsSampleBack()
    {
        using var study = new StudyScratch(""" "distributions": "moderate", "sampleSizes": 80, "replications": 1, "bootstrap": 0 """);
        study.Run("out");
        var saved = JsonNode.Parse(study.Saved("out")[0])!;
        var csv = Tool.Run(["simulate", study.In("population.lav"), "--n", "80", "--distribution", "moderate", $"--seed={saved["seed"]}"]).Output;
        File.WriteAllText(study.In("model.lav"), "f =~ a + b + c + d + e");
        var fit = Tool.Run(["fit", study.In("model.lav"), "-", "--tests", "sb", "--json"], csv).Json;
        Assert.Equal((double)saved["p"]![1]!, (double)fit["tests"]!["sb"]!["pValue"]!);
    }

    [Fact]
    public void SamplesThatCannotBeFittedAreCountedAndExplained()
    {
        using var study = new StudyScratch(""" "estimator": "wls", "sampleSizes": [10, 200], "bootstrap": 0 """);
        var outcome = study.Run("out");
        Assert.Equal([12, 0, 12, 0], outcome.Json["cells"]!.AsArray().Select(cell => (int)cell!["failed"]!));
        Assert.Null(outcome.Json["cells"]![0]!["rejection"]!["sb"]);
        Assert.Contains("normal, n = 10: 12 of 12 samples lack", outcome.Error);
        study.Change(""" "estimator": "wls", "sampleSizes": 10 """);
        Assert.Equal(2, study.Run("hopeless").ExitCode);
    }

    [Theory]
    [InlineData("\"version\": 2", "has version 2")]
    [InlineData("\"version\": null", "\"version\" is missing")]
    [InlineData("\"replication\": 2", "Did you mean 'replications'")]
    [InlineData("\"sampleSizes\": [100, 1.5]", "\"sampleSizes[1]\" must be a whole number")]
    [InlineData("\"sampleSizes\": [5]", "need at least 6 rows")]
    [InlineData("\"sampleSizes\": [50, 50]", "'50' twice")]
    [InlineData("\"sampleSizes\": [[]]", "0 sample sizes")]
    [InlineData("\"levels\": [5]", "between 0 and 1")]
    [InlineData("\"tests\": [\"sbb\"]", "Did you mean 'sb'")]
    [InlineData("\"tests\": [\"eba9\"]", "from 1 to 5 blocks")]
    [InlineData("\"tests\": [\"sb_rls\"], \"estimator\": \"uls\"", "does not go with ULS")]
    [InlineData("\"model\": \"absent.lav\"", "There is no file")]
    [InlineData("\"model\": \"f =~ a + b + c + z\"", "'z'")]
    [InlineData("\"model\": [\"f =~ a + b + c + d\", \"a ~~ +\"]", "In \"model\": Line 2")]
    [InlineData("\"model\": \"f =~ NA*a + b + c + d + e\"", "identified")]
    [InlineData("\"restricted\": \"f =~ a + b + c + d + e; a ~~ b\"", "Swap them")]
    [InlineData("\"restriction\": \"delta\"", "no restricted model")]
    [InlineData("\"groupEqual\": \"loadings\"", "one group")]
    [InlineData("\"missingValues\": { \"rate\": 0.1 }", "The test 'oracle'")]
    [InlineData("\"selectors\": [{ \"name\": \"sb\" }]", "'sb' twice")]
    [InlineData("\"distributions\": [{ \"name\": \"x\", \"family\": \"vale-maurelli\", \"skewness\": 3 }]", "Distribution 'x': Vale")]
    public void AFaultyStudyIsRefusedBeforeAnythingIsSaved(string change, string cause)
    {
        using var study = new StudyScratch(change);
        AssertRefused(study.Run("out"), cause);
        Assert.False(Directory.Exists(study.In("out")));
    }

    private static JsonArray RunShipped(string design, int replications, int draws)
    {
        using var scratch = new Scratch();
        var file = Path.Combine(AppContext.BaseDirectory, "studies", design + ".json");
        return Tool.Run(["study", file, "--replications", $"{replications}", "--bootstrap", $"{draws}", "--out", scratch.Folder, "--json"]).Json["cells"]!.AsArray();
    }
}
