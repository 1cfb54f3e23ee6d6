using System.Text;
using System.Text.Json.Nodes;
using SemFunctional;
using SemFunctional.Files;

namespace ToolTests;

/// <summary>Real data as a population.</summary>
public sealed class RealDataTests : IDisposable
{
    private const string TwoTraits = "agree =~ A1 + A2 + A3 + A4\nconsc =~ C1 + C2 + C3";

    private static readonly SemData Bfi = DataFile.Read(Tool.Reference("data/bfi.csv"));

    private readonly StudyScratch _study = new();

    public RealDataTests() => File.Copy(Tool.Reference("data/bfi.csv"), _study.In("bfi.csv"));

    public void Dispose() => _study.Dispose();

    [Theory]
    [InlineData(MissingData.Listwise, null)]
    [InlineData(MissingData.Listwise, "gender")]
    [InlineData(MissingData.Fiml, null)]
    [InlineData(MissingData.Fiml, "gender")]
    public void The_big_five_hold_in_a_large_sample_of_the_transformed_rows(MissingData missing, string? group)
    {
        var (model, options) = (SemModel.Parse(File.ReadAllText(Tool.Reference("models/big-five.lav"))), new FitOptions { Missing = missing, Group = group });
        var fit = model.Fit(Bfi, options);
        var sample = Population.FromFit(fit).Simulate(20_000, Distribution.Resampled);
        var again = model.Fit(sample, options with { Group = group is null ? null : "group" });

        // The file's own misfit would give T above 30,000 here.
        Assert.True(fit.Statistic > 4000);
        Assert.InRange(again.Statistic / again.DegreesOfFreedom, 0.8, 1.8);
        Assert.Equal(missing == MissingData.Fiml, sample.GetNumbers("N4").Any(double.IsNaN));
        Assert.InRange(sample.GetNumbers("A2").Distinct().Count(), 2000, 2801);
        Assert.Equal(Bfi.GetNumbers("A2").Where(double.IsFinite).Average(), sample.GetNumbers("A2").Where(double.IsFinite).Average(), 0.1);
    }

    [Fact]
    public void Simulate_writes_the_librarys_sample()
    {
        var csv = Tool.Run("simulate models/big-five.lav --fit data/bfi.csv --group gender --distribution resampled --n 30,40 --seed 3").Output;
        var fit = SemModel.Parse(File.ReadAllText(Tool.Reference("models/big-five.lav"))).Fit(Bfi, new() { Group = "gender" });
        var (expected, read) = (Population.FromFit(fit).Simulate([30, 40], Distribution.Resampled, 3), DataFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(csv))));
        Assert.Equal(expected.GetNumbers("O5"), read.GetNumbers("O5"));
        Assert.Equal(expected.GetTexts("group"), read.GetTexts("group"));
    }

    [Theory]
    [InlineData("simulate models/democracy-population.lav", "--fit DATA")]
    [InlineData("simulate models/two-traits.lav --fit data/bfi.csv --ordered all", "keeps their categories")]
    [InlineData("simulate models/two-traits.lav --fit data/bfi.csv --missing fiml --missing-rate 0.1", "missing values of their own")]
    public void What_cannot_be_resampled_is_refused(string command, string cause) =>
        StudyScratch.AssertRefused(Tool.Run($"{command} --n 50 --distribution resampled"), cause);

    [Theory]
    [InlineData("", "", true)]
    [InlineData("", """, "restricted": ["agree =~ A1 + a*A2 + a*A3 + a*A4", "consc =~ C1 + C2 + C3"]""", true)]
    [InlineData(""", "group": "gender" """, """, "restrictedGroupEqual": ["loadings", "intercepts"]""", true)]
    [InlineData(""", "group": "gender", "groupEqual": [] """, """, "restrictedGroupEqual": ["loadings", "intercepts"]""", false)]
    [InlineData(""", "model": "agree =~ A1 + A2 + A3 + A4; consc =~ C1 + C2 + C3 + A4" """, "", false)]
    public void A_studys_hypothesis_holds_unless_the_population_has_its_own_model(string population, string fields, bool holds)
    {
        Design(population, fields);
        var cell = Assert.Single(_study.Run("run").Json["cells"]!.AsArray())!;
        Assert.Equal(("resampled", holds), ((string)cell["distribution"]!, (double)cell["misfit"]! == 0));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(""", "group": "GENDER", "na": 6 """, """, "missing": "fiml" """)]
    public void A_study_merges_without_its_data_file(string population, string fields)
    {
        Design(population, fields);
        var whole = _study.Run("whole").Json;
        Assert.All(["1/2", "2/2"], shard => Assert.Equal(0, _study.Run("parts", "--shard", shard).ExitCode));
        File.Delete(_study.In("bfi.csv"));
        Assert.True(JsonNode.DeepEquals(whole["cells"], _study.Merge("parts").Json["cells"]));
        Assert.DoesNotContain("education", File.ReadAllText(_study.In("parts/shard-1-of-2.jsonl")));
    }

    [Fact]
    public void A_changed_value_is_noticed_on_resuming()
    {
        Design("", "");
        Assert.Equal(0, _study.Run("run").ExitCode);
        Assert.Contains("Resuming: 6 of 8", _study.Run("run", "--replications", "8").Error);
        var (saved, lines) = (_study.Saved("run"), File.ReadAllLines(_study.In("bfi.csv")));
        lines[1] = "3" + lines[1][1..];
        File.WriteAllLines(_study.In("bfi.csv"), lines);
        StudyScratch.AssertRefused(_study.Run("run", "--replications", "10"), "\"population.data\"");
        Assert.Equal(saved, _study.Saved("run"));
    }

    [Theory]
    [InlineData(""", "grup": "gender" """, "", "Did you mean 'group'")]
    [InlineData(""", "group": "sex" """, "", "no column 'sex'")]
    [InlineData("", """, "groups": 2""", "population.group")]
    [InlineData("", """, "restrictedGroupEqual": "loadings" """, "population.group")]
    [InlineData(""", "missing": "fiml" """, "", "only as FIML sees them")]
    [InlineData("", """, "ordered": "all" """, "Use the normal distribution")]
    public void A_faulty_study_is_refused(string population, string fields, string cause)
    {
        Design(population, fields);
        StudyScratch.AssertRefused(_study.Run("run"), cause);
    }

    private void Design(string population, string fields) => _study.Change($$"""
        "population": { "data": "bfi.csv"{{population}} }, "model": {{JsonValue.Create(TwoTraits).ToJsonString()}},
        "distributions": null, "sampleSizes": 300, "tests": "sb", "replications": 6, "bootstrap": 0{{fields}}
        """);
}
