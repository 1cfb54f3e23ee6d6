using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>Where one run's report goes: the terminal, and the files that were asked for.</summary>
internal sealed class Destination(Terminal terminal, bool json, string? htmlFile, string? svgFolder)
{
    public required string[] Inputs { get; init; }

    public required IEnumerable<string> Arguments { get; init; }

    /// <summary>Standard input may be a redirected file, which deserves the same care.</summary>
    private string[] InputFiles => Array.ConvertAll(Inputs, input => input == "-" ? "/dev/stdin" : input);

    public void Check()
    {
        if (svgFolder is not null)
        {
            OutputFile.CheckFolder(svgFolder, InputFiles);
        }

        if (htmlFile is not null && !IsInNewFolder(htmlFile))
        {
            OutputFile.Check(htmlFile, InputFiles);
        }
    }

    /// <summary>Prints first, so that a full disk loses no result.</summary>
    public void Write(ReportBase report)
    {
        var emphasis = terminal.OutputIsInteractive && terminal.AllowsEmphasis;
        var text = json ? report.ToJson() : TextPage.Write(report.Compose(isFull: false, warnings: []), emphasis);
        terminal.Output.WriteLine(text.TrimEnd());
        foreach (var warning in report.Warnings)
        {
            terminal.Warn(warning);
        }

        if ((htmlFile ?? svgFolder) is not null)
        {
            Save(report.WithSource(Title(), InputFiles, "dotnet sem " + string.Join(' ', Arguments.Select(Quote))));
        }
    }

    private static string Quote(string argument) =>
        argument.Length > 0 && argument.All(letter => char.IsLetterOrDigit(letter) || "-_./,:=+".Contains(letter))
            ? argument
            : $"'{argument.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private string Title() =>
        $"{string.Join(" and ", Inputs[..^1].Select(Path.GetFileName).Distinct())} fitted to {(Inputs[^1] == "-" ? "standard input" : Path.GetFileName(Inputs[^1]))}";

    private bool IsInNewFolder(string file) =>
        svgFolder is not null && !Directory.Exists(svgFolder) && !Path.EndsInDirectorySeparator(file)
        && Path.GetRelativePath(svgFolder, Path.GetFullPath(file)) is var relative
        && (relative != "." ? relative == Path.GetFileName(file) : throw new UsageException("--html and --svg name the same path."));

    private void Save(ReportBase report)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        if (svgFolder is not null)
        {
            report.SaveFigures(svgFolder);
            if (report.Figures.Count == 0)
            {
                terminal.Warn("This result has no figures to save.");
            }
        }

        if (htmlFile is not null)
        {
            report.SaveHtml(htmlFile);
        }
    }
}
