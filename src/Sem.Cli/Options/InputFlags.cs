using System.CommandLine;
using System.CommandLine.Parsing;
using SemFunctional.Files;

namespace SemFunctional.Cli;

/// <summary>The data file, and the options that say how to read it.</summary>
internal sealed class InputFlags
{
    private readonly Argument<string> _data = new("DATA") { Description = "Text, Excel, SPSS, Stata or R data, compressed or not; - for standard input." };
    private readonly Option<bool> _covariance = Values.Flag("--covariance", "The file holds a covariance or correlation matrix. Needs --n.");
    private readonly Option<string> _sampleSize = Values.Text("--n", "N", "The number of rows behind a covariance matrix.");
    private readonly ReadingFlags _reading = new();
    private readonly Argument<string[]>? _more;

    /// <summary>With <paramref name="more"/>, which describes them, further files may stand before the data.</summary>
    public InputFlags(Command command, string? more = null)
    {
        command.Add(_data);
        if (more is not null)
        {
            command.Add(_more = new("MORE") { Description = more, Arity = ArgumentArity.ZeroOrMore });

            // An unknown option is no further file.
            command.Validators.Add(result =>
            {
                if (result.Children.OfType<ArgumentResult>().SelectMany(files => files.Tokens).Any(token => token.Value is ['-', '-', _, ..]))
                {
                    result.AddError("There is no such option.");
                }
            });
        }

        command.AddAll([_covariance, _sampleSize, .. _reading.All]);
    }

    public string Path(ParseResult parsed) => Files(parsed)[^1];

    /// <summary>The further files, and then the data.</summary>
    public string[] Files(ParseResult parsed) => [parsed.GetRequiredValue(_data), .. _more is null ? [] : parsed.GetValue(_more) ?? []];

    public SemData Read(ParseResult parsed, Terminal terminal)
    {
        var options = _reading.Read(parsed);
        var read = (parsed.GetValue(_covariance), parsed.Count(_sampleSize, least: 2), Path(parsed)) switch
        {
            (false, null, _) => ReadTable(),
            (true, { } count, "-") => DataFile.ReadCovariance(terminal.OpenInput(), count, options),
            (true, { } count, var path) => DataFile.ReadCovariance(path, count, options),
            (true, null, _) when ReadOwnMatrices() is { } matrices => matrices,
            _ => throw new UsageException("--covariance and --n go together: a covariance matrix needs its number of rows."),
        };
        return _reading.Recode(parsed, read);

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
}
