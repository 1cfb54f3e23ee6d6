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
        foreach (var (workload, draws) in new[] { ("paper", 1500), ("survey", 50) })
        {
            var (model, data) = (File.ReadAllText(Bench.Workload($"{workload}.lav")), Bench.Workload($"{workload}.csv"));
            var measurements = Array.ConvertAll([Library.Release, Library.Today], library =>
            {
                var (fit, options) = (library.Fit(model, data, group: null), library.Create("BootstrapOptions", ("Draws", draws), ("Threads", 1)));
                double Seconds() => Bench.ProcessorSeconds(() => fit.Select(options)) / draws;
                _ = (Seconds(), Seconds(), Seconds());
                return (Func<double>)Seconds;
            });
            var seconds = Bench.Medians(31, measurements);
            Console.WriteLine($"{workload}, one draw: the release {1e3 * seconds[0]:F4} ms, today {1e3 * seconds[1]:F4} ms, {seconds[1] / seconds[0]:F3} times the time");
        }
    }

    /// <summary>One version of the public library, called by name.</summary>
    private sealed class Library(Assembly api, Assembly files)
    {
        public static Library Today { get; } = new(typeof(SemModel).Assembly, typeof(DataFile).Assembly);

        public static Library Release { get; } = LoadRelease();

        public dynamic Create(string type, params (string Name, object? Value)[] properties)
        {
            var created = Activator.CreateInstance(api.GetType($"SemFunctional.{type}")!)!;
            foreach (var (name, value) in properties)
            {
                created.GetType().GetProperty(name)!.SetValue(created, value);
            }

            return created;
        }

        public dynamic Fit(string model, string data, string? group) =>
            Call(api, "SemModel", "Parse", model).Fit(Call(files, "Files.DataFile", "Read", data), Create("FitOptions", ("Group", group)));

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
