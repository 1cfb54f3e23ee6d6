namespace SemFunctional.Files;

/// <summary>
/// A header that is one name short. R's write.table gives row names no heading; other programs end each row, but not the header,
/// with a separator. Taking one for the other would shift every column, so a doubt gives a warning or a refusal.
/// </summary>
internal static class RowNames
{
    private const int FewestRowsToCount = 10;

    private static readonly string[] IdentifierNames =
        ["id", "no", "nr", "#", "case", "index", "name", "subject", "participant", "respondent"];

    /// <summary>Whether each row starts with its name.</summary>
    public static bool ArePresent(RowSample sample, Row header, CellRules rules, List<string> notes)
    {
        var rows = sample.Rows.FindAll(row => row.Number > header.Number && row.Count == sample.Width);
        var seen = new HashSet<string>(StringComparer.Ordinal);
        var areDistinct = rows.TrueForAll(row => seen.Add(row.Text(0)));
        var areQuoted = areDistinct && header.StartsWithQuote && rows.TrueForAll(row => row.StartsWithQuote);
        var couldBe = areDistinct && rows.TrueForAll(row => NumberText.Parse(row[0], out _) is Spelling.Whole or Spelling.NotANumber);
        var lastIsFilled = rows.Exists(row => row.Extent == sample.Width);
        if (lastIsFilled && areQuoted)
        {
            return true;
        }

        var mismatch = $"The header in {rules.Place(header.Number)} has {header.Count} names, and the rows have {sample.Width} cells";
        if (lastIsFilled && !couldBe)
        {
            throw new SemDataException($"{mismatch}. Add the missing name, or give the separator with {Core.Term.Delimiter}.");
        }

        if (!lastIsFilled && (!couldBe || NamesAnIdentifier(header[0])))
        {
            return false;
        }

        var present = lastIsFilled || areQuoted || CountUp(rows);
        notes.Add(present
            ? $"{mismatch}, so the first cell of each row was taken as the row's name."
            : $"{mismatch}. The empty last cell was left out. If the first cell is the row's name, give it a heading.");
        return present;
    }

    private static bool NamesAnIdentifier(ReadOnlySpan<char> name) =>
        CellText.IsOneOf(name, IdentifierNames) || name.EndsWith("_id", StringComparison.OrdinalIgnoreCase) || name is [.., 'I', 'D' or 'd'];

    private static bool CountUp(List<Row> rows)
    {
        var previous = 0.0;
        foreach (var row in rows)
        {
            if (NumberText.Parse(row[0], out var number) != Spelling.Whole || number <= previous)
            {
                return false;
            }

            previous = number;
        }

        return rows.Count >= FewestRowsToCount;
    }
}
