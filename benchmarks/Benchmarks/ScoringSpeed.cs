using System.Numerics;
using System.Runtime.InteropServices;
using SemFunctional;
using SemFunctional.Files;

namespace Benchmarks;

/// <summary>A class model of 25 items scores complete rows on one thread, beside the rate at which one thread reads memory.</summary>
internal static partial class ScoringSpeed
{
    // 400 MB of rows, which no cache holds.
    private const int Rows = 2_000_000;
    private const int Items = 25;
    private const int Rounds = 7;

    public static void Run()
    {
        var data = DataFile.Read(Bench.InRepository("tests/reference/data/bfi.csv"));
        var fit = BigFive.Fit(data);
        var (scorer, rows) = (BigFive.CreateScorer(fit), Complete(data, fit.Variables));
        var scores = new BigFive.Scores[Rows];
        var (allocated, sum) = (0L, 0.0);

        // The mask decides whether the rows come from memory, or over and over from the cache.
        double Score(int mask) => Bench.ProcessorSeconds(() =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var row = 0; row < rows.Length; row++)
            {
                scores[row & mask] = scorer.Score(rows[row & mask]);
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        });

        double Read() => Bench.ProcessorSeconds(() => sum += Sum(MemoryMarshal.Cast<BigFive, Vector<double>>(rows)));

        _ = (Score(-1), Read(), Score(-1));
        var seconds = Bench.Medians(Rounds, () => Score(-1), Read, () => Score(511));
        var (rate, gigabytes) = (Rows / seconds[0], Rows * Items * sizeof(double) / 1e9);
        Console.WriteLine($"Scoring {Items} items on 5 factors: {rate / 1e6:F1} million rows a second on one thread, with {allocated} bytes allocated");
        Console.WriteLine($"With 512 rows that stay in the cache: {Rows / seconds[2] / 1e6:F1} million a second");
        Console.WriteLine($"It reads {gigabytes / seconds[0]:F1} GB/s, {seconds[1] / seconds[0]:P0} of the {gigabytes / seconds[1]:F1} GB/s at which one thread sums the same rows");
        var isMet = (rate >= 1e7 || seconds[1] / seconds[0] >= 0.5) && allocated == 0 && double.IsFinite(sum + scores.Sum(row => row.Open));
        Console.WriteLine($"The target, ten million rows a second or half that bandwidth, is {(isMet ? "met" : "missed")}.");
    }

    /// <summary>The survey's complete rows, over and over.</summary>
    private static BigFive[] Complete(SemData data, IEnumerable<string> items)
    {
        var columns = items.Select(data.GetNumbers).ToArray();
        var complete = Enumerable.Range(0, data.RowCount)
            .Select(row => Array.ConvertAll(columns, column => column[row]))
            .Where(row => Array.TrueForAll(row, double.IsFinite))
            .Select(row => MemoryMarshal.Cast<double, BigFive>(row)[0])
            .ToArray();
        return [.. Enumerable.Range(0, Rows).Select(row => complete[row % complete.Length])];
    }

    private static double Sum(ReadOnlySpan<Vector<double>> values)
    {
        var (even, odd) = (Vector<double>.Zero, Vector<double>.Zero);
        for (var index = 0; index + 1 < values.Length; index += 2)
        {
            even += values[index];
            odd += values[index + 1];
        }

        return Vector.Sum(even + odd);
    }

    [SemModel]
    private readonly partial record struct BigFive(
        double A1, double A2, double A3, double A4, double A5,
        double C1, double C2, double C3, double C4, double C5,
        double E1, double E2, double E3, double E4, double E5,
        double N1, double N2, double N3, double N4, double N5,
        double O1, double O2, double O3, double O4, double O5)
    {
        [Factor(nameof(A1), nameof(A2), nameof(A3), nameof(A4), nameof(A5))]
        public static partial Latent Agree { get; }

        [Factor(nameof(C1), nameof(C2), nameof(C3), nameof(C4), nameof(C5))]
        public static partial Latent Conscientious { get; }

        [Factor(nameof(E1), nameof(E2), nameof(E3), nameof(E4), nameof(E5))]
        public static partial Latent Extravert { get; }

        [Factor(nameof(N1), nameof(N2), nameof(N3), nameof(N4), nameof(N5))]
        public static partial Latent Neurotic { get; }

        [Factor(nameof(O1), nameof(O2), nameof(O3), nameof(O4), nameof(O5))]
        public static partial Latent Open { get; }
    }
}
