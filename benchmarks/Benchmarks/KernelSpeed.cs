using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using SemFunctional.Core;

namespace Benchmarks;

/// <summary>The hand-written kernels against MathNet's, and against what the processor can do, on one thread.</summary>
internal static class KernelSpeed
{
    public static void Run()
    {
        MathNet.Numerics.Control.UseSingleThread();
        foreach (var (rows, columns) in new[] { (190, 66), (256, 325) })
        {
            var data = Matrix<double>.Build.Random(rows, columns, seed: 1);
            var (ours, result) = (MatrixModule.buffer(rows, columns), MatrixModule.buffer(columns, columns));
            MatrixModule.copyInto(ours, MatrixModule.ofArray2D(data.ToArray()));
            var seconds = Bench.Medians(5, () => Each(() => Products.cross(result, ours)), () => Each(() => data.TransposeThisAndMultiply(data)), SecondsPerOperation);
            var operations = (double)rows * columns * (columns + 1);
            Console.WriteLine($"Z′Z, {rows} × {columns}: {operations / seconds[0] / 1e9:F1} GFLOP/s, {operations / seconds[0] * seconds[2]:P0} of the peak of " +
                $"{1e-9 / seconds[2]:F1}, {seconds[1] / seconds[0]:F1} times as fast as MathNet");
        }

        foreach (var size in new[] { 35, 265 })
        {
            var root = Matrix<double>.Build.Random(2 * size, size, seed: 1);
            var symmetric = root.TransposeThisAndMultiply(root);
            var (solver, work) = (new SymmetricEigenvalues(size), MatrixModule.buffer(size, size));
            Compare("Symmetric eigenvalues", symmetric, work, () => solver.Of(work), () => symmetric.Evd(Symmetricity.Symmetric));
            Compare("Cholesky", symmetric, work, () => Cholesky.factor(work), () => symmetric.Cholesky());
            var general = root.SubMatrix(0, size, 0, size);
            Compare("General eigenvalues", general, work, () => GeneralEigenvalues.realParts(work), () => general.Evd(Symmetricity.Asymmetric));
        }
    }

    private static void Compare(string name, Matrix<double> input, Matrix work, Action ours, Action mathNet)
    {
        var source = MatrixModule.ofArray2D(input.ToArray());
        void OnCopy()
        {
            MatrixModule.copyInto(work, source);
            ours();
        }

        var seconds = Bench.Medians(3, () => Each(OnCopy), () => Each(mathNet));
        Console.WriteLine($"{name}, {work.Rows} × {work.Rows}: {1e6 * seconds[0]:F1} µs, {seconds[1] / seconds[0]:F1} times as fast as MathNet");
    }

    private static double Each(Action work)
    {
        var repeats = (int)Math.Clamp(0.2 / Bench.ElapsedSeconds(work), 1, 1e5);
        return Bench.ProcessorSeconds(() =>
        {
            for (var i = 0; i < repeats; i++)
            {
                work();
            }
        }) / repeats;
    }

    /// <summary>The arithmetic peak: twelve independent chains of multiply-adds that touch no memory.</summary>
    private static double SecondsPerOperation()
    {
        const int steps = 20_000_000;
        return Bench.ProcessorSeconds(() => MultiplyAdds(steps, new(0.5), new(0.25))) / (24.0 * steps * System.Numerics.Vector<double>.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double MultiplyAdds(int steps, System.Numerics.Vector<double> x, System.Numerics.Vector<double> y)
    {
        var (a, b, c, d, e, f) = (x, x * 2, x * 3, x * 4, x * 5, x * 6);
        var (g, h, i, j, k, l) = (x * 7, x * 8, x * 9, x * 10, x * 11, x * 12);
        for (var step = 0; step < steps; step++)
        {
            (a, b, c) = (Vector.MultiplyAddEstimate(a, x, y), Vector.MultiplyAddEstimate(b, x, y), Vector.MultiplyAddEstimate(c, x, y));
            (d, e, f) = (Vector.MultiplyAddEstimate(d, x, y), Vector.MultiplyAddEstimate(e, x, y), Vector.MultiplyAddEstimate(f, x, y));
            (g, h, i) = (Vector.MultiplyAddEstimate(g, x, y), Vector.MultiplyAddEstimate(h, x, y), Vector.MultiplyAddEstimate(i, x, y));
            (j, k, l) = (Vector.MultiplyAddEstimate(j, x, y), Vector.MultiplyAddEstimate(k, x, y), Vector.MultiplyAddEstimate(l, x, y));
        }

        return Vector.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
