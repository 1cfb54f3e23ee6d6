using System.Diagnostics;
using System.IO.Compression;
using System.Reflection;
using System.Runtime.Loader;
using SemFunctional;
using SemFunctional.Files;

namespace Benchmarks;

/// <summary>Today's code beside the release's packages in .ci/release, in one process.</summary>
internal static class ReleaseSpeed
{
    public static void Draws()
    {
        foreach (var (workload, draws, rounds) in new[] { ("paper", 1500, 31), ("survey", 150, 11) })
        {
            CompareDraws(workload, Bench.Workload($"{workload}.lav"), Bench.Workload($"{workload}.csv"), draws, rounds);
        }
    }

    /// <summary>Five factors on all 25 items of the survey, as incomplete and as ordinal data.</summary>
    public static void DrawsOfKinds()
    {
        var (model, data) = (Bench.InRepository("tests/reference/models/big-five.lav"), Bench.InRepository("tests/reference/data/bfi.csv"));
        CompareDraws("FIML", model, data, draws: 100, rounds: 5, ("Missing", (int)MissingData.Fiml));
        CompareDraws("ordinal", model, data, draws: 100, rounds: 5, ("AllOrdered", true));
    }

    /// <summary>The paper's goodness-of-fit study on one thread: every cell, the two sides taking turns. What a study does only once is left out.</summary>
    public static void Study()
    {
        const int rounds = 12;
        var total = new double[2];
        for (var size = 0; size < 3; size++)
        {
            var (seconds, failed, gap, rows) = (new double[2], new long[2], 0.0, 0);
            for (var seed = 0; seed <= rounds; seed++)
            {
                var pValues = new[] { new List<double>(), [] };
                foreach (var (side, library) in new[] { Library.Release, Library.Today }.Index())
                {
                    var design = library.Study(Bench.InRepository("studies/goodness-of-fit.json"), size, seed);
                    var clock = library.Clock();
                    var result = design.Run(1, clock);
                    // The first round warms the JIT.
                    seconds[side] += seed > 0 ? clock.Seconds : 0;
                    foreach (var cell in result.Cells)
                    {
                        (rows, failed[side]) = (cell.SampleSize, failed[side] + cell.FailedDraws);
                        pValues[side].AddRange(((IEnumerable<string>)result.Tests).SelectMany(test => (double[])cell.GetPValues(test)));
                    }
                }

                gap = pValues[0].Zip(pValues[1], (before, now) => before.Equals(now) ? 0 : Math.Abs(before - now)).Append(gap).Aggregate(Math.Max);
            }

            total = [total[0] + seconds[0], total[1] + seconds[1]];
            Console.WriteLine($"study, n = {rows}: the release {seconds[0]:F2} s, today {seconds[1]:F2} s, {seconds[1] / seconds[0]:F3} times the time; "
                + $"{failed[0]} and {failed[1]} failed draws; p-values differ by at most {gap:G2}");
        }

        Console.WriteLine($"study, all cells: {total[1] / total[0]:F3} times the release's time");
    }

    private static void CompareDraws(string name, string model, string data, int draws, int rounds, params (string, object?)[] settings)
    {
        var measurements = Array.ConvertAll([Library.Release, Library.Today], library =>
        {
            var (fit, options) = (library.Fit(File.ReadAllText(model), data, settings), library.Create("BootstrapOptions", ("Draws", draws), ("Threads", 1)));
            double Seconds() => Bench.ProcessorSeconds(() => fit.Select(options)) / draws;
            _ = (Seconds(), Seconds());
            return (Func<double>)Seconds;
        });
        var seconds = Bench.Medians(rounds, measurements);
        Console.WriteLine($"{name}, one draw: the release {1e3 * seconds[0]:F4} ms, today {1e3 * seconds[1]:F4} ms, {seconds[0] / seconds[1]:F2} times as fast");
    }

    /// <summary>The time from the end of a study's first replication to that of its last.</summary>
    internal sealed class Clock<T> : IProgress<T>
    {
        private long? _first;

        public double Seconds { get; private set; }

        public void Report(T value) => Seconds = Stopwatch.GetElapsedTime(_first ??= Stopwatch.GetTimestamp()).TotalSeconds;
    }

    /// <summary>One version of the public library, called by name.</summary>
    private sealed class Library(Assembly api, Assembly files)
    {
        public static Library Today { get; } = new(typeof(SemModel).Assembly, typeof(DataFile).Assembly);

        public static Library Release { get; } = LoadRelease();

        public dynamic Create(string type, params (string Name, object? Value)[] properties) =>
            Set(Activator.CreateInstance(api.GetType($"SemFunctional.{type}")!)!, properties);

        public dynamic Clock() => Activator.CreateInstance(typeof(Clock<>).MakeGenericType(api.GetType("SemFunctional.StudyProgress")!))!;

        /// <summary>Three replications of a study's cells of one sample size.</summary>
        public dynamic Study(string path, int size, long seed)
        {
            var design = Call(files, "Files.StudyFile", "Read", path).Design;
            IReadOnlyList<IReadOnlyList<int>> sizes = design.SampleSizes;
            return Set((object)design, ("SampleSizes", new[] { sizes[size] }), ("Replications", 3), ("Seed", seed));
        }

        private static object Set(object created, params (string Name, object? Value)[] properties)
        {
            foreach (var (name, value) in properties)
            {
                created.GetType().GetProperty(name)!.SetValue(created, value);
            }

            return created;
        }

        public dynamic Fit(string model, string data, (string, object?)[] settings) =>
            Call(api, "SemModel", "Parse", model).Fit(Call(files, "Files.DataFile", "Read", data), Create("FitOptions", settings));

        private static dynamic Call(Assembly assembly, string type, string name, string argument)
        {
            var method = assembly.GetType($"SemFunctional.{type}")!.GetMethods().First(known => known.Name == name && known.GetParameters()[0].ParameterType == typeof(string));
            return method.Invoke(null, [argument, .. method.GetParameters().Skip(1).Select(_ => Type.Missing)])!;
        }

        private static Library LoadRelease()
        {
            var context = new AssemblyLoadContext("release");
            foreach (var package in Directory.GetFiles(Bench.InRepository(".ci/release"), "*.nupkg"))
            {
                using var archive = ZipFile.OpenRead(package);
                foreach (var entry in archive.Entries.Where(entry => entry.FullName.StartsWith("lib/", StringComparison.Ordinal) && entry.Name.EndsWith(".dll", StringComparison.Ordinal)))
                {
                    using var bytes = new MemoryStream();
                    entry.Open().CopyTo(bytes);
                    bytes.Position = 0;
                    context.LoadFromStream(bytes);
                }
            }

            Assembly Named(string name) => context.Assemblies.Single(assembly => assembly.GetName().Name == name);
            return new(Named("SemFunctional"), Named("SemFunctional.Files"));
        }
    }
}
