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
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        Console.OutputEncoding = Utf8;

        // Console.Out would make a system call for every 256 characters.
        using var output = new StreamWriter(Console.OpenStandardOutput(), Utf8, bufferSize: 1 << 14) { AutoFlush = true };
        var terminal = new Terminal(Console.OpenStandardInput, output, Console.Error, cancellation.Token)
        {
            OutputIsInteractive = !Console.IsOutputRedirected,
            ErrorIsInteractive = !Console.IsErrorRedirected,
        };
        return SemTool.Run(args, terminal);

        // The first signal asks the work to stop. Work that does not notice, such as a read from a terminal, is ended soon after.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
            Task.Delay(TimeSpan.FromSeconds(3)).ContinueWith(_ => Environment.Exit(ExitCode.Interrupted), TaskScheduler.Default);
        }
    }
}
