using Spectre.Console;
using Spectre.Console.Rendering;

namespace SemFunctional.Cli;

/// <summary>A bar that is cleared when the work ends. Apart, so that its library loads only when one is shown.</summary>
internal static class ProgressBar
{
    public static T Run<T>(TextWriter writer, bool understandsEscapes, string title, Func<Action<long, long>, T> work)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = understandsEscapes ? AnsiSupport.Yes : AnsiSupport.No,
            Interactive = InteractionSupport.Yes,
        });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new TimeColumn())
            .Start(context =>
            {
                // A second Ctrl-C ends the process at once, and would leave a hidden cursor hidden.
                console.Cursor.Show();
                var task = context.AddTask(title.EscapeMarkup());
                return work((completed, total) =>
                {
                    (task.MaxValue, task.Value) = (total, completed);
                    task.State.Update<double>(TimeColumn.Expected, _ => completed > 0 ? task.ElapsedTime.GetValueOrDefault().TotalSeconds * total / completed : 0);
                });
            });
    }

    /// <summary>A clock that runs even while reports are minutes apart, and the total time at the mean pace so far.</summary>
    private sealed class TimeColumn : ProgressColumn
    {
        public const string Expected = "expected";

        protected override bool NoWrap => true;

        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime)
        {
            var (elapsed, expected) = (task.ElapsedTime.GetValueOrDefault().TotalSeconds, task.State.Get<double>(Expected));
            return new Text(Clock(elapsed) + (expected > 0 ? $" of about {Clock(Math.Max(elapsed, expected))}" : ""));
        }

        private static string Clock(double seconds) => TimeSpan.FromSeconds(seconds) is var time && time.TotalHours >= 1
            ? FormattableString.Invariant($"{(long)time.TotalHours}:{time.Minutes:00}:{time.Seconds:00}")
            : FormattableString.Invariant($"{time.Minutes}:{time.Seconds:00}");
    }
}
