using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The top of a saved model's JSON. docs/scores.md describes it.</summary>
internal sealed record SavedDocument
{
    public string Format { get; init; } = SavedFormat.Name;

    public int Version { get; init; } = SavedFormat.Version;

    public string? Checksum { get; init; }

    public required string SavedBy { get; init; }

    public string? Class { get; init; }

    public SavedScoring? Scoring { get; init; }

    public string? CannotScore { get; init; }

    public required FitSummary Summary { get; init; }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    RespectNullableAnnotations = true,
    WriteIndented = true,
    NewLine = "\n")]
[JsonSerializable(typeof(SavedDocument))]
internal sealed partial class SavedJson : JsonSerializerContext;

/// <summary>Writes a saved model, and reads one only if it is ours, whole, unchanged and of a version that is known.</summary>
internal static class SavedFormat
{
    public const string Name = "SemFunctional saved model";
    public const int Version = 1;

    public static string Write(SavedDocument document)
    {
        var checksum = Checksum(JsonSerializer.SerializeToElement(document, SavedJson.Default.SavedDocument));
        return JsonSerializer.Serialize(document with { Checksum = checksum }, SavedJson.Default.SavedDocument) + "\n";
    }

    public static SavedDocument Read(string text)
    {
        text = text.TrimStart('\uFEFF');
        try
        {
            using var json = JsonDocument.Parse(text);
            Verify(json.RootElement);
            return json.Deserialize(SavedJson.Default.SavedDocument) is { } document && (document.Scoring is null) != (document.CannotScore is null)
                ? document
                : throw Damaged("it has no scoring part");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException or FormatException)
        {
            throw text.Contains($"\"{Name}\"", StringComparison.Ordinal)
                ? Damaged(error is JsonException { Path: null, LineNumber: { } line } ? $"its JSON breaks off or goes wrong in line {line + 1}" : error.Message, error)
                : Foreign(string.IsNullOrWhiteSpace(text) ? "it is empty" : "it is not valid JSON", error);
        }
    }

    public static SemDataException Damaged(string cause, Exception? error = null) =>
        new($"The saved model is damaged: {cause.TrimEnd('.')}. Copy it again, or fit and save the model again.", error);

    private static SemDataException Foreign(string cause, Exception? error = null) =>
        new($"This is not a saved model: {cause}. One is made by saving a fit ({Core.Term.Save}).", error);

    private static void Verify(JsonElement root)
    {
        if (root.ValueKind != JsonValueKind.Object || Text(root, "format") != Name)
        {
            var isReport = root.ValueKind == JsonValueKind.Object && root.TryGetProperty("schema", out _);
            throw Foreign(isReport ? "it is the JSON of a report" : $"its field 'format' is not '{Name}'");
        }

        if (!root.TryGetProperty("version", out var field) || field.ValueKind != JsonValueKind.Number || !field.TryGetInt32(out var version) || version < 1)
        {
            throw Damaged("its field 'version' is no whole number from 1");
        }

        if (version > Version)
        {
            var release = Text(root, "savedBy") is { } by ? $" by SemFunctional {by}" : "";
            throw new SemDataException($"The model was saved{release} in version {version} of the format, and this release reads up to version {Version}. Update SemFunctional.");
        }

        if (Text(root, "checksum") != Checksum(root))
        {
            throw Damaged("its contents do not match its checksum, so it has changed since it was saved");
        }
    }

    private static string? Text(JsonElement root, string name) =>
        root.TryGetProperty(name, out var field) && field.ValueKind == JsonValueKind.String ? field.GetString() : null;

    /// <summary>SHA-256 of the values, so that spacing, escapes, the spelling of numbers and the order of fields play no part.</summary>
    private static string Checksum(JsonElement root)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        AddFields(hash, root.EnumerateObject().Where(field => field.Name != "checksum"));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static void AddFields(IncrementalHash hash, IEnumerable<JsonProperty> fields)
    {
        var sorted = fields.OrderBy(field => field.Name, StringComparer.Ordinal).ToList();
        Add(hash, 'o', sorted.Count);
        foreach (var field in sorted)
        {
            Add(hash, field.Name);
            Add(hash, field.Value);
        }
    }

    private static void Add(IncrementalHash hash, JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                AddFields(hash, value.EnumerateObject());
                break;
            case JsonValueKind.Array:
                Add(hash, 'a', value.GetArrayLength());
                value.EnumerateArray().ToList().ForEach(item => Add(hash, item));
                break;
            case JsonValueKind.String:
                Add(hash, value.GetString()!);
                break;
            case JsonValueKind.Number:
                // Other writers drop the sign of a zero.
                Add(hash, 'n', value.GetDouble() is var number && number == 0 ? 0 : BitConverter.DoubleToInt64Bits(number));
                break;
            default:
                Add(hash, value.ValueKind switch { JsonValueKind.True => 't', JsonValueKind.False => 'f', _ => 'z' }, 0);
                break;
        }
    }

    private static void Add(IncrementalHash hash, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        Add(hash, 's', bytes.Length);
        hash.AppendData(bytes);
    }

    private static void Add(IncrementalHash hash, char kind, long bits)
    {
        Span<byte> bytes = stackalloc byte[9];
        bytes[0] = (byte)kind;
        BinaryPrimitives.WriteInt64LittleEndian(bytes[1..], bits);
        hash.AppendData(bytes);
    }
}
