using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using SemFunctional.Cli;

namespace ToolTests;

/// <summary>What one run of the tool gave.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonNode Json
    {
        get
        {
            Assert.True(ExitCode == 0, Error);
            return JsonNode.Parse(Output)!;
        }
    }
}

/// <summary>Runs the tool in this process. Arguments that begin with models/ or data/ are reference files.</summary>
internal static class Tool
{
    public static string Reference(string relative) => Path.Combine(AppContext.BaseDirectory, "reference", relative);

    public static Outcome Run(string commandLine, string input = "", CancellationToken cancellation = default) =>
        Run(commandLine.Split(' '), input, cancellation);

    public static Outcome Run(IEnumerable<string> arguments, string input = "", CancellationToken cancellation = default)
    {
        using StringWriter output = new(), error = new();
        var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error, cancellation);
        var resolved = arguments.Select(argument => argument.Split('/') is ["models" or "data", _, ..] ? Reference(argument) : argument);
        return new(SemTool.Run([.. resolved], terminal), output.ToString(), error.ToString());
    }

    /// <summary>Runs the tool in a process of its own, with a limit on its heap or with the shell's redirections.</summary>
    public static Outcome Start(IEnumerable<string> arguments, int? megabytes = null, string? redirections = null)
    {
        string[] command = [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "dotnet-sem.dll"), .. arguments];
        command = redirections is null ? command : ["sh", "-c", $"exec \"$@\" {redirections}", "sh", .. command];
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        if (megabytes is { } limit)
        {
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{(long)limit << 20:X}";
        }

        using var process = Process.Start(start)!;
        var (error, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEnd());
        process.WaitForExit();
        return new(process.ExitCode, output, error.Result);
    }
}

/// <summary>A folder for one test's files.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("sem-").FullName;

    public string Write(string name, string text)
    {
        var path = Path.Combine(Folder, name);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
