using FsCheck;
using FsCheck.Fluent;

namespace SemFunctional.Laws;

/// <summary>Generators with their shrinkers. Pass one to <c>Prop.ForAll</c>, or name this class as a property's <c>Arbitrary</c>.</summary>
public static class SemArb
{
    internal const int MostEigenvalues = 60;

    /// <summary>From 1 to 60 positive eigenvalues: nearly equal, or spread over up to six orders of magnitude.</summary>
    public static Arbitrary<SpectrumCase> Spectra() => Arb.From(
        from count in Lengths()
        from eigenvalues in Eigenvalues(count)
        select new SpectrumCase(eigenvalues),
        spectrum => spectrum.Shrink());

    /// <summary>Those spectra, each with a statistic: near the middle of its law, or from a tenth of its mean to ten times that.</summary>
    public static Arbitrary<HypothesisCase> Hypotheses() => HypothesesOver(Spectra());

    /// <summary>Identified models of one to three factors, correlated or in a chain, with three to five indicators each.</summary>
    public static Arbitrary<ModelCase> Models()
    {
        var loadings = Gen.Choose(2, 4).SelectMany(count => Gen.Choose(7, 14).Select(tenths => tenths / 10.0).ArrayOf(count));
        var models =
            from count in Gen.Choose(1, 3)
            from factors in loadings.ArrayOf(count)
            from isChain in Gen.Elements(false, true)
            select new ModelCase(factors, isChain);
        return Arb.From(models.Where(model => model.IsTestable), model => model.Shrink());
    }

    /// <summary>From 100 to 500 rows from such a model's population: normal, heavy-tailed or skewed.</summary>
    public static Arbitrary<DataCase> Datasets() => Arb.From(
        from model in Models().Generator
        from distribution in Gen.Choose(0, DataCase.Distributions.Length - 1)
        from rows in Gen.Choose(DataCase.FewestRows, 500)
        from seed in Gen.Choose(1, 1_000_000)
        select new DataCase(model, distribution, rows, seed),
        data => data.Shrink());

    /// <summary>
    /// Spectra that are constant on each of K blocks of one size, and shrink to such spectra. On these <c>ebaK</c> is consistent,
    /// and with one block <c>sb</c> is.
    /// </summary>
    /// <param name="blocks">K, from 1 to 60.</param>
    public static Arbitrary<SpectrumCase> SpectraInBlocks(int blocks)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blocks, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(blocks, MostEigenvalues);
        static SpectrumCase Repeated(IEnumerable<double> levels, int size) => new(levels.SelectMany(level => Enumerable.Repeat(level, size)));

        return Arb.From(
            from count in Lengths()
            from levels in Eigenvalues(blocks)
            select Repeated(levels, Math.Max(1, count / blocks)),
            spectrum =>
            {
                var size = spectrum.Eigenvalues.Count / blocks;
                var levels = spectrum.Eigenvalues.Where((_, index) => index % size == 0);
                return Enumerable.Range(1, size - 1).Select(smaller => Repeated(levels, smaller)).Concat(spectrum.Simplified(keepTies: true));
            });
    }

    internal static Arbitrary<HypothesisCase> HypothesesOver(Arbitrary<SpectrumCase> spectra) => Arb.From(
        from spectrum in spectra.Generator
        from statistic in Statistics(spectrum.Eigenvalues)
        select new HypothesisCase(Numbers.Round(statistic), spectrum),
        hypothesis => hypothesis.Shrink(spectra.Shrinker));

    private static Gen<int> Lengths() => Gen.OneOf(Gen.Choose(1, 8), Gen.Choose(1, MostEigenvalues));

    private static Gen<double[]> Eigenvalues(int count) =>
        Gen.Elements(0.1, 1, 3).SelectMany(spread => Numbers.Between(-spread, spread).Select(power => Numbers.Round(Math.Pow(10, power))).ArrayOf(count));

    /// <summary>Q has mean Σλ and variance 2Σλ². The steps are in its logarithm, so T stays positive.</summary>
    private static Gen<double> Statistics(IReadOnlyList<double> eigenvalues)
    {
        var mean = eigenvalues.Sum();
        var spread = Math.Sqrt(2 * eigenvalues.Sum(value => value / mean * (value / mean)));
        return Gen.OneOf(Numbers.Between(-2 * spread, 2 * spread), Numbers.Between(-Math.Log(10), Math.Log(10))).Select(step => mean * Math.Exp(step));
    }
}
