using System.CommandLine;
using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The option that saves a fitted model.</summary>
internal sealed class SaveFlag
{
    private readonly Option<string> _save = Values.Text("--save", "FILE", "Also save the fitted model, without its rows, for predict and report.");

    public SaveFlag(Command command) => command.Add(_save);

    /// <summary>Refuses a bad path now, before anything is computed, and returns what saves a report's fit.</summary>
    public Action<Report> Read(ParseResult parsed, Terminal terminal, Destination destination)
    {
        if (OutputFlags.ReadPath(parsed, _save) is not { } path)
        {
            return _ => { };
        }

        destination.CheckAlso(_save.Name, path);
        return report =>
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            var model = SavedReport.ModelOf(report);
            OutputFile.Write(path, model.ToJson(), destination.InputFiles);
            if (model.CannotScore is { } reason)
            {
                terminal.Warn($"The saved model can report, but not score. {reason}");
            }
        };
    }
}
