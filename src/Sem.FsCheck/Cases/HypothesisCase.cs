namespace SemFunctional.Laws;

/// <summary>A statistic with its spectrum: all that a p-value is computed from.</summary>
public sealed class HypothesisCase
{
    internal HypothesisCase(double statistic, SpectrumCase spectrum) => (Statistic, Spectrum) = (statistic, spectrum);

    /// <summary>T, which is positive.</summary>
    public double Statistic { get; }

    /// <summary>λ, descending.</summary>
    public IReadOnlyList<double> Eigenvalues => Spectrum.Eigenvalues;

    /// <summary>The hypothesis, ready to test.</summary>
    public SemHypothesis Hypothesis => field ??= SemHypothesis.FromEigenvalues(Statistic, Eigenvalues);

    internal SpectrumCase Spectrum { get; }

    /// <summary>The statistic and the eigenvalues, in full.</summary>
    public override string ToString() => $"T = {Numbers.Show(Statistic)}, {Spectrum}";

    /// <summary>T follows a smaller spectrum, so that it stays at the same place in its law; or it stays as it is.</summary>
    internal IEnumerable<HypothesisCase> Shrink(Func<SpectrumCase, IEnumerable<SpectrumCase>> shrinkSpectrum) =>
        shrinkSpectrum(Spectrum)
            .SelectMany(smaller => new[] { Numbers.Round(Statistic / Eigenvalues.Sum() * smaller.Eigenvalues.Sum()), Statistic }
                .Distinct()
                .Select(statistic => new HypothesisCase(statistic, smaller)))
            .Concat(Numbers.Simpler(Statistic).Select(simpler => new HypothesisCase(simpler, Spectrum)));
}
