using System.Text.RegularExpressions;

namespace SemFunctional.Files;

/// <summary>A line of a printed table, split into the number and the name of its variable, and the cells after them.</summary>
internal sealed partial class MatrixLine
{
    public MatrixLine(Row row, CellRules rules)
    {
        (Number, IsSpaced) = (row.Number, rules.Delimiter == ' ');
        for (var index = 0; index < row.Extent; index++)
        {
            var text = CellText.Compose(row.Text(index)).ToString();
            if (IsSpaced && All is [.., { HasValue: true } last] && MatrixCell.IsStars(text) && text != "*")
            {
                All[^1] = last with { IsStarred = true };
            }
            else if (!double.IsNaN(row.Stored(index)))
            {
                All.Add(new(MatrixCellKind.Number, text, index, row.Stored(index), Spelling.Whole));
            }
            else if (text.Length > 0 && !(IsSpaced && text is "±" or "*"))
            {
                All.AddRange(MatrixCell.Parse(text, index, rules));
            }
        }

        Text = string.Join(' ', All.Select(cell => cell.Text));
        Cells = All[SplitLabel()..];
    }

    /// <summary>The line of the file or the row of the sheet, from 1.</summary>
    public long Number { get; }

    /// <summary>Whether spaces separate the cells, so that their places say nothing and a name may fill several.</summary>
    public bool IsSpaced { get; }

    public List<MatrixCell> All { get; } = [];

    public string Text { get; }

    /// <summary>The number before the name, as in "2. Anxiety".</summary>
    public int? Ordinal { get; private set; }

    public string? Label { get; private set; }

    /// <summary>The column in which the label ends; −1 without one.</summary>
    public int LabelColumn { get; private set; } = -1;

    /// <summary>The cells after the label.</summary>
    public List<MatrixCell> Cells { get; }

    public bool IsOnlyLabel => Label is not null && Cells.Count == 0;

    /// <summary>Whether the line is a caption, a note, a rule, or the intervals below a row's correlations.</summary>
    public bool IsRemark => Remark().IsMatch(Text[..Math.Min(Text.Length, 200)]) || Cells.Exists(cell => cell.Text is "=" or "<" or ">" or "≤");

    /// <summary>Whether the line holds values, though a cell may be bad.</summary>
    public bool HasValues
    {
        get
        {
            var (values, words) = (Cells.Count(cell => cell.HasValue || cell.IsPlaceholder), Cells.Count(cell => cell.Kind == MatrixCellKind.Word));
            return values > 0 && values >= words && !IsRemark;
        }
    }

    /// <summary>A heading or a label without the number before it.</summary>
    public static (int? Ordinal, string Name) Unnumbered(string text) => text.Length < 500 && Numbered().Match(text) is { Success: true } match
        ? (int.Parse(match.Groups[1].ValueSpan, provider: System.Globalization.CultureInfo.InvariantCulture), match.Groups[2].Value)
        : (null, text);

    /// <summary>Makes the first cell part of the label, as in "Item 1" among spaces, or in a row that has only its number.</summary>
    public void ExtendLabel()
    {
        (Label, LabelColumn) = (Label is null ? Cells[0].Text : $"{Label} {Cells[0].Text}", Cells[0].Column);
        Cells.RemoveAt(0);
    }

    /// <summary>Takes the first cell for the variable's number.</summary>
    public void TakeOrdinal()
    {
        (Ordinal, LabelColumn) = (Cells[0].Ordinal, Cells[0].Column);
        Cells.RemoveAt(0);
    }

    // A name may be NA, and starts with a letter where a mistyped number starts with a digit.
    private static bool IsName(MatrixCell cell) =>
        cell.Kind is MatrixCellKind.Word or MatrixCellKind.Missing && cell.Text.Any(char.IsLetter) && cell.Text[0] != '#';

    private int SplitLabel()
    {
        var start = All is [{ Ordinal: not null }, { Kind: MatrixCellKind.Word } name, ..] && IsName(name) ? 1 : 0;
        if (All.Count == 0 || !IsName(All[start]) || (All[start].Kind == MatrixCellKind.Missing && All is [_, { Kind: MatrixCellKind.Missing }, ..]))
        {
            return 0;
        }

        // SPSS prints the name of the coefficient after that of the variable.
        var end = start + 1;
        while (end < All.Count && All[end].Kind == MatrixCellKind.Word
            && (IsSpaced ? !MistypedNumber().IsMatch(All[end].Text) : Coefficient().IsMatch(All[end].Text)))
        {
            end++;
        }

        var label = Coefficient().Replace(string.Join(' ', All[start..end].Select(cell => cell.Text)), "");
        (Ordinal, Label) = start == 1 ? (All[0].Ordinal, label) : Unnumbered(label);
        LabelColumn = All[end - 1].Column;
        return end;
    }

    [GeneratedRegex(@"^\(?([0-9]{1,4})(?:[.):]\s*|\s+)(\p{L}.*)$")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"^[-−(#]?\w?[.,][0-9]|^[-−]?[0-9]|^#")]
    private static partial Regex MistypedNumber();

    [GeneratedRegex(@"(^| )(Pearson Correlation|Correlation Coefficient|Pearson['’]s r)$")]
    private static partial Regex Coefficient();

    [GeneratedRegex(
        @"^((table|tab\.|tabelle|tableau|tabla|appendix) ?[A-Z]?[0-9]+([.:]? \p{L}|[.:]?$)|(notes?|source|anmerkung(en)?)[.:]|[*†]+[. ]*\p{L}|n ?=|\[[^\]]*\d[,;]? |[-=_—–:+ ]+$)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Remark();
}
