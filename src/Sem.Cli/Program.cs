using System.Runtime.InteropServices;
using System.Text;

namespace SemFunctional.Cli;

internal static class Program
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private static int Main(string[] args) => Precompiled.EntryPoint() is { } precompiled ? precompiled(args) : Run(args);

    private static int Run(string[] args)
    {
        WarmUp.Start(args);
        using var console = OperatingSystem.IsWindows() ? new WindowsConsole(new NativeConsole()) : null;
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        var terminal = new Terminal(Console.OpenStandardInput, Writer(Console.OpenStandardOutput), Writer(Console.OpenStandardError), cancellation.Token)
        {
            OutputIsInteractive = !Console.IsOutputRedirected,
            ErrorIsInteractive = !Console.IsErrorRedirected,
            UnderstandsEscapes = (console?.UnderstandsEscapes ?? true) && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };
        return SemTool.Run(args, terminal);

        // The first signal asks the work to stop. Work that does not notice, such as a read from a terminal, is ended soon after.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !cancellation.IsCancellationRequested;
            if (!signal.Cancel)
            {
                console?.Dispose();
            }

            cancellation.Cancel();
            Task.Delay(TimeSpan.FromSeconds(3)).ContinueWith(_ => Exit(), TaskScheduler.Default);
        }

        void Exit()
        {
            console?.Dispose();
            Environment.Exit(ExitCode.Interrupted);
        }
    }

    /// <summary>Console.Out would make a system call for every 256 characters. It is never closed, which would repeat a failed write.</summary>
    private static StreamWriter Writer(Func<Stream> open) => new(open(), Utf8, bufferSize: 1 << 14) { AutoFlush = true };
}
