using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace SemFunctional.Cli;

/// <summary>The settings of a Windows console. They belong to the window, and so outlive the process that changes them.</summary>
internal interface IConsoleSettings
{
    uint CodePage { get; set; }

    /// <summary>Null where the stream is no console.</summary>
    uint? ModeOf(int stream);

    bool TrySetMode(int stream, uint mode);
}

/// <summary>Switches a Windows console to UTF-8 and escape sequences, and back when it is disposed.</summary>
internal sealed class WindowsConsole : IDisposable
{
    public const int StandardOutput = -11;
    public const int StandardError = -12;

    private const uint Utf8 = 65001;

    /// <summary>ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING.</summary>
    private const uint Escapes = 0x1 | 0x4;

    private readonly IConsoleSettings _settings;
    private readonly List<(int Stream, uint Mode)> _modes = [];
    private readonly uint _codePage;

    public WindowsConsole(IConsoleSettings settings)
    {
        (_settings, _codePage) = (settings, settings.CodePage);

        // Both streams usually share one mode, so both are read before either is set.
        foreach (var stream in (int[])[StandardOutput, StandardError])
        {
            if (settings.ModeOf(stream) is { } mode)
            {
                _modes.Add((stream, mode));
            }
        }

        if (_modes.Count > 0)
        {
            settings.CodePage = Utf8;
        }

        UnderstandsEscapes = _modes.TrueForAll(console => settings.TrySetMode(console.Stream, console.Mode | Escapes));
    }

    /// <summary>False on an older console, which would print them.</summary>
    public bool UnderstandsEscapes { get; }

    public void Dispose()
    {
        foreach (var (stream, mode) in _modes)
        {
            _settings.TrySetMode(stream, mode);
            _settings.CodePage = _codePage;
        }
    }
}

[SupportedOSPlatform("windows")]
internal sealed class NativeConsole : IConsoleSettings
{
    private const string Kernel = "kernel32.dll";

    public uint CodePage { get => GetConsoleOutputCP(); set => _ = SetConsoleOutputCP(value); }

    public uint? ModeOf(int stream) => GetConsoleMode(GetStdHandle(stream), out var mode) ? mode : null;

    public bool TrySetMode(int stream, uint mode) => SetConsoleMode(GetStdHandle(stream), mode);

    [DllImport(Kernel)]
    private static extern nint GetStdHandle(int stream);

    [DllImport(Kernel)]
    private static extern bool GetConsoleMode(nint handle, out uint mode);

    [DllImport(Kernel)]
    private static extern bool SetConsoleMode(nint handle, uint mode);

    [DllImport(Kernel)]
    private static extern uint GetConsoleOutputCP();

    [DllImport(Kernel)]
    private static extern bool SetConsoleOutputCP(uint codePage);
}
