using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SemFunctional.CompilerServices;

/// <summary>For generated code only. The arithmetic of one group of the path model v = M + Av + e, Cov(e) = S.</summary>
/// <remarks>The buffers are zero at first and have no other writer, so entries that are always zero are skipped.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class CompiledKernel
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Adds a multiple of one row to another.</summary>
    [MethodImpl(Hot)]
    protected static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var targets = MemoryMarshal.Cast<double, Vector<double>>(target);
        var sources = MemoryMarshal.Cast<double, Vector<double>>(source)[..targets.Length];
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] += factor * sources[i];
        }

        for (var i = targets.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>From the k × 2k matrix [A 0] of a feedback loop, leaves (I − A)⁻¹ in the right half. False where there is none.</summary>
    [MethodImpl(Hot)]
    protected static bool InvertLoop(Span<double> loop, int size)
    {
        // Gauss–Jordan elimination of [A − I, −I]. Only the diagonal is free of units, so it is the pivot unless it is near zero.
        var width = 2 * size;
        for (var i = 0; i < size; i++)
        {
            loop[(i * width) + i] -= 1;
            loop[(i * width) + size + i] = -1;
        }

        for (var k = 0; k < size; k++)
        {
            var best = k;
            for (var i = k + 1; i < size && Math.Abs(loop[(k * width) + k]) < 0.01; i++)
            {
                best = Math.Abs(loop[(i * width) + k]) > Math.Abs(loop[(best * width) + k]) ? i : best;
            }

            var scale = 1 / loop[(best * width) + k];
            if (!double.IsFinite(scale))
            {
                return false;
            }

            var pivot = loop.Slice(k * width, width);
            var chosen = loop.Slice(best * width, width);
            for (var j = k; j < width; j++)
            {
                (chosen[j], pivot[j]) = (pivot[j], scale * chosen[j]);
            }

            for (var i = 0; i < size; i++)
            {
                if (i != k)
                {
                    AddScaled(loop.Slice(i * width, width)[k..], -loop[(i * width) + k], pivot[k..]);
                }
            }
        }

        return true;
    }

    /// <summary>Multiplies the members' rows by the inverse that <see cref="InvertLoop"/> left, or by its transpose.</summary>
    [MethodImpl(Hot)]
    protected static void ApplyLoop(Span<double> loop, bool transposed, ReadOnlySpan<int> members, Span<double> rows, int stride, int length)
    {
        var size = members.Length;
        var (rowStep, columnStep) = transposed ? (1, 2 * size) : (2 * size, 1);

        // The left half has served its turn.
        var held = loop[..size];
        for (var column = 0; column < length; column++)
        {
            for (var i = 0; i < size; i++)
            {
                held[i] = rows[(members[i] * stride) + column];
            }

            for (var i = 0; i < size; i++)
            {
                var sum = 0.0;
                for (var j = 0; j < size; j++)
                {
                    sum += loop[size + (i * rowStep) + (j * columnStep)] * held[j];
                }

                rows[(members[i] * stride) + column] = sum;
            }
        }
    }

    /// <summary>Writes scale·u as the derivatives of the means, where u is zero but for the variables reached.</summary>
    [MethodImpl(Hot)]
    protected static void MeanDerivatives(Span<double> row, ReadOnlySpan<int> reached, ReadOnlySpan<double> u, double scale)
    {
        foreach (var i in reached)
        {
            row[i] = scale * u[i];
        }
    }

    /// <summary>Writes scale·(uv′ + vu′) as the derivatives of the covariances, where u is zero but for the variables reached.</summary>
    [MethodImpl(Hot)]
    protected static void CovarianceDerivatives(Span<double> row, ReadOnlySpan<int> reached, ReadOnlySpan<double> u, ReadOnlySpan<double> v, int observed, double scale)
    {
        foreach (var i in reached)
        {
            var (ui, vi) = (scale * u[i], scale * v[i]);

            // Along row i of the lower triangle, then down its column i.
            for (int j = 0, at = observed + (i * (i + 1) / 2); j < observed; at += j < i ? 1 : j + 1, j++)
            {
                row[at] = (ui * v[j]) + (vi * u[j]);
            }
        }
    }

    /// <summary>With E = (I − A)⁻¹, writes E′, ESE′ and EM, their rows <paramref name="stride"/> apart. False where I − A is singular.</summary>
    protected abstract bool Moments(ReadOnlySpan<double> slots, Span<double> effects, Span<double> covariance, Span<double> means, int stride, Span<double> scratch);

    /// <summary>From the output of <see cref="Moments"/>, writes for each slot the derivatives of the observed means and of their lower triangle of covariances.</summary>
    protected abstract void Jacobian(ReadOnlySpan<double> effects, ReadOnlySpan<double> covariance, ReadOnlySpan<double> means, int stride, Span<double> jacobian, int jacobianStride);

    /// <summary>Writes each formula's value, and its derivatives by the parameters that it reads. A model without formulas has none to write.</summary>
    protected virtual void Formulas(ReadOnlySpan<double> parameters, Span<double> values, Span<double> derivatives)
    {
    }

    /// <summary>Presents generated code to the core.</summary>
    internal sealed class Adapter(CompiledKernel code, Core.Cell[] slots, (Core.Cell, double)[] constants, int scratchLength, int[][] arguments)
        : Core.IPathKernel, Core.IFormulas
    {
        public Core.Cell[] Slots => slots;

        public (Core.Cell, double)[] Constants => constants;

        public int ScratchLength => scratchLength;

        public int[][] Arguments => arguments;

        [MethodImpl(Hot)]
        public bool Moments(ReadOnlySpan<double> slots, Span<double> effects, Span<double> covariance, Span<double> means, int stride, Span<double> scratch) =>
            code.Moments(slots, effects, covariance, means, stride, scratch);

        [MethodImpl(Hot)]
        public void Jacobian(ReadOnlySpan<double> effects, ReadOnlySpan<double> covariance, ReadOnlySpan<double> means, int stride, Span<double> jacobian, int jacobianStride) =>
            code.Jacobian(effects, covariance, means, stride, jacobian, jacobianStride);

        [MethodImpl(Hot)]
        public void Evaluate(ReadOnlySpan<double> parameters, Span<double> values, Span<double> derivatives) => code.Formulas(parameters, values, derivatives);
    }
}
