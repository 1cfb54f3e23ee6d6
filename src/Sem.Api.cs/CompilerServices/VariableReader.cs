using System.Collections.Concurrent;

namespace SemFunctional.CompilerServices;

/// <summary>Reads one variable of a fit from rows. Words and enums are coded as a table's are, and each is then remembered.</summary>
internal sealed class VariableReader<TRow, TScores>
{
    private const int MostRemembered = 1000;

    private readonly Core.ScoredVariable[] _variables;
    private readonly RowSchema<TRow> _schema;
    private readonly RowAccess<TRow, TScores> _access;
    private readonly ConcurrentDictionary<string, double> _words = new();
    private readonly ConcurrentDictionary<double, double> _codes = new();
    private readonly int _column;
    private int _remembered;

    public VariableReader(Core.ScoringModel model, int place, RowSchema<TRow> schema, RowAccess<TRow, TScores> access)
    {
        (_variables, Place, _schema, _access) = (model.Variables, place, schema, access);
        _column = schema.PlaceOf(schema.SourceOf(_variables[place].Name))!.Value;
        IsCoded = !schema.IsNumber(_column) || _variables[place].Levels.Length > 0;
    }

    /// <summary>Its place among the fit's variables.</summary>
    public int Place { get; }

    /// <summary>Whether the member's value may differ from the variable's.</summary>
    public bool IsCoded { get; }

    public double Read(in TRow row) => _access.ReadColumn(row, _column) switch
    {
        ({ } word, _) => _words.TryGetValue(word, out var value) ? value : Learn(_words, word, row),
        (_, { } code) when IsCoded => _codes.TryGetValue(code, out var value) ? value : Learn(_codes, code, row),
        (_, var number) => number ?? double.NaN,
    };

    private double Learn<TKey>(ConcurrentDictionary<TKey, double> known, TKey key, TRow row)
        where TKey : notnull
    {
        var value = Core.ScoredRows.column([_schema.Read(_column, row)], _variables, _variables[Place]).Values[0];
        if (Volatile.Read(ref _remembered) < MostRemembered && known.TryAdd(key, value))
        {
            Interlocked.Increment(ref _remembered);
        }

        return value;
    }
}
