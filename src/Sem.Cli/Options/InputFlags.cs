using System.CommandLine;
using SemFunctional.Files;

namespace SemFunctional.Cli;

/// <summary>The data file, and the options that say how to read it.</summary>
internal sealed class InputFlags
{
    private readonly Argument<string> _data = new("DATA") { Description = "CSV, TSV, .dat, .xlsx, .sav or .zsav; - for standard input." };
    private readonly Option<string> _columns = Values.Text("--columns", "LIST", "The names of the columns, for a file without a header.");
    private readonly Option<string> _missing = Values.Text("--na", "LIST", "Further codes for a missing value, as in --na=-99,-999.");
    private readonly Option<bool> _covariance = Values.Flag("--covariance", "The file holds a covariance or correlation matrix. Needs --n.");
    private readonly Option<string> _sampleSize = Values.Text("--n", "N", "The number of rows behind a covariance matrix.");
    private readonly Option<string> _delimiter = Values.Text("--delimiter", "CHARACTER", "The separator of cells, or tab or space, where the file leaves it open.");
    private readonly Option<string> _decimal = Values.Text("--decimal", "CHARACTER", "The decimal mark, where the file leaves it open.");
    private readonly Option<string> _encoding = Values.Text("--encoding", "NAME", "The encoding of the data, such as windows-1250.");
    private readonly Option<string> _sheet = Values.Text("--sheet", "NAME", "The sheet of a workbook.");

    public InputFlags(Command command)
    {
        command.Add(_data);
        command.AddAll(_columns, _missing, _covariance, _sampleSize, _delimiter, _decimal, _encoding, _sheet);
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(_data);

    public SemData Read(ParseResult parsed, Terminal terminal)
    {
        var options = new DataFileOptions
        {
            Columns = parsed.List(_columns),
            MissingCodes = parsed.List(_missing) ?? [],
            Delimiter = Character(parsed, _delimiter),
            DecimalSeparator = Character(parsed, _decimal),
            Encoding = parsed.GetValue(_encoding),
            Sheet = parsed.GetValue(_sheet),
        };
        return (parsed.GetValue(_covariance), parsed.Count(_sampleSize, least: 2), Path(parsed)) switch
        {
            (false, null, _) => ReadTable(),
            (true, { } count, "-") => DataFile.ReadCovariance(terminal.OpenInput(), count, options),
            (true, { } count, var path) => DataFile.ReadCovariance(path, count, options),
            (true, null, _) when ReadOwnMatrices() is { } matrices => matrices,
            _ => throw new UsageException("--covariance and --n go together: a covariance matrix needs its number of rows."),
        };

        SemData ReadTable() => Path(parsed) == "-" ? DataFile.Read(terminal.OpenInput(), options) : DataFile.Read(Path(parsed), options);

        // A matrix file in SPSS's layout has its own n.
        SemData? ReadOwnMatrices()
        {
            try
            {
                return ReadTable() is { HasRows: false } data ? data : null;
            }
            catch (SemDataException)
            {
                return null;
            }
        }
    }

    private static char? Character(ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        null => null,
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [var only] => only,
        var text => throw new UsageException($"{option.Name} needs one character, not '{text}'."),
    };
}
