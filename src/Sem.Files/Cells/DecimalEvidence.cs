namespace SemFunctional.Files;

/// <summary>The first cell of each spelling in a column, from which its decimal separator is settled.</summary>
internal sealed class DecimalEvidence(CellRules rules)
{
    private const string Fix = $"Give the decimal separator, a point or a comma, with {Core.Term.DecimalSeparator}.";

    private readonly string?[] firstCells = new string?[(int)Spelling.CommaOrThousands + 1];

    public bool HasPoint => this[Spelling.Point] is not null;

    public bool HasComma => this[Spelling.Comma] is not null;

    private string? this[Spelling spelling] => firstCells[(int)spelling];

    public void Add(Spelling spelling, ReadOnlySpan<char> text, long row) => firstCells[(int)spelling] ??= rules.Cite(text, row);

    /// <summary>Why the column's numbers could be read in two ways, to follow its name; null where they cannot.</summary>
    /// <param name="fileHasPoint">Whether some numeric column certainly has decimal points.</param>
    /// <param name="fileHasComma">Whether some numeric column certainly has decimal commas.</param>
    public string? Doubt(bool fileHasPoint, bool fileHasComma)
    {
        if (HasPoint && HasComma)
        {
            return $"has both {this[Spelling.Point]} and {this[Spelling.Comma]}. Write its numbers with one decimal separator.";
        }

        if (HasComma && fileHasPoint && rules.Delimiter == ',')
        {
            return $"has {this[Spelling.Comma]}, but the file's other numbers have decimal points. Correct the cell.";
        }

        if (this[Spelling.CommaOrThousands] is { } comma && !HasComma && (fileHasPoint || !fileHasComma))
        {
            return $"has {comma}, where the comma could mark either decimals or thousands. {Fix}";
        }

        return this[Spelling.PointOrThousands] is { } point && !HasPoint && PointMayMarkThousands(fileHasPoint, fileHasComma)
            ? $"has {point}, where the point could mark either decimals or thousands. {Fix}"
            : null;
    }

    // Programs that separate cells by commas or spaces write decimal points. Elsewhere 1.234 beside 567 may be two whole numbers.
    private bool PointMayMarkThousands(bool fileHasPoint, bool fileHasComma) =>
        fileHasPoint || fileHasComma
            ? HasComma || !fileHasPoint
            : rules.Delimiter == ';' || (rules.Delimiter is not (',' or ' ') && this[Spelling.Whole] is not null);
}
