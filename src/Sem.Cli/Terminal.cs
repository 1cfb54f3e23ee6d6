using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The streams of one run: results go to the output, and warnings and progress to the error stream.</summary>
internal sealed record Terminal(Func<Stream> OpenInput, TextWriter Output, TextWriter Error, CancellationToken Cancellation)
{
    public bool OutputIsInteractive { get; init; }

    public bool ErrorIsInteractive { get; init; }

    /// <summary>Whether the user accepts bold and colour, on the streams that are terminals.</summary>
    public bool AllowsEmphasis { get; init; } =
        string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")) && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public void Warn(string message) => Tell("warning:", "33", message, TextPage.Width);

    /// <summary>A piped error keeps its one line, for logs and scripts.</summary>
    public void Fail(string message) => Tell("error:", "31", message, ErrorIsInteractive ? TextPage.Width : int.MaxValue);

    /// <summary>Runs work that reports (completed, total), under a progress bar if someone is watching.</summary>
    public T WithProgress<T>(string title, Func<Action<long, long>, T> work) =>
        ErrorIsInteractive ? ProgressBar.Run(Error, title, work) : work((_, _) => { });

    /// <summary>Messages quote users' files, whose control characters must not drive the terminal.</summary>
    private void Tell(string kind, string colour, string message, int width)
    {
        const string Indent = "  ";
        var lines = $"{kind} {message}".Split('\n').SelectMany(line => Letters.Wrap(line, width - Indent.Length));
        var text = string.Join(Environment.NewLine + Indent, lines);
        Error.WriteLine(ErrorIsInteractive && AllowsEmphasis ? $"\e[{colour}m{kind}\e[0m{text[kind.Length..]}" : text);
    }
}
