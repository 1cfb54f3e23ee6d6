using System.Globalization;

namespace Benchmarks;

/// <summary>Whole runs of the tool, packed and installed as a user would have it. Peak memory is from GNU time.</summary>
internal static class ToolSpeed
{
    private const string ReleaseCommit = "7709eb8";

    private static readonly string[] Scalar = ["--group", "country", "--group-equal", "loadings,intercepts"];

    private static readonly Lazy<string> Tool = new(() => Install(Bench.InRepository(""), Bench.InRepository("artifacts/benchmark-tool")));

    /// <summary>The tool of release 1.0.0, built once from the history.</summary>
    private static readonly Lazy<string> Release = new(() =>
    {
        var folder = Path.Combine(Path.GetTempPath(), $"sem-release-{ReleaseCommit}");
        if (File.Exists($"{folder}/tool/dotnet-sem"))
        {
            return $"{folder}/tool/dotnet-sem";
        }

        Bench.Run("git", "-C", Bench.InRepository(""), "archive", "--output", $"{Directory.CreateDirectory(folder).FullName}/source.zip", ReleaseCommit);
        System.IO.Compression.ZipFile.ExtractToDirectory($"{folder}/source.zip", $"{folder}/source", overwriteFiles: true);
        return Install($"{folder}/source", $"{folder}/tool");
    });

    /// <summary>Large jobs beside the release, which takes too long to run more than once.</summary>
    public static void Large()
    {
        foreach (var (workload, options) in new[] { ("groups", Scalar), ("tall", []) })
        {
            foreach (var form in new string[][] { [], ["--json"] })
            {
                string[] job = ["fit", Bench.Workload($"{workload}.lav"), Bench.Workload($"{workload}.csv"), .. options, .. form];
                var (before, today) = (Measure(1, [Release.Value, .. job]), Measure(form is [] ? 5 : 1, [Tool.Value, .. job]));
                Console.WriteLine($"{workload}, {(form is [] ? "text" : "JSON")}: the release {before.Seconds:F1} s and {before.Megabytes:F0} MB, "
                    + $"today {today.Seconds:F2} s and {today.Megabytes:F0} MB, {before.Seconds / today.Seconds:F1} times as fast");
            }
        }
    }

    public static void ManyGroups()
    {
        (double Seconds, double Megabytes) Fit(int groups) =>
            Measure(3, [Tool.Value, "fit", Bench.Workload("groups.lav"), Bench.Workload($"groups-{groups}.csv"), .. Scalar]);
        var (few, many) = (Fit(5), Fit(50));
        Console.WriteLine($"5 groups {few.Seconds:F2} s, 50 groups {many.Seconds:F2} s and {many.Megabytes:F0} MB, {many.Seconds / few.Seconds:F1} times as long");
        var ladder = Measure(1, Tool.Value, "invariance", Bench.Workload("groups.lav"), Bench.Workload("groups.csv"), "--group", "country");
        Console.WriteLine($"The ladder of invariance in 25 groups: {ladder.Seconds:F1} s and {ladder.Megabytes:F0} MB");
    }

    public static void Wide()
    {
        var (model, data) = (Bench.Workload("wide.lav"), Bench.Workload("wide.csv"));
        var (seconds, megabytes) = Measure(9, Tool.Value, "fit", model, data, "--json");
        var lavaan = Bench.FromR("lavaan.R", model, data, "0");
        Console.WriteLine($"wide, fit and spectrum: lavaan {lavaan:F1} s, our whole process {seconds:F2} s and {megabytes:F0} MB, {lavaan / seconds:F0} times as fast");
    }

    public static void ManyRows()
    {
        (double Seconds, double Megabytes) Fit(int rows)
        {
            var file = Bench.Workload($"rows-{rows}.csv");
            WriteSurvey(file, rows);
            var result = Measure(3, Tool.Value, "fit", Bench.Workload("survey.lav"), file, "--json");
            File.Delete(file);
            return result;
        }

        var (small, large) = (Fit(100_000), Fit(1_000_000));
        Console.WriteLine($"25 variables: 100,000 rows {small.Seconds:F2} s and {small.Megabytes:F0} MB (20 MB as doubles), " +
            $"1,000,000 rows {large.Seconds:F2} s and {large.Megabytes:F0} MB (200 MB), {large.Seconds / small.Seconds:F1} times as long");
    }

    public static void Startup()
    {
        string[] job = ["fit", Bench.InRepository("examples/democracy.lav"), Bench.InRepository("examples/democracy.csv"), "--bootstrap", "1000"];
        var tool = Tool.Value;
        var seconds = Bench.Medians(
            11,
            () => Bench.ElapsedSeconds(() => Bench.Run("Rscript", "-e", "library(lavaan)")),
            () => Bench.ElapsedSeconds(() => Bench.Run(tool, job)));
        Console.WriteLine($"R loads lavaan in {seconds[0]:F2} s; the README's job takes {seconds[1]:F2} s, {seconds[0] / seconds[1]:F2} times as fast");
    }

    private static string Install(string source, string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        Bench.Run("dotnet", "pack", Path.Combine(source, "src/Sem.Cli"), "--output", $"{folder}/feed");
        Bench.Run("dotnet", "tool", "install", "SemFunctional.Tool", "--source", $"{folder}/feed", "--tool-path", folder);
        return Path.Combine(folder, "dotnet-sem");
    }

    /// <summary>The median run's elapsed time and peak resident memory.</summary>
    private static (double Seconds, double Megabytes) Measure(int runs, params string[] command) =>
        Enumerable.Range(0, runs)
            .Select(_ => Bench.Run("/usr/bin/time", ["--format", "%e %M", .. command]).Error.TrimEnd().Split('\n')[^1].Split(' '))
            .Select(parts => (double.Parse(parts[0], CultureInfo.InvariantCulture), double.Parse(parts[1], CultureInfo.InvariantCulture) * 1024 / 1e6))
            .Order()
            .ElementAt(runs / 2);

    /// <summary>Rows of the survey, drawn with replacement and jittered so that every cell has decimals.</summary>
    private static void WriteSurvey(string path, int rows)
    {
        var lines = File.ReadAllLines(Bench.Workload("survey.csv"));
        var random = new Random(1);
        string Jitter(string cell) => (int.Parse(cell, CultureInfo.InvariantCulture) + random.NextDouble()).ToString("F4", CultureInfo.InvariantCulture);
        File.WriteAllLines(path, Enumerable.Range(0, rows).Select(_ => string.Join(',', lines[random.Next(1, lines.Length)].Split(',').Select(Jitter))).Prepend(lines[0]));
    }
}
