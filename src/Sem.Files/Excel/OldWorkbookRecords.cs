namespace SemFunctional.Files;

/// <summary>
/// What the library leaves unsaid about an .xls workbook's records ([MS-XLS]): it reads a cell such as #DIV/0! as empty,
/// and a sheet that breaks off as a shorter one.
/// </summary>
internal static class OldWorkbookRecords
{
    private const int Formula = 0x0006;
    private const int End = 0x000A;
    private const int Password = 0x002F;
    private const int SheetEntry = 0x0085;
    private const int BooleanOrError = 0x0205;
    private const int Start = 0x0809;

    /// <summary>Each worksheet's error values, by row and column from 0. Every sheet must reach its last record.</summary>
    public static List<Dictionary<(int Row, int Column), string>> FindErrorCells(byte[] workbook)
    {
        var input = new BinaryInput(new MemoryStream(workbook));
        var globals = Records(input, 0).Where(record => record.Type is SheetEntry or Password).ToList();
        var starts = globals.Where(record => record is { Type: SheetEntry, Data: [_, _, _, _, _, 0, ..] }).Select(record => input.ToUnsigned(record.Data.AsSpan(0, 4))).ToList();
        FileLimits.Require("sheets", FileLimits.Sheets, starts.Count);

        // Excel also encrypts a sheet that is only protected, with a password that the library knows. Its records cannot be read here.
        var isEncrypted = globals.Exists(record => record.Type == Password);
        return isEncrypted ? [] : starts.ConvertAll(start =>
        {
            var errors = new Dictionary<(int, int), string>();
            foreach (var (type, data) in Records(input, start))
            {
                var code = (type, data) switch
                {
                    (BooleanOrError, [_, _, _, _, _, _, var error, 1, ..]) => error,
                    (Formula, [_, _, _, _, _, _, 2, _, var error, _, _, _, 0xFF, 0xFF, ..]) => error,
                    _ => -1,
                };
                if (code >= 0)
                {
                    errors[((int)input.ToUnsigned(data.AsSpan(0, 2)), (int)input.ToUnsigned(data.AsSpan(2, 2)))] = Spell(code);
                }
            }

            return errors;
        });
    }

    private static string Spell(int error) =>
        error switch { 0 => "#NULL!", 7 => "#DIV/0!", 23 => "#REF!", 29 => "#NAME?", 36 => "#NUM!", 42 => "#N/A", _ => "#VALUE!" };

    // The records from a start to its end, without those of the charts within.
    private static IEnumerable<(int Type, byte[] Data)> Records(BinaryInput input, long position)
    {
        input.Position = position;
        var depth = 0;
        do
        {
            var (type, data) = ((int)input.Unsigned(2), input.Bytes(input.Unsigned(2)));
            depth += type == Start ? 1 : depth == 0 ? throw FileErrors.Damaged("a sheet is not where the workbook says") : type == End ? -1 : 0;
            if (depth == 1)
            {
                yield return (type, data);
            }
        }
        while (depth > 0);
    }
}
