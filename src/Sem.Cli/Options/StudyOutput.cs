using System.CommandLine;
using SemFunctional.Files;
using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The option that says how to print a study's results.</summary>
internal sealed class StudyOutput
{
    private readonly Option<bool> _json = Values.Flag("--json", "Print one JSON object.");

    public StudyOutput(Command command) => command.Add(_json);

    /// <summary>A study in which every fit failed has no result.</summary>
    public static int ExitCodeOf(StudyResult result) =>
        result.Cells.Any(cell => cell.Failed > 0) && result.Cells.All(cell => cell.Failed == cell.Replications) ? ExitCode.Failed : ExitCode.Result;

    public void Print(ParseResult parsed, Terminal terminal, StudyReport report)
    {
        terminal.Output.WriteLine((parsed.GetValue(_json) ? report.ToJson() : report.ToText()).TrimEnd());
        terminal.WarnOfResult(report.Warnings, isText: !parsed.GetValue(_json));
    }

    /// <summary>A shard prints no rates, which could be taken for the study's.</summary>
    public void PrintShard(ParseResult parsed, Terminal terminal, StudyShard shard, StudyResult result)
    {
        if (parsed.GetValue(_json))
        {
            terminal.Output.WriteLine(
                $$"""{ "schema": 1, "shard": {{shard.Index}}, "shards": {{shard.Count}}, "saved": {{result.Cells.Sum(cell => cell.Replications)}} }""");
        }
    }
}
