using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Emitting;

/// <summary>Writes the typed scores, the methods that make a scorer, and the code by which that reads a row.</summary>
internal static class ScoresEmitter
{
    private const string Api = "global::SemFunctional.";

    public static void Write(CodeWriter code, ModelDescription model)
    {
        if (model.Type.ScoresName is not { } scores)
        {
            return;
        }

        foreach (var (source, summary) in new[] { ("SemFit<Estimates> fit", "a fit"), ("SavedModel saved", "a saved fit of this class") })
        {
            code.Member($"Makes a scorer of single rows from {summary}.");
            code.Line($"/// <exception cref=\"{Api}SemException\">The fit cannot score by this method, or is not of this class.</exception>");
            code.Line($"public static {Api}RowScorer<{model.Type.RowType}, {scores}> CreateScorer({Api}{source}, {Api}ScoreMethod method = {Api}ScoreMethod.Regression) =>");
            code.Line($"    CompiledSemModel.Instance.Scorer({source.Split(' ')[1]}, method, new {scores}.CompiledAccess());");
        }

        var factors = model.Variables.Where(variable => variable.IsLatent).Select(variable => variable.Member).ToList();
        code.Member("One row's value for each factor. One that the row does not determine is NaN.");
        code.Block($"public readonly record struct {scores}", () =>
        {
            foreach (var factor in factors)
            {
                code.Member($"The value for '{factor}'.");
                code.Line($"public double {Literal.Identifier(factor)} {{ get; init; }}");
            }

            code.Member();
            code.Block($"internal sealed class CompiledAccess : {CodeWriter.Services}RowAccess<{model.Type.RowType}, {scores}>", () => WriteAccess(code, model, scores, factors));
        });
    }

    private static void WriteAccess(CodeWriter code, ModelDescription model, string scores, List<string> factors)
    {
        var observed = model.Variables.Where(variable => !variable.IsLatent).Select(variable => model.Columns.First(column => column.Member == variable.Member)).ToList();
        code.Block($"public override void ReadVariables(in {model.Type.RowType} row, {CodeWriter.Span} values)", () =>
            code.Lines(observed.Select((column, index) => $"values[{index}] = {(column.Kind == ColumnKind.Text ? "" : $"{Number(column)} ?? ")}double.NaN;")));

        code.Member();
        code.Line($"public override (string? Text, double? Number) ReadColumn(in {model.Type.RowType} row, int column) => column switch");
        code.Line("{");
        code.Lines(model.Columns.Select((column, index) => $"    {index} => {(column.Kind == ColumnKind.Text ? $"({Value(column)}, null)" : $"(null, {Number(column)})")},"));
        code.Line("    _ => (null, null),");
        code.Line("};");

        code.Member();
        code.Line($"public override {scores} Create({CodeWriter.ReadOnlySpan} values) =>");
        code.Line($"    new() {{ {string.Join(", ", factors.Select((factor, index) => $"{Literal.Identifier(factor)} = values[{index}]"))} }};");
    }

    private static string Value(Column column) => $"row.{Literal.Identifier(column.Member)}";

    private static string Number(Column column) =>
        column.Kind == ColumnKind.Truth ? $"((bool?){Value(column)} switch {{ true => 1, false => 0, null => (double?)null }})" : $"(double?){Value(column)}";
}
