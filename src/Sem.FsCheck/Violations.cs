using static System.FormattableString;
using static SemFunctional.Laws.Numbers;

namespace SemFunctional.Laws;

/// <summary>Each law as a function from a case to what is wrong in it, or to null where the law holds.</summary>
internal sealed class Violations(PValueMethod method, double tolerance)
{
    private const int Draws = 2000;

    /// <summary>The error of the estimated eigenvalues in Corollary 1, as in a very large sample.</summary>
    private const double EstimationError = 1e-4;

    private static readonly double[] Factors = [0, 0.5, 1, 1.01, 2, 100];
    private static readonly double[] Scales = [2, 0.1, 1e6];
    private static readonly double[] Errors = [0, 1e-2, 1e-4, 1e-6, 1e-8];

    /// <summary>A caller's method that returns no probability is refused as it is called, and that too is a violation.</summary>
    public string? IsProbability(HypothesisCase given) => First(Factors, factor =>
        P(factor * given.Statistic, given.Eigenvalues) is var p and not (>= 0 and <= 1) ? $"p = {Show(p)}." : null);

    public string? FallsAsStatisticGrows(HypothesisCase given)
    {
        var points = Factors.Select(factor => (T: factor * given.Statistic, P: P(factor * given.Statistic, given.Eigenvalues))).ToArray();
        return First(points.Zip(points.Skip(1)), pair => pair.Second.P > pair.First.P + tolerance
            ? Invariant($"p rises from {pair.First.P:G10} at T = {pair.First.T:G10} to {pair.Second.P:G10} at T = {pair.Second.T:G10}.")
            : null);
    }

    public string? IgnoresScale(HypothesisCase given)
    {
        var own = P(given.Statistic, given.Eigenvalues);
        return First(Scales, scale => P(scale * given.Statistic, given.Eigenvalues.Select(value => scale * value)) is var p && Math.Abs(p - own) > tolerance
            ? Invariant($"p = {own:G10}, but {p:G10} with T and the eigenvalues multiplied by {scale}.")
            : null);
    }

    public string? IsExactForEqualEigenvalues(HypothesisCase given)
    {
        var equal = Enumerable.Repeat(Round(given.Eigenvalues.Average()), given.Eigenvalues.Count).ToArray();
        var (p, exact) = (P(given.Statistic, equal), WeightedChiSquare.Survival(equal, given.Statistic));
        return Math.Abs(p - exact) > tolerance ? Invariant($"With the eigenvalues {Show(equal)}, p = {p:G10}, but the scaled chi-square gives {exact:G10}.") : null;
    }

    /// <summary>With each λ within a factor 1 ± ε, Q is too. The density of log Q is under √d, so p moves by less than ε√d.</summary>
    public string? Theorem1(HypothesisCase given)
    {
        var exact = WeightedChiSquare.Survival(given.Eigenvalues, given.Statistic);
        return First(Errors, error =>
        {
            var p = P(given.Statistic, given.Eigenvalues.Select((value, index) => value * (1 + (error * Math.Sin(index + 1)))));
            var bound = (error * Math.Sqrt(given.Eigenvalues.Count)) + tolerance;
            var from = error == 0 ? "the true eigenvalues" : Invariant($"eigenvalues with relative errors up to {error}");
            return Math.Abs(p - exact) > bound ? Invariant($"From {from}, p = {p:G10}, but the true p-value is {exact:G10}. They may differ by {bound:G2}.") : null;
        });
    }

    /// <summary>
    /// By the Dvoretzky–Kiefer–Wolfowitz inequality, N uniform values are further than √(log(2/α)/2N) from their law
    /// with a chance under α. The draws do not use the library's tail, so they check that too.
    /// </summary>
    public string? Corollary1(SpectrumCase given)
    {
        var (random, eigenvalues) = (new Random(1), given.Eigenvalues);
        double Squared() => -2 * Math.Log(1 - random.NextDouble()) * Math.Pow(Math.Cos(2 * Math.PI * random.NextDouble()), 2);
        double Estimate(double value) => value * (1 + (EstimationError * ((2 * random.NextDouble()) - 1)));

        var sorted = Enumerable.Range(0, Draws).Select(_ => P(eigenvalues.Sum(value => value * Squared()), eigenvalues.Select(Estimate))).Order().ToArray();
        var distance = sorted.Select((p, index) => Math.Max(((index + 1.0) / Draws) - p, p - ((double)index / Draws))).Max();
        var bound = Math.Sqrt(Math.Log(2 / 1e-7) / (2 * Draws)) + (EstimationError * Math.Sqrt(eigenvalues.Count)) + tolerance;
        var rejected = 100.0 * sorted.Count(p => p < 0.05) / Draws;
        return distance > bound
            ? Invariant($"In {Draws} draws of T, the p-values are {distance:F3} from uniform, and chance explains {bound:F3}. {rejected:F1}% are under 0.05.")
            : null;
    }

    /// <summary>The two searches stop at slightly different points, so p agrees to 1e-4 only.</summary>
    public string? IgnoresUnitsAndOrder(DataCase given, SemFit fit)
    {
        var columns = given.Data.ColumnNames.Select((name, index) =>
            (name, given.Data.GetNumbers(name).Select(value => (value + index) * Math.Pow(10, (index % 3) - 1)).Reverse()));
        var (own, p) = (fit.Test(method).PValue, given.Source.Model.Fit(SemData.FromColumns(columns.Reverse())).Test(method).PValue);
        return Math.Abs(p - own) > Math.Max(tolerance, 1e-4)
            ? Invariant($"p = {own:G10}, but {p:G10} with the columns in other units, and the rows and columns reversed.")
            : null;
    }

    private static string? First<T>(IEnumerable<T> trials, Func<T, string?> violation) => trials.Select(violation).FirstOrDefault(found => found is not null);

    private double P(double statistic, IEnumerable<double> eigenvalues) => SemHypothesis.FromEigenvalues(statistic, eigenvalues).Test(method).PValue;
}
