using System.Text.Json;
using System.Text.Json.Nodes;

namespace SemFunctional.Files;

/// <summary>A study as a JSON file states it, with the model and data files that it names. Immutable.</summary>
public sealed class StudyFile
{
    private const int Version = 1;

    /// <summary>Fields that change how replications are counted or described, but not the replications.</summary>
    private static readonly string[] Presentation = ["description", "replications", "levels"];

    private readonly JsonObject _fields;

    /// <summary>Made on demand: a population from data takes a fit, and most saved headers are only compared.</summary>
    private readonly Lazy<StudyDesign> _design;

    internal StudyFile(JsonObject fields)
    {
        RequireVersion(new(fields, ""));
        (_fields, _design) = (fields, new(() => DesignReader.Read(new(fields, ""))));
    }

    /// <summary>Through text, so that values compare as they do once they are saved.</summary>
    private StudyFile(JsonNode fields, StudyDesign design) => (_fields, _design) = (JsonNode.Parse(fields.ToJsonString())!.AsObject(), new(design));

    /// <summary>The study.</summary>
    public StudyDesign Design => _design.Value;

    internal int Replications => DesignReader.Replications(new(_fields, ""));

    private int Draws => DesignReader.Draws(new(_fields, ""));

    /// <summary>Reads a study file. The names of model and data files in it are relative to its folder.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="SemException">A file cannot be read, or a field is unknown, missing or invalid. The message names it.</exception>
    public static StudyFile Read(string path)
    {
        var (study, folder) = (new StudyField(Parse(ModelFile.ReadText(path)), ""), Path.GetDirectoryName(path) ?? "");
        RequireVersion(study);
        Array.ForEach(["population", "model", "restricted"], name => WriteModelIn(study, name, folder));
        if (study["population"] is { Node: JsonObject } population)
        {
            WriteModelIn(population, "model", folder);
        }

        var data = DataPopulation.ReadFile(study, folder);
        var design = DesignReader.Read(study, data);
        if (data is not null)
        {
            DataPopulation.WriteIn(study.Required("population"), data, design.Population.Variables);
        }

        return new(study.Node!, design);
    }

    /// <summary>The same study with another number of replications or of bootstrap draws.</summary>
    /// <param name="replications">The samples in each cell; unchanged if null.</param>
    /// <param name="draws">The draws in each replication, or 0 for no bootstrap; unchanged if null.</param>
    public StudyFile With(int? replications = null, int? draws = null)
    {
        var fields = ToJson();
        (fields["replications"], fields["bootstrap"]) = ((long)(replications ?? Replications), (long)(draws ?? Draws));
        var changed = new StudyField(fields, "");
        return new(fields, Design with { Replications = DesignReader.Replications(changed), Draws = DesignReader.Draws(changed) });
    }

    internal JsonObject ToJson() => _fields.DeepClone().AsObject();

    /// <summary>The fields in which two studies differ, so far as that changes their replications.</summary>
    internal string[] Differences(StudyFile other) =>
    [
        .. Differing(_fields, other._fields).Except([.. Presentation, "bootstrap"]).SelectMany(name => (_fields[name], other._fields[name]) switch
        {
            (JsonObject mine, JsonObject theirs) when name == "population" => Differing(mine, theirs).Select(part => $"{name}.{part}"),
            _ => [name],
        }),
        .. Draws == other.Draws ? [] : new[] { "bootstrap" },
    ];

    private static IEnumerable<string> Differing(JsonObject first, JsonObject second) =>
        first.Concat(second).Select(field => field.Key).Distinct().Where(name => !JsonNode.DeepEquals(first[name], second[name]));

    private static void WriteModelIn(StudyField owner, string name, string folder)
    {
        // Text is the name of a file, unless it has a tilde, as every model does, and no such file exists.
        if (owner[name] is { IsText: true, Text: var text } field && Path.Combine(folder, text) is var file && (!text.Contains('~') || File.Exists(file)))
        {
            var lines = field.Explain(() => ModelFile.ReadText(file)).ReplaceLineEndings("\n").TrimEnd().Split('\n');
            owner.Node![name] = new JsonArray([.. lines.Select(line => JsonValue.Create(line))]);
        }
    }

    private static JsonNode? Parse(string text)
    {
        try
        {
            return JsonNode.Parse(
                text, documentOptions: new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, AllowDuplicateProperties = false });
        }
        catch (JsonException error)
        {
            var place = error.LineNumber is { } line ? $" at line {line + 1}" : "";
            throw new SemDataException($"The study file is not valid JSON{place}: {error.Message.Split(" LineNumber:")[0]}", error);
        }
    }

    private static void RequireVersion(StudyField study)
    {
        if (study.Required("version").Whole is var version and not Version)
        {
            throw new SemOptionException($"The study file has version {version}, and this version of SemFunctional reads version {Version}.");
        }
    }
}
