using System.CommandLine;
using SemFunctional.Files;

namespace SemFunctional.Cli;

/// <summary>The options that say how to read a data file.</summary>
internal sealed class ReadingFlags
{
    private readonly Option<string> _columns = Values.Text("--columns", "LIST", "The names of the columns, for a file without a header.");
    private readonly Option<string> _missing = Values.Text("--na", "LIST", "Further codes for a missing value, as in --na=-99,-999.");
    private readonly Option<string> _delimiter = Values.Text("--delimiter", "CHARACTER", "The separator of cells, or tab or space, where the file leaves it open.");
    private readonly Option<string> _decimal = Values.Text("--decimal", "CHARACTER", "The decimal mark, where the file leaves it open.");
    private readonly Option<string> _encoding = Values.Text("--encoding", "NAME", "The encoding of the data, such as windows-1250.");
    private readonly Option<string> _sheet = Values.Text("--sheet", "NAME", "The sheet of a workbook, or the data frame of an .RData file.");

    public Option[] All => [_columns, _missing, _delimiter, _decimal, _encoding, _sheet];

    public DataFileOptions Read(ParseResult parsed) => new()
    {
        Columns = parsed.List(_columns),
        MissingCodes = parsed.List(_missing) ?? [],
        Delimiter = Character(parsed, _delimiter),
        DecimalSeparator = Character(parsed, _decimal),
        Encoding = parsed.GetValue(_encoding),
        Sheet = parsed.GetValue(_sheet),
    };

    private static char? Character(ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        null => null,
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [var only] => only,
        var text => throw new UsageException($"{option.Name} needs one character, not '{text}'."),
    };
}
