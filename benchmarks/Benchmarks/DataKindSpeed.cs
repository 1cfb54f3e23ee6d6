using SemFunctional;
using SemFunctional.Files;

namespace Benchmarks;

/// <summary>One fit with its spectrum, of five factors to all 25 items of the survey, as incomplete or as ordinal data.</summary>
internal static class DataKindSpeed
{
    public static void AgainstLavaan(string kind, FitOptions options)
    {
        const int repeats = 5;
        var (modelFile, dataFile) = (Bench.InRepository("tests/reference/models/big-five.lav"), Bench.InRepository("tests/reference/data/bfi.csv"));
        var (syntax, data) = (File.ReadAllText(modelFile), DataFile.Read(dataFile));
        double Ours(int times) => Bench.ProcessorSeconds(() =>
        {
            for (var i = 0; i < times; i++)
            {
                _ = SemModel.Parse(syntax).Fit(data, options).Eigenvalues;
            }
        }) / times;

        var first = Ours(1);
        var seconds = Bench.Medians(3, () => Bench.FromR("lavaan-kinds.R", modelFile, dataFile, kind), () => Ours(repeats));
        Console.WriteLine($"{kind}, fit and spectrum: lavaan {seconds[0]:F2} s, ours {seconds[1]:F3} s, {seconds[0] / seconds[1]:F0} times as fast " +
            $"(our first call, with compilation: {first:F2} s)");
    }
}
