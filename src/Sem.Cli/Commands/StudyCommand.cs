using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using SemFunctional.Files;
using static System.FormattableString;

namespace SemFunctional.Cli;

internal static class StudyCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("STUDY") { Description = "A JSON file that states the study." };
        var replications = Values.Text("--replications", "R", "The samples in each cell, in place of the file's. Raising it extends a saved run.");
        var draws = Values.Text("--bootstrap", "B", "The draws in each replication, in place of the file's; 0 for no bootstrap.");
        var folderOption = Values.Text("--out", "DIR", "Where replications are saved, and resumed from. Default: NAME-bB.results in the current folder.");
        var shardOption = Values.Text("--shard", "I/N", "Run only part I of N, counted from 1. Then use merge.");
        var threads = Values.Text("--threads", "N", "The most threads to use. Results do not depend on it.");
        var command = new Command("study", "Run a Monte Carlo study of the tests.") { file, replications, draws, folderOption, shardOption, threads };
        var output = new StudyOutput(command);
        command.SetAction(parsed =>
        {
            var (path, shard, most) = (parsed.GetRequiredValue(file), ReadShard(parsed.GetValue(shardOption)), parsed.Count(threads, least: 1));
            var study = StudyFile.Read(path).With(parsed.Count(replications, least: 1), parsed.Count(draws, least: 0));
            var folder = parsed.GetValue(folderOption) ?? Invariant($"{Path.GetFileNameWithoutExtension(path)}-b{study.Design.Draws}.results");
            var result = terminal.WithProgress(Path.GetFileName(Path.TrimEndingDirectorySeparator(folder)), report =>
                StudyFolder.Run(folder, study, shard, most, new Watcher(terminal, folder, report), terminal.Cancellation));
            if (terminal.ErrorIsInteractive)
            {
                terminal.Note($"The replications are saved in {folder}.");
            }

            if (shard is { Count: > 1 } part)
            {
                terminal.Note($"Shard {part.Index}/{part.Count} is finished. When all are, run: dotnet sem merge {folder}");
                output.PrintShard(parsed, terminal, part, result);
            }
            else
            {
                output.Print(parsed, terminal, new(result));
            }

            return StudyOutput.ExitCodeOf(result);
        });
        return command;
    }

    private static StudyShard? ReadShard(string? text) => text?.Split('/') switch
    {
        null => null,
        [var first, var second] when int.TryParse(first, CultureInfo.InvariantCulture, out var index) && int.TryParse(second, CultureInfo.InvariantCulture, out var count) =>
            new(index, count),
        _ => throw new UsageException($"--shard needs the form I/N, such as 3/20, not '{text}'."),
    };

    /// <summary>Moves the progress bar or, in a log, writes a line with the time left now and then.</summary>
    private sealed class Watcher(Terminal terminal, string folder, Action<long, long> report) : IProgress<StudyProgress>
    {
        private readonly Stopwatch _clock = new();
        private TimeSpan _nextLine = TimeSpan.FromSeconds(5);
        private int _saved;

        public void Report(StudyProgress value)
        {
            var (completed, total) = value;
            var isFirst = !_clock.IsRunning;
            _saved = isFirst ? completed : _saved;
            _clock.Start();
            if (terminal.ErrorIsInteractive)
            {
                // Saved replications would pass for speed, and shorten the time left.
                report(completed - _saved, Math.Max(total - _saved, 1));
            }
            else if (isFirst)
            {
                terminal.Note(completed == 0
                    ? $"Saving replications in {folder}."
                    : Invariant($"Resuming: {completed:N0} of {total:N0} replications are saved in {folder}."));
            }
            else if (_clock.Elapsed > _nextLine)
            {
                var left = _clock.Elapsed * (total - completed) / (completed - _saved);
                _nextLine = _clock.Elapsed + TimeSpan.FromSeconds(Math.Min(60, _clock.Elapsed.TotalSeconds));
                terminal.Note(Invariant($"{completed:N0} of {total:N0} replications; about {(long)left.TotalHours}:{left:mm\\:ss} left."));
            }
        }
    }
}
