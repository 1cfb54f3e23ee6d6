using System.CommandLine;
using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The options that say how to print a report.</summary>
internal sealed class OutputFlags
{
    private readonly Option<bool> _json = Values.Flag("--json", "Print one JSON object.");

    public OutputFlags(Command command) => command.Add(_json);

    public void Print(ParseResult parsed, Terminal terminal, Report report)
    {
        var text = parsed.GetValue(_json) ? report.ToJson() : report.ToText();
        terminal.Output.WriteLine(text.TrimEnd());
        foreach (var warning in report.Warnings)
        {
            terminal.Warn(warning);
        }
    }
}
