using System.Text.RegularExpressions;

namespace SemFunctional.Files;

internal enum MatrixCellKind
{
    Number,

    /// <summary>A number in brackets, as a reliability on the diagonal is.</summary>
    Bracketed,

    Dash,

    /// <summary>A spelling of missing, such as NA.</summary>
    Missing,

    Word,
}

/// <summary>A cell of a printed table that is not empty.</summary>
/// <param name="Kind">What it holds.</param>
/// <param name="Text">The cell as it is written.</param>
/// <param name="Column">Its place in the line, from 0.</param>
/// <param name="Value">Its number, else NaN.</param>
/// <param name="Spelling">What the number says of the decimal separator.</param>
/// <param name="IsStarred">Whether a mark of significance follows the number.</param>
internal sealed partial record MatrixCell(
    MatrixCellKind Kind, string Text, int Column, double Value = double.NaN, Spelling Spelling = Spelling.NotANumber, bool IsStarred = false)
{
    private const string Dashes = "-‐‑‒–—―−_";
    private const string Stars = @"[*∗⁎＊†‡§+^ᵃᵇᶜᵈⁿˢ]|\(?n\.?s\.?\)?";
    private const int LongestValue = 500;

    public bool HasValue => Kind is MatrixCellKind.Number or MatrixCellKind.Bracketed;

    /// <summary>Whether the cell holds the place of a diagonal entry without giving one.</summary>
    public bool IsPlaceholder => Kind is MatrixCellKind.Dash or MatrixCellKind.Bracketed;

    /// <summary>The whole number of a cell such as 3, 3. or (3), which may number a variable.</summary>
    public int? Ordinal => Text.TrimStart('(').TrimEnd('.', ')', ':') is { Length: > 0 and <= 4 } digits && digits.All(char.IsAsciiDigit)
        ? digits.Aggregate(0, (sum, digit) => (10 * sum) + digit - '0')
        : null;

    /// <summary>One cell, or two where it holds a mean and a standard deviation, as in 3.4 (0.6) or 3.4 ± 0.6.</summary>
    public static MatrixCell[] Parse(string text, int column, CellRules rules)
    {
        var whole = ParseOne(text, column, rules);
        if (whole.Kind == MatrixCellKind.Word && text.Length < LongestValue && text.IndexOfAny(['(', '±']) is > 0 and var split)
        {
            var (first, second) = (ParseOne(text[..split].Trim(), column, rules), ParseOne(text[split..].TrimStart('±', ' '), column, rules));
            return first.Kind == MatrixCellKind.Number && second.HasValue ? [first, second] : [whole];
        }

        return [whole];
    }

    /// <summary>Whether a space-separated cell is only the marks that belong to the number before it.</summary>
    public static bool IsStars(string text) => text.Length < 10 && OnlyStars().IsMatch(text);

    private static MatrixCell ParseOne(string text, int column, CellRules rules)
    {
        var isBracketed = text is ['(', .., ')'] or ['[', .., ']'];
        var bare = isBracketed ? text[1..^1].Trim() : text;
        if (bare.Length > 0 && bare.All(Dashes.Contains))
        {
            return new(MatrixCellKind.Dash, text, column);
        }

        var spelling = rules.Parse(bare, out var value);
        var isStarred = false;
        if (spelling == Spelling.NotANumber && bare.Length is > 1 and < LongestValue)
        {
            var number = TrailingStars().Replace(bare, "");
            isStarred = number.Length < bare.Length;
            spelling = rules.Parse(number.Length > 1 && Dashes.Contains(number[0]) && number[0] != '_' ? '-' + number[1..].TrimStart() : number, out value);
        }

        return spelling == Spelling.NotANumber ? new(rules.IsMissing(bare) ? MatrixCellKind.Missing : MatrixCellKind.Word, text, column)
            : rules.IsMissing(value) ? new(MatrixCellKind.Missing, text, column)
            : new(isBracketed ? MatrixCellKind.Bracketed : MatrixCellKind.Number, text, column, value, spelling, isStarred);
    }

    // A footnote's letter counts only after decimals.
    [GeneratedRegex(@$"(?<=\d)((?<=[.,]\d\d+)[abc]|\s*({Stars}))(\s*({Stars}))*$", RegexOptions.ExplicitCapture)]
    private static partial Regex TrailingStars();

    [GeneratedRegex($"^({Stars})+$", RegexOptions.ExplicitCapture)]
    private static partial Regex OnlyStars();
}
