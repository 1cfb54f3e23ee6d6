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
            var seconds = Bench.Medians(5, () => Each(() => Products.cross(result, ours)), () => Each(() => data.TransposeThisAndMultiply(data)), ArithmeticPeak.SecondsPerOperation);
            var operations = (double)rows * columns * (columns + 1);
            Console.WriteLine($"Z′Z, {rows} × {columns}: {operations / seconds[0] / 1e9:F1} GFLOP/s, {operations / seconds[0] * seconds[2]:P0} of the peak of " +
                $"{1e-9 / seconds[2]:F1}, {seconds[1] / seconds[0]:F1} times as fast as MathNet");
        }

        foreach (var size in new[] { 35, 265 })
        {
            var root = Matrix<double>.Build.Random(2 * size, size, seed: 1);
            var symmetric = root.TransposeThisAndMultiply(root);
            var work = MatrixModule.buffer(size, size);
            Compare("Symmetric eigenvalues", symmetric, work, () => SymmetricEigenvalues.descending(work), () => symmetric.Evd(Symmetricity.Symmetric));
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
}
