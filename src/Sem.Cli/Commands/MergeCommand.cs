using System.CommandLine;
using SemFunctional.Files;

namespace SemFunctional.Cli;

internal static class MergeCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "The folder in which study saved its replications." };
        var partial = Values.Flag("--partial", "Summarize what there is, though shards are missing or unfinished.");
        var replications = Values.Text("--replications", "R", "Use the first R replications of each cell in DIR.");
        var calibrate = Values.Text("--calibrate", "NULL_DIR", "Add size-adjusted power, from the same study with a population that meets the hypothesis.");
        var command = new Command("merge", "Report a study from its saved replications, of one run or of many shards.") { folder, partial, replications, calibrate };
        var output = new StudyOutput(command);
        command.SetAction(parsed =>
        {
            var result = StudyFolder.Merge(parsed.GetRequiredValue(folder), parsed.GetValue(partial), parsed.Count(replications, least: 1), terminal.Cancellation);
            var underNull = parsed.GetValue(calibrate) is { } other ? StudyFolder.Merge(other, parsed.GetValue(partial), null, terminal.Cancellation) : null;
            output.Print(parsed, terminal, new(result, underNull));
            return StudyOutput.ExitCodeOf(result);
        });
        return command;
    }
}
