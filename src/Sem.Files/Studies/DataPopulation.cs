using System.Text.Json.Nodes;

namespace SemFunctional.Files;

/// <summary>The data behind a study's population. A file's values are written into the study, as its models are.</summary>
internal static class DataPopulation
{
    private static readonly string[] Fitting = ["data", "group", "model", "groupEqual", "missing"];
    private static readonly string[] Reading = ["columns", "na", "delimiter", "decimal", "encoding", "sheet"];

    /// <summary>Null where the population names no data file.</summary>
    public static SemData? ReadFile(StudyField study, string folder)
    {
        if (study["population"] is not { Node: JsonObject } population || population["data"] is not { IsText: true } file)
        {
            return null;
        }

        population.AllowOnly([.. Fitting, .. Reading]);
        var options = new DataFileOptions
        {
            Columns = population["columns"]?.Texts,
            MissingCodes = [.. (population["na"]?.Items ?? []).Select(Spell)],
            Delimiter = Character(population["delimiter"]),
            DecimalSeparator = Character(population["decimal"]),
            Encoding = population["encoding"]?.Text,
            Sheet = population["sheet"] is { } sheet ? Spell(sheet) : null,
        };
        var path = Path.Combine(folder, file.Text);
        return file.Explain(() => DataFile.Read(path, options));
    }

    /// <summary>Replaces the file's name by the columns in use. A change to them is then a change to the study, and merging needs no file.</summary>
    public static void WriteIn(StudyField population, SemData data, IEnumerable<string> variables)
    {
        var (fields, table) = (population.Node!.AsObject(), new JsonObject());
        foreach (var name in variables)
        {
            table[name] = new JsonArray([.. data.GetNumbers(name).Select(value => double.IsNaN(value) ? null : JsonValue.Create(value))]);
        }

        if (population["group"]?.Text is { } group)
        {
            table[group] = new JsonArray([.. data.GetTexts(group).Select(label => JsonValue.Create(label))]);
        }

        fields["data"] = table;
        Array.ForEach(Reading, name => fields.Remove(name));
    }

    /// <summary>Data that are written in: a list of values for each column, with null for a missing one.</summary>
    public static SemData ReadTable(StudyField population)
    {
        population.AllowOnly(Fitting);
        var table = population.Required("data");
        var names = table.Node is JsonObject columns ? columns.Select(column => column.Key) : throw table.Expected("the name of a data file, in quotes");
        var group = population["group"]?.Text;
        var numbers = names.Where(name => name != group).Select(name => (name, table.Required(name).Items.Select(cell => cell.Node is null ? double.NaN : cell.Number).ToArray())).ToArray();
        var labels = group is null ? null : table.Required(group).Items.Select(cell => cell.Node is null ? null : Spell(cell)).ToArray();
        var data = table.Explain(() => SemData.FromColumns(numbers.Select(column => (column.name, column.Item2.AsEnumerable()))));
        return labels is null ? data : table.Explain(() => data.WithColumn(group!, labels));
    }

    /// <summary>A code or a label, which may be written as a number.</summary>
    private static string Spell(StudyField field) => field.IsText ? (string)field.Node! : ColumnBuilder.Spell(field.Number);

    private static char? Character(StudyField? field) => field switch
    {
        null => null,
        { IsText: true } when (string)field.Node! is [var only] => only,
        _ => throw field.Expected("one character in quotes"),
    };
}
