using SemFunctional.Reports;

namespace SemFunctional.Cli;

/// <summary>The streams of one run: results go to the output, and warnings and progress to the error stream.</summary>
internal sealed class Terminal(Func<Stream> openInput, TextWriter output, TextWriter error, CancellationToken cancellation)
{
    public Func<Stream> OpenInput => openInput;

    public GuardedWriter Output { get; } = new(output);

    /// <summary>Text that holds a user's names goes through <see cref="Note"/>, <see cref="Warn"/> or <see cref="Fail"/>.</summary>
    public GuardedWriter Error { get; } = new(error);

    public CancellationToken Cancellation => cancellation;

    public bool OutputIsInteractive { get; init; }

    public bool ErrorIsInteractive { get; init; }

    /// <summary>Whether the streams that are terminals act on escape sequences.</summary>
    public bool UnderstandsEscapes { get; init; } = true;

    /// <summary>Whether bold and colour are understood, and the user accepts them.</summary>
    public bool AllowsEmphasis
    {
        get => field && UnderstandsEscapes;
        init;
    } = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    /// <summary>A line about the progress of the work.</summary>
    public void Note(string message) => Error.WriteLine(Letters.Printable(message));

    public void Warn(string message) => Tell("warning:", "33", message, TextPage.Width);

    /// <summary>A result must not pass without its warnings, so they follow its text where the error stream has failed. JSON holds them anyway.</summary>
    public void WarnOfResult(IEnumerable<string> warnings, bool isText)
    {
        foreach (var warning in warnings)
        {
            Warn(warning);
            if (isText && Error.Failure is not null)
            {
                Letters.Wrap($"Warning: {warning}", TextPage.Width).Prepend("").ToList().ForEach(Output.WriteLine);
            }
        }
    }

    /// <summary>A piped error keeps its one line, for logs and scripts.</summary>
    public void Fail(string message) => Tell("error:", "31", message, ErrorIsInteractive ? TextPage.Width : int.MaxValue);

    /// <summary>Runs work that reports (completed, total), under a progress bar if someone is watching.</summary>
    public T WithProgress<T>(string title, Func<Action<long, long>, T> work) =>
        ErrorIsInteractive ? ProgressBar.Run(Error, UnderstandsEscapes, Letters.Printable(title), work) : work((_, _) => { });

    /// <summary>Messages quote users' files, whose control characters must not drive the terminal.</summary>
    private void Tell(string kind, string colour, string message, int width)
    {
        const string Indent = "  ";
        var lines = $"{kind} {message}".Split('\n').SelectMany(line => Letters.Wrap(line, width - Indent.Length));
        var text = string.Join(Environment.NewLine + Indent, lines);
        Error.WriteLine(ErrorIsInteractive && AllowsEmphasis ? $"\e[{colour}m{kind}\e[0m{text[kind.Length..]}" : text);
    }
}
