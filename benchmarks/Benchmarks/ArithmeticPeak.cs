using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Benchmarks;

/// <summary>What one core can do: twelve independent chains of multiply-adds on its widest vectors, touching no memory.</summary>
internal static class ArithmeticPeak
{
    private const int Steps = 20_000_000;

    public static double SecondsPerOperation() =>
        (Vector512.IsHardwareAccelerated
            ? Bench.ProcessorSeconds(() => MultiplyAdds(Vector512.Create(0.5), Vector512.Create(0.25))) / Vector512<double>.Count
            : Bench.ProcessorSeconds(() => MultiplyAdds(Vector.Create(0.5), Vector.Create(0.25))) / Vector<double>.Count) / (24.0 * Steps);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double MultiplyAdds(Vector<double> x, Vector<double> y)
    {
        var (a, b, c, d, e, f) = (x, x * 2, x * 3, x * 4, x * 5, x * 6);
        var (g, h, i, j, k, l) = (x * 7, x * 8, x * 9, x * 10, x * 11, x * 12);
        for (var step = 0; step < Steps; step++)
        {
            (a, b, c, d, e, f) = (Next(a, x, y), Next(b, x, y), Next(c, x, y), Next(d, x, y), Next(e, x, y), Next(f, x, y));
            (g, h, i, j, k, l) = (Next(g, x, y), Next(h, x, y), Next(i, x, y), Next(j, x, y), Next(k, x, y), Next(l, x, y));
        }

        return Vector.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double MultiplyAdds(Vector512<double> x, Vector512<double> y)
    {
        var (a, b, c, d, e, f) = (x, x * 2, x * 3, x * 4, x * 5, x * 6);
        var (g, h, i, j, k, l) = (x * 7, x * 8, x * 9, x * 10, x * 11, x * 12);
        for (var step = 0; step < Steps; step++)
        {
            (a, b, c, d, e, f) = (Next(a, x, y), Next(b, x, y), Next(c, x, y), Next(d, x, y), Next(e, x, y), Next(f, x, y));
            (g, h, i, j, k, l) = (Next(g, x, y), Next(h, x, y), Next(i, x, y), Next(j, x, y), Next(k, x, y), Next(l, x, y));
        }

        return Vector512.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }

    private static Vector<double> Next(Vector<double> sum, Vector<double> x, Vector<double> y) => Vector.MultiplyAddEstimate(x, y, sum);

    private static Vector512<double> Next(Vector512<double> sum, Vector512<double> x, Vector512<double> y) => Vector512.MultiplyAddEstimate(x, y, sum);
}
