using Spectre.Console;

namespace SemFunctional.Cli;

/// <summary>The streams of one run: results go to the output, and warnings and progress to the error stream.</summary>
internal sealed record Terminal(Func<Stream> OpenInput, TextWriter Output, TextWriter Error, CancellationToken Cancellation)
{
    public bool OutputIsInteractive { get; init; }

    public bool ErrorIsInteractive { get; init; }

    public void Warn(string message) => Error.WriteLine($"warning: {Printable(message)}");

    public void Fail(string message) => Error.WriteLine($"error: {Printable(message)}");

    /// <summary>Runs work that reports (completed, total), under a progress bar if someone is watching.</summary>
    public T WithProgress<T>(string title, Func<Action<long, long>, T> work) =>
        ErrorIsInteractive ? WithBar(title, work) : work((_, _) => { });

    /// <summary>Messages quote users' files, whose control characters must not drive the terminal.</summary>
    private static string Printable(string message) =>
        string.Concat(message.Select(letter => char.IsControl(letter) && letter != '\n' ? '\uFFFD' : letter));

    private T WithBar<T>(string title, Func<Action<long, long>, T> work) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(title));
                return work((completed, total) => (task.MaxValue, task.Value) = (total, completed));
            });
}
