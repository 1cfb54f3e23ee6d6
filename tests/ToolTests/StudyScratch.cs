using System.Text.Json.Nodes;

namespace ToolTests;

/// <summary>A small study in a folder of its own.</summary>
internal sealed class StudyScratch : IDisposable
{
    public const string PopulationText = "f =~ 1*a + 0.8*b + 0.9*c + 0.9*d + 0.7*e";

    private readonly Scratch _scratch = new();

    /// <param name="changes">Fields that replace the small study's.</param>
    public StudyScratch(string changes = "")
    {
        _scratch.Write("population.lav", PopulationText);
        Change(changes);
    }

    public string File => In("study.json");

    public string In(string name) => Path.Combine(_scratch.Folder, name);

    public void Change(string changes)
    {
        var study = JsonNode.Parse("""
            { "version": 1, "population": "population.lav", "model": "f =~ a + b + c + d + e", "distributions": ["normal", "moderate"],
              "sampleSizes": [60, 150], "tests": ["std", "sb", "oracle"], "levels": [0.3, 0.6], "replications": 12, "bootstrap": 10 }
            """)!;
        foreach (var (name, value) in JsonNode.Parse($"{{{changes}}}")!.AsObject())
        {
            study[name] = value?.DeepClone();
        }

        _scratch.Write("study.json", study.ToJsonString());
    }

    public string[] Arguments(string folder, params string[] options) => ["study", File, "--json", "--out", In(folder), .. options];

    public Outcome Run(string folder, params string[] options) => Tool.Run(Arguments(folder, options));

    public Outcome Merge(string folder, params string[] options) => Tool.Run(["merge", In(folder), "--json", .. options]);

    /// <summary>Every saved replication, with all its digits, in an order that does not depend on the run.</summary>
    public string[] Saved(string folder) =>
    [
        .. Directory.GetFiles(In(folder), "*.jsonl").SelectMany(System.IO.File.ReadLines)
            .Where(line => line.StartsWith("{\"cell\"", StringComparison.Ordinal)).Order(StringComparer.Ordinal),
    ];

    public void Dispose() => _scratch.Dispose();

    public static void AssertRefused(Outcome outcome, string cause)
    {
        Assert.Contains(cause, outcome.Error);
        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
    }
}
