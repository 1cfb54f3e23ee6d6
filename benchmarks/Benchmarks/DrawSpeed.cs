using System.Globalization;
using SemFunctional;
using SemFunctional.Files;

namespace Benchmarks;

/// <summary>The cost of one selector draw: resampling, the refit, the spectrum and three p-values.</summary>
internal static class DrawSpeed
{
    public static void AgainstLavaan(string workload, int lavaanDraws, int ourDraws)
    {
        var fit = WarmFit(workload, ourDraws);
        var seconds = Bench.Medians(
            9,
            () => Bench.FromR("lavaan.R", Bench.Workload($"{workload}.lav"), Bench.Workload($"{workload}.csv"), $"{lavaanDraws}"),
            () => Bench.ProcessorSeconds(() => fit.Select(new() { Draws = ourDraws, Threads = 1 })) / ourDraws);
        Console.WriteLine($"{workload}, one draw: lavaan {1e3 * seconds[0]:F1} ms, ours {1e3 * seconds[1]:F3} ms, {seconds[0] / seconds[1]:F0} times as fast");
    }

    /// <summary>The recommended test of the first 500 complete rows of `survey`, in draws on those rows.</summary>
    public static void RecommendedTest()
    {
        var model = SemModel.Parse(File.ReadAllText(Bench.Workload("survey.lav")));
        File.WriteAllLines(Bench.Workload("survey-500.csv"), File.ReadLines(Bench.Workload("survey.csv")).Take(501));
        var data = DataFile.Read(Bench.Workload("survey-500.csv"));
        double Test()
        {
            var fit = model.Fit(data);
            return Bench.ProcessorSeconds(() => fit.Recommend());
        }

        var drawn = model.Fit(data);
        var seconds = Bench.Medians(15, Test, () => Bench.ProcessorSeconds(() => drawn.Select(new() { Draws = 100, Threads = 1 })) / 100);
        Console.WriteLine($"25 items, {drawn.SampleSize} rows: {drawn.Recommend().Test.Method} {1e3 * seconds[0]:F1} ms, one draw {1e3 * seconds[1]:F2} ms, so {seconds[0] / seconds[1]:F0} draws");
    }

    public static void TwoThreads()
    {
        const int draws = 10_000;
        var fit = WarmFit("paper", draws);
        double Time(int threads) => Bench.ElapsedSeconds(() => fit.Select(new() { Draws = draws, Threads = threads }));
        double Separately() => Task.WhenAll(InOwnProcess(), InOwnProcess()).Result.Average();
        var seconds = Bench.Medians(9, () => Time(1), () => Time(2), () => InOwnProcess().Result, Separately);
        Console.WriteLine($"paper, {draws:N0} draws: one thread {seconds[0]:F2} s, two {seconds[1]:F2} s, {seconds[0] / seconds[1]:F2} times as fast; " +
            $"two separate processes get {2 * seconds[2] / seconds[3]:F2} times the work of one");
    }

    /// <summary>Prints the seconds that 10,000 draws take on one thread, for <see cref="TwoThreads"/> to read.</summary>
    public static void OneThread()
    {
        var fit = WarmFit("paper", 5000);
        Console.WriteLine(Bench.ElapsedSeconds(() => fit.Select(new() { Draws = 10_000, Threads = 1 })));
    }

    private static Task<double> InOwnProcess() =>
        Task.Run(() => double.Parse(Bench.Run(Environment.ProcessPath!, "one-thread").Output, CultureInfo.InvariantCulture));

    private static SemFit WarmFit(string workload, int draws)
    {
        var fit = SemModel.Parse(File.ReadAllText(Bench.Workload($"{workload}.lav"))).Fit(DataFile.Read(Bench.Workload($"{workload}.csv")));
        fit.Select(new() { Draws = draws, Threads = 1 });
        return fit;
    }
}
