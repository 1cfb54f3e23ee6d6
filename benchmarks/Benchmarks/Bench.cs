using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Benchmarks;

/// <summary>What the benchmarks share: inputs, other processes and clocks.</summary>
internal static class Bench
{
    private static readonly Lazy<string> Workloads = new(() =>
    {
        var folder = Directory.CreateDirectory(InRepository("artifacts/workloads")).FullName;
        if (!File.Exists(Path.Combine(folder, "groups-50.csv")))
        {
            Run("Rscript", InRepository("benchmarks/workloads.R"), InRepository("tests/reference"), folder);
        }

        return folder;
    });

    public static string InRepository(string relative) => Path.GetFullPath(Path.Combine(ThisFile(), "../../..", relative));

    public static string Workload(string file) => Path.Combine(Workloads.Value, file);

    /// <summary>Runs a program on one BLAS thread, and returns its output and its error stream.</summary>
    public static (string Output, string Error) Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? (output, error.Result) : throw new InvalidOperationException($"{program} failed: {error.Result}");
    }

    /// <summary>The number that one of the R scripts in benchmarks/ prints.</summary>
    public static double FromR(string script, params string[] arguments) =>
        double.Parse(Run("Rscript", [InRepository($"benchmarks/{script}"), .. arguments]).Output, CultureInfo.InvariantCulture);

    public static double ProcessorSeconds(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    public static double ElapsedSeconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>The median of each measurement over rounds in which they take turns, so that drift affects all alike.</summary>
    public static double[] Medians(int rounds, params Func<double>[] measurements)
    {
        var results = Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(measurements, measure => measure())).ToList();
        return [.. measurements.Select((_, index) => results.Select(round => round[index]).Order().ElementAt(rounds / 2))];
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;
}
