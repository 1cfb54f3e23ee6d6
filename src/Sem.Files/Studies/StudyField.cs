using System.Text.Json;
using System.Text.Json.Nodes;

namespace SemFunctional.Files;

/// <summary>A value in a study file, with its path for messages. Every way of reading it refuses other kinds of value.</summary>
internal sealed record StudyField(JsonNode? Node, string Path)
{
    /// <summary>Null where the field is absent or null.</summary>
    public StudyField? this[string name] => Members()[name] is { } value ? new(value, PathOf(name)) : null;

    public string Text => Node is JsonValue value && value.TryGetValue(out string? text) && text.Trim() != "" ? text : throw Expected("text in quotes");

    public double Number => Node is JsonValue value && value.TryGetValue(out double number) && double.IsFinite(number) ? number : throw Expected("a number");

    public long Whole => Node is JsonValue value && value.TryGetValue(out long whole) ? whole : throw Expected("a whole number");

    public bool Flag => Node is JsonValue value && value.TryGetValue(out bool flag) ? flag : throw Expected("true or false");

    public bool IsText => Node?.GetValueKind() == JsonValueKind.String;

    /// <summary>The items of a list. A single value is a list of one.</summary>
    public StudyField[] Items => Node is JsonArray items ? [.. items.Select((item, index) => new StudyField(item, $"{Path}[{index}]"))] : [this];

    public string[] Texts => Array.ConvertAll(Items, item => item.Text);

    public int Count(int least) => Whole >= least && Whole <= int.MaxValue ? (int)Whole : throw Expected($"a whole number from {least} to {int.MaxValue}");

    public StudyField Required(string name) => this[name] ?? throw new SemOptionException($"The field \"{PathOf(name)}\" is missing.");

    /// <summary>Refuses any other field, since a misspelt one would otherwise be a silent default.</summary>
    public void AllowOnly(params string[] names)
    {
        foreach (var (name, _) in Members().Where(member => !names.Contains(member.Key)))
        {
            throw new SemOptionException(
                $"There is no field \"{PathOf(name)}\".{Core.Spelling.suggest(names, name)} The fields here are {string.Join(", ", names)}.");
        }
    }

    /// <summary>A member of an enum, by its name in any case or by what <paramref name="spell"/> makes of the text.</summary>
    public T Choice<T>(string expected, Func<string, string>? spell = null)
        where T : struct, Enum
    {
        var name = Text.ToLowerInvariant();
        name = spell?.Invoke(name) ?? name;
        return name.All(char.IsAsciiLetter) && Enum.TryParse(name, ignoreCase: true, out T value) ? value : throw Expected(expected);
    }

    /// <summary>Leads an error in what is made of this field with the field.</summary>
    public T Explain<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (SemModelException error)
        {
            throw new SemModelException($"In \"{Path}\": {FieldTerms.Table.Say(error.Wording)}", error.Line, error.Column);
        }
        catch (SemException error) when (error is SemOptionException or SemDataException)
        {
            throw new SemOptionException($"In \"{Path}\": {FieldTerms.Table.Say(error.Wording)}");
        }
    }

    public SemOptionException Expected(string what)
    {
        var found = Node?.ToJsonString() ?? "null";
        return new($"{(Path == "" ? "The file" : $"\"{Path}\"")} must be {what}, not {(found.Length > 40 ? found[..40] + "…" : found)}.");
    }

    private JsonObject Members() => Node as JsonObject ?? throw Expected("an object in braces");

    private string PathOf(string name) => Path == "" ? name : $"{Path}.{name}";
}
