using SemFunctional.Cli;

namespace ToolTests;

public sealed class TerminalTests : IDisposable
{
    private readonly StudyScratch _study = new(""" "replications": 2, "bootstrap": 2 """);

    public void Dispose() => _study.Dispose();

    [LinuxTheory]
    [InlineData(">/dev/full")]
    [InlineData(">&-")]
    public void A_failed_standard_output_stops_no_file(string redirections)
    {
        var page = _study.In("report.html");
        var outcome = Tool.Start(["fit", Tool.Reference("models/democracy.lav"), Tool.Reference("data/political-democracy.csv"), "--html", page], redirections: redirections);
        Assert.Contains("38.125", File.ReadAllText(page));
        Assert.StartsWith("error: Standard output could not be written", outcome.Error);
        Assert.Equal(1, outcome.ExitCode);
    }

    [LinuxTheory]
    [InlineData("2>/dev/full")]
    [InlineData("2>&-")]
    public void A_failed_standard_error_stops_no_study(string redirections)
    {
        var outcome = Tool.Start(_study.Arguments("results"), redirections: redirections);
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(_study.Run("plain").Output, outcome.Output);
    }

    [Fact]
    public void Warnings_follow_the_text_where_standard_error_has_failed()
    {
        using var output = new StringWriter();
        using var full = new FullWriter();
        var code = SemTool.Run(["fit", Tool.Reference("models/field/curve.lav"), Tool.Reference("data/growth.csv")], new(() => Stream.Null, output, full, default));
        Assert.Equal(0, code);
        Assert.Contains("Warning: The factors i, s look like a growth curve", output.ToString());
    }

    [Theory]
    [InlineData(false, "1/1")]
    [InlineData(true, "1/1")]
    [InlineData(false, "1/2")]
    public void The_names_of_a_study_send_no_control_characters(bool isInteractive, string shard)
    {
        _study.Change("""
            "replications": 2, "bootstrap": 2, "distributions": [{ "name": "a\u001b]0;title\u0007\u009b2J", "family": "normal" }],
            "selectors": [{ "name": "b\u001b]0;title\u0007\u202e", "candidates": ["sb", "all"] }]
            """);
        using var both = new StringWriter();
        var terminal = new Terminal(() => Stream.Null, both, both, default) { ErrorIsInteractive = isInteractive, UnderstandsEscapes = false };
        Assert.Equal(0, SemTool.Run(["study", _study.File, "--shard", shard, "--out", _study.In("c\u202e\u009b2J")], terminal));
        Assert.Contains("c\ufffd\ufffd2J", both.ToString(), StringComparison.Ordinal);
        Assert.DoesNotContain(both.ToString(), letter => letter == '\u202e' || (char.IsControl(letter) && letter is not ('\n' or '\r')));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_Windows_console_is_prepared_and_then_left_as_it_was(bool isModern)
    {
        var window = new Window(isModern);
        using (var console = new WindowsConsole(window))
        {
            Assert.Equal((65001u, isModern ? 7u : 3u, isModern), (window.CodePage, window.Mode, console.UnderstandsEscapes));
            Assert.Equal(isModern, new Terminal(() => Stream.Null, TextWriter.Null, TextWriter.Null, default) { AllowsEmphasis = true, UnderstandsEscapes = console.UnderstandsEscapes }.AllowsEmphasis);
        }

        Assert.Equal((850u, 3u), (window.CodePage, window.Mode));
    }

    /// <summary>A console whose two streams share one mode. An older one refuses escape sequences.</summary>
    private sealed class Window(bool isModern) : IConsoleSettings
    {
        public uint CodePage { get; set; } = 850;

        public uint Mode { get; private set; } = 3;

        public uint? ModeOf(int stream) => Mode;

        public bool TrySetMode(int stream, uint mode)
        {
            Mode = isModern || (mode & 4) == 0 ? mode : Mode;
            return Mode == mode;
        }
    }

    private sealed class FullWriter : StringWriter
    {
        public override void WriteLine(string? value) => throw new IOException("No space left on device");
    }
}

/// <summary>For tests that need /dev/full and a POSIX shell.</summary>
internal sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs Linux.";
}
