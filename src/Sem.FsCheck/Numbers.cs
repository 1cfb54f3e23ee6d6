using System.Globalization;
using FsCheck;
using FsCheck.Fluent;

namespace SemFunctional.Laws;

/// <summary>Positive numbers that are short to write, so that a printed case is the very case that failed.</summary>
internal static class Numbers
{
    private static readonly int[] Precisions = [1, 2, 3];

    public static Gen<double> Between(double low, double high) => Gen.Choose(0, 1_000_000).Select(step => low + ((high - low) * step / 1e6));

    public static double Round(double value, int digits = 6) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Fewer digits come first, then nearness to 1. Each step of a shrinker lowers it, so shrinking ends.</summary>
    public static double Complexity(double value)
    {
        var digits = Enumerable.Range(1, 17).First(count => Round(value, count) == value);
        return (100 * digits) + Math.Abs(Math.Log(value)) + (value < 1 ? 10 : 0);
    }

    /// <summary>Simpler numbers, the simplest first.</summary>
    public static IEnumerable<double> Simpler(double value)
    {
        var (rounded, complexity) = (Round(value, 1), Complexity(value));
        double[] near = [1, 2, 3, 5, 10, Round(Math.Sqrt(value), 1), Round(rounded * 0.7, 1), Round(rounded * 1.5, 1), .. Precisions.Select(digits => Round(value, digits))];
        return near.Distinct().Where(other => Complexity(other) < complexity).OrderBy(Complexity);
    }

    public static string Show(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Show(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Show))}]";
}
