using System.Text;

namespace SemFunctional.Files;

/// <summary>Turns a file's cells into a column. A bad cell is recorded, never thrown, since the model may not use the column.</summary>
internal sealed class CellColumn(string name, CellRules rules) : IDisposable
{
    // What keeping a distinct text costs beyond its characters: the string's header and two dictionary entries.
    private const int BytesPerText = 100;

    private string? firstWord;
    private string? firstWordCell;
    private string? firstDoubtfulMissing;
    private int numberCount;
    private int wordCount;
    private double last;
    private double sum;
    private bool varies;

    public ColumnBuilder Builder { get; } = new(name);

    public DecimalEvidence Decimals { get; } = new(rules);

    /// <summary>What messages call the column.</summary>
    public string Subject { get => field ?? $"Column {CellText.Quote(name)}"; init; }

    public bool IsMostlyNumbers => numberCount > wordCount;

    public bool IsEmpty => numberCount == 0 && Builder.Texts.Count == 0;

    /// <summary>Whether the last number is the sum or the mean of those above it.</summary>
    public bool EndsInSummary => varies && last != 0 && (IsLast(sum - last) || (!double.IsInteger(last) && IsLast(sum / numberCount)));

    public long TextBytes { get; private set; }

    /// <summary>Adds a trimmed cell of text, which may spell a number.</summary>
    public void Add(ReadOnlySpan<char> text, long row)
    {
        var spelling = rules.Parse(text, out var value);
        if (spelling == Spelling.NotANumber)
        {
            AddWord(CellText.Compose(text.Contains('\u00A0') ? text.ToString().Replace('\u00A0', ' ') : text), row);
            return;
        }

        if (spelling != Spelling.Whole || !rules.IsMissing(value))
        {
            Decimals.Add(spelling, text, row);
        }

        Add(value, row);
    }

    /// <summary>Adds a number that the file stores as one; NaN is missing.</summary>
    public void Add(double value, long row)
    {
        if (double.IsInfinity(value))
        {
            AddWord(ColumnBuilder.Spell(value), row);
        }
        else if (double.IsNaN(value) || rules.IsMissing(value))
        {
            Builder.Add(double.NaN);
        }
        else
        {
            varies |= numberCount++ > 0 && value != last;
            sum += last = value;
            Builder.Add(value);
        }
    }

    /// <summary>Ends the column, given which decimal separators the whole file shows.</summary>
    public Core.Column Build(bool fileHasPoint, bool fileHasComma)
    {
        if (rules.GuessedEncoding?.Invoke() is { } encoding
            && Builder.Texts.Prepend(name).FirstOrDefault(text => !Ascii.IsValid(text)) is { } foreign)
        {
            Builder.Notes.Add($"The file is not UTF-8 and was read as {encoding}. If {CellText.Quote(foreign)} is wrong, give --encoding.");
        }

        if (firstWord is not null && (numberCount > 0 || !Builder.Texts.All(IsLogical)))
        {
            Builder.NotNumeric = WhyNotNumeric();
            NoteNearDuplicates();
            return Builder.Build();
        }

        if (Decimals.Doubt(fileHasPoint, fileHasComma) is { } doubt)
        {
            Builder.NotNumeric = $"{Subject} {doubt}";
        }

        if (firstDoubtfulMissing is not null)
        {
            Builder.Notes.Add($"{Subject} has {firstDoubtfulMissing}, which was read as missing. Declare it with --na if that is right.");
        }

        return Builder.Build(ValuesOfTexts());
    }

    public void Dispose() => Builder.Dispose();

    private static bool IsLogical(string text) => bool.TryParse(text, out _);

    private bool IsLast(double value) => Math.Abs(value - last) <= 1e-8 * Math.Abs(last);

    private void AddWord(ReadOnlySpan<char> text, long row)
    {
        if (rules.IsMissing(text))
        {
            Builder.Add(double.NaN);
            return;
        }

        wordCount++;
        if (Builder.AddText(text))
        {
            TextBytes += BytesPerText + (sizeof(char) * text.Length);
            if (CellText.IsMissingAmongNumbers(text))
            {
                firstDoubtfulMissing ??= rules.Cite(text, row);
            }
            else if (firstWord is null)
            {
                (firstWord, firstWordCell) = (Builder.Texts[^1], rules.Cite(text, row));
            }
        }
    }

    // In a column that serves as numbers, a text is TRUE, FALSE or a spelling of missing.
    private double[] ValuesOfTexts()
    {
        var values = new double[Builder.Texts.Count];
        for (var index = 0; index < values.Length; index++)
        {
            values[index] = double.NaN;
            if (bool.TryParse(Builder.Texts[index], out var truth))
            {
                values[index] = truth ? 1 : 0;
                Builder.Label(values[index], truth ? "TRUE" : "FALSE");
            }
        }

        return values;
    }

    private string WhyNotNumeric()
    {
        if (rules.DecimalSeparator is { } separator && NumberText.Parse(firstWord, out _) != Spelling.NotANumber)
        {
            return $"{Subject} has {firstWordCell}, but the decimal separator was given as '{separator}'. Correct the cell or --decimal.";
        }

        if (numberCount == 0)
        {
            return $"{Subject} holds text, such as {firstWordCell}, and the model needs numbers. Code it as numbers, or use it only to group.";
        }

        // A cell such as (1.5) or 12% holds a value, which declaring it missing would lose.
        var fix = firstWord!.Any(char.IsAsciiDigit) && firstWord![0] != '#'
            ? "Write it as a plain number, such as -1.5, or leave the cell empty."
            : $"Correct the cell, or declare it missing with --na {CellText.Quote(firstWord)}.";
        return $"{Subject} has {firstWordCell}, which is not a finite number. {fix}";
    }

    private void NoteNearDuplicates()
    {
        var seen = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var text in Builder.Texts.Take(Core.Limits.Groups))
        {
            var key = CellText.Narrow(text).TrimEnd('.');
            if (!seen.TryAdd(key, text))
            {
                Builder.Notes.Add(
                    $"{Subject} has both {CellText.Quote(seen[key])} and {CellText.Quote(text)}, which count as different values.");
                return;
            }
        }
    }
}
