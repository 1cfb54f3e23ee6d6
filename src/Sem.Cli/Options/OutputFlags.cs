using System.CommandLine;

namespace SemFunctional.Cli;

/// <summary>The options that say where a report goes.</summary>
internal sealed class OutputFlags
{
    private readonly Option<bool> _json = Values.Flag("--json", "Print one JSON object.");
    private readonly Option<string> _html = Values.Text("--html", "FILE", "Also save a report with figures, tables and a methods paragraph.");
    private readonly Option<string> _svg = Values.Text("--svg", "DIR", "Also save the figures in this folder.");

    public OutputFlags(Command command, bool withFiles = false) => command.AddAll(withFiles ? [_json, _html, _svg] : [_json]);

    /// <summary>Refuses a bad output path now, before anything is computed.</summary>
    public Destination Read(ParseResult parsed, Terminal terminal, params string[] inputs)
    {
        var destination = new Destination(terminal, parsed.GetValue(_json), ReadPath(parsed, _html), ReadPath(parsed, _svg))
        {
            Inputs = inputs,
            Arguments = parsed.Tokens.Select(token => token.Value),
        };
        destination.Check();
        return destination;
    }

    /// <summary>An option that lacks its value would take the next option for a file name.</summary>
    public static string? ReadPath(ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        ("" or ['-', ..]) and var text => throw new UsageException($"{option.Name} needs a path, not '{text}'."),
        var path => path,
    };
}
