using System.CommandLine;
using SemFunctional.Reports;

namespace SemFunctional.Cli;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE") { Description = "A model that fit --save wrote." };
        var command = new Command("report", "Print the results that a saved model holds.") { file };
        var output = new OutputFlags(command, withFiles: true);
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            output.Read(parsed, terminal, path).Write(new SavedReport(SavedModel.Load(path)));
            return ExitCode.Result;
        });
        return command;
    }
}
