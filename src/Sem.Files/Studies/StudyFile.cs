using System.Text.Json;
using System.Text.Json.Nodes;

namespace SemFunctional.Files;

/// <summary>A study as a JSON file states it, with the model files that it names. Immutable.</summary>
public sealed class StudyFile
{
    private const int Version = 1;

    /// <summary>Fields that change how replications are counted or described, but not the replications.</summary>
    private static readonly string[] Presentation = ["description", "replications", "levels"];

    private readonly JsonObject _fields;

    internal StudyFile(JsonObject fields)
    {
        var study = new StudyField(fields, "");
        RequireVersion(study);
        (_fields, Design) = (fields, DesignReader.Read(study));
    }

    /// <summary>The study.</summary>
    public StudyDesign Design { get; }

    /// <summary>Reads a study file. The names of model files in it are relative to its folder.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="SemException">A file cannot be read, or a field is unknown, missing or invalid. The message names it.</exception>
    public static StudyFile Read(string path)
    {
        var study = new StudyField(Parse(ModelFile.ReadText(path)), "");
        RequireVersion(study);
        foreach (var name in (string[])["population", "model", "restricted"])
        {
            // Text is the name of a file, unless it has a tilde, as every model does, and no such file exists.
            if (study[name] is { IsText: true, Text: var text } field
                && Path.Combine(Path.GetDirectoryName(path) ?? "", text) is var file
                && (!text.Contains('~') || File.Exists(file)))
            {
                var lines = field.Explain(() => ModelFile.ReadText(file)).ReplaceLineEndings("\n").TrimEnd().Split('\n');
                study.Node![name] = new JsonArray([.. lines.Select(line => JsonValue.Create(line))]);
            }
        }

        return new(study.Node!.AsObject());
    }

    /// <summary>The same study with another number of replications or of bootstrap draws.</summary>
    /// <param name="replications">The samples in each cell; unchanged if null.</param>
    /// <param name="draws">The draws in each replication, or 0 for no bootstrap; unchanged if null.</param>
    public StudyFile With(int? replications = null, int? draws = null)
    {
        var fields = ToJson();
        (fields["replications"], fields["bootstrap"]) = (replications ?? Design.Replications, draws ?? Design.Draws);
        return new(JsonNode.Parse(fields.ToJsonString())!.AsObject());
    }

    internal JsonObject ToJson() => _fields.DeepClone().AsObject();

    /// <summary>The fields in which two studies differ, so far as that changes their replications.</summary>
    internal string[] Differences(StudyFile other) =>
    [
        .. _fields.Concat(other._fields).Select(field => field.Key).Distinct().Except([.. Presentation, "bootstrap"])
            .Where(name => !JsonNode.DeepEquals(_fields[name], other._fields[name])),
        .. Design.Draws == other.Design.Draws ? [] : new[] { "bootstrap" },
    ];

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
