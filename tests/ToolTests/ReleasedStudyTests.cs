using System.Text.Json;
using System.Text.Json.Nodes;

namespace ToolTests;

/// <summary>Studies that release 1.0.0 ran in two shards and merged. Today's code must open, resume, extend and merge them.</summary>
public sealed class ReleasedStudyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Studies => ["fit", "nested", "missing", "ordinal"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Studies))]
    public void A_finished_study_merges_as_it_did(string study)
    {
        Copy(study, 1);
        Copy(study, 2);
        AssertHolds(Merged(study), Tool.Run(["merge", _scratch.Folder, "--json"]).Json, "");
    }

    [Theory]
    [MemberData(nameof(Studies))]
    public void An_interrupted_study_resumes_to_the_replications_of_the_release(string study)
    {
        // The first shard was killed within its second replication, and the second never started.
        var path = Copy(study, 1);
        var lines = File.ReadAllLines(path);
        var kept = $"{lines[0]}\n{lines[1]}\n";
        File.WriteAllText(path, kept + lines[2][..40]);
        Assert.True((bool)Tool.Run(["merge", _scratch.Folder, "--partial", "--json"]).Json["partial"]!);

        Assert.Contains("Resuming: 1 of", Run(study, "1/2").Error);
        Assert.Equal(0, Run(study, "2/2", "--replications", "8").ExitCode);

        Assert.StartsWith(kept, File.ReadAllText(path));
        var resumed = Replications(_scratch.Folder);
        Assert.All(Replications(Released(study)), saved => AssertHolds(saved.Value, resumed[saved.Key], $"{saved.Key}"));
        AssertHolds(Merged(study), Tool.Run(["merge", _scratch.Folder, "--replications", "6", "--json"]).Json, "");
    }

    private static string Released(string name) => Tool.Reference($"release/1.0.0/studies/{name}");

    private static JsonNode Merged(string study) => JsonNode.Parse(File.ReadAllText(Released($"{study}-merged.json")))!;

    private static Dictionary<(int, int), JsonNode> Replications(string folder) =>
        Directory.GetFiles(folder, "*.jsonl").SelectMany(File.ReadLines).Select(line => JsonNode.Parse(line)!)
            .Where(line => line["cell"] is not null).ToDictionary(line => ((int)line["cell"]!, (int)line["index"]!));

    /// <summary>Fields may be added. Numbers agree as far as a search converges, and so checksums need not.</summary>
    private static void AssertHolds(JsonNode? released, JsonNode? today, string path)
    {
        switch (released)
        {
            case JsonObject fields:
                Assert.All(fields.Where(field => field.Key != "check"), field => AssertHolds(field.Value, today?[field.Key], $"{path}.{field.Key}"));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, today?.AsArray().Count);
                Assert.All(items.Index(), item => AssertHolds(item.Item, today![item.Index], $"{path}[{item.Index}]"));
                break;
            default:
                var agrees = released?.GetValueKind() == JsonValueKind.Number && today is not null
                    ? Math.Abs((double)released - (double)today) <= 1e-5 * (1 + Math.Abs((double)released))
                    : JsonNode.DeepEquals(released, today);
                Assert.True(agrees, $"{path} is {today}, and was {released}.");
                break;
        }
    }

    private string Copy(string study, int shard) =>
        _scratch.Write($"shard-{shard}-of-2.jsonl", File.ReadAllText(Released($"{study}/shard-{shard}-of-2.jsonl")));

    private Outcome Run(string study, string shard, params string[] options) =>
        Tool.Run(["study", Released($"{study}.json"), "--out", _scratch.Folder, "--shard", shard, .. options]);
}
