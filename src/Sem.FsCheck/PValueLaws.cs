using FsCheck;
using FsCheck.Fluent;

namespace SemFunctional.Laws;

/// <summary>
/// The laws of a p-value, as FsCheck properties of one method. A failure shrinks to a small case, and its label names the
/// law and the numbers. Cases with too few degrees of freedom for the method are left out.
/// </summary>
public sealed class PValueLaws
{
    private const double DefaultTolerance = 1e-9;

    private readonly PValueMethod _method;
    private readonly Arbitrary<SpectrumCase> _spectra;
    private readonly Violations _violations;

    /// <summary>States the laws for a method.</summary>
    /// <param name="method">The method: the library's, or your own.</param>
    /// <param name="spectra">The spectra on which the laws should hold; <see cref="SemArb.Spectra"/> if null.</param>
    /// <param name="tolerance">The absolute error allowed in a p-value.</param>
    /// <exception cref="ArgumentOutOfRangeException">The tolerance is negative, or not below 1.</exception>
    public PValueLaws(PValueMethod method, Arbitrary<SpectrumCase>? spectra = null, double tolerance = DefaultTolerance)
    {
        ArgumentNullException.ThrowIfNull(method);
        if (tolerance is not (>= 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance must be at least 0 and below 1.");
        }

        (_method, _spectra, _violations) = (method, spectra ?? SemArb.Spectra(), new(method, tolerance));
    }

    /// <summary>States the laws for a function from T and the eigenvalues, descending, to a p-value.</summary>
    /// <inheritdoc cref="PValueLaws(PValueMethod, Arbitrary{SpectrumCase}, double)"/>
    public PValueLaws(Func<double, IReadOnlyList<double>, double> method, Arbitrary<SpectrumCase>? spectra = null, double tolerance = DefaultTolerance)
        : this(PValueMethod.Custom("custom", method), spectra, tolerance)
    {
    }

    /// <summary>States the laws for a method of the F# core.</summary>
    /// <inheritdoc cref="PValueLaws(PValueMethod, Arbitrary{SpectrumCase}, double)"/>
    public PValueLaws(Core.PValueMethod method, Arbitrary<SpectrumCase>? spectra = null, double tolerance = DefaultTolerance)
        : this(new PValueMethod(method ?? throw new ArgumentNullException(nameof(method))), spectra, tolerance)
    {
    }

    /// <summary>p lies between 0 and 1, from T = 0 to far in the tail.</summary>
    public Property IsProbability => ForHypotheses(Probability);

    /// <summary>p never rises as T grows.</summary>
    public Property FallsAsStatisticGrows => ForHypotheses(Falling);

    /// <summary>Multiplying T and every eigenvalue by one number leaves p as it is.</summary>
    public Property IgnoresScale => ForHypotheses(Scale);

    /// <summary>Where all d eigenvalues are c, p is the tail of χ²(d) at T/c.</summary>
    public Property IsExactForEqualEigenvalues => ForHypotheses(Exactness);

    /// <summary>Those four, which every method should obey on every spectrum.</summary>
    public Property Basic => ForHypotheses(Probability, Falling, Scale, Exactness);

    /// <summary>
    /// Theorem 1 of Grønneberg and Foldnes: the error in p vanishes with the error in the eigenvalues. With relative errors up to ε,
    /// p is within ε√d of P(Σ λⱼZⱼ² &gt; T). A method that averages eigenvalues obeys it only on spectra that its averaging keeps.
    /// </summary>
    public Property Theorem1 => ForHypotheses(Consistency);

    /// <summary>
    /// Their Corollary 1: p is uniform where T is drawn from Σ λⱼZⱼ² and the eigenvalues are well estimated. Each case takes
    /// 2,000 draws, and sees a Kolmogorov–Smirnov distance above 0.066. A right method fails a case with a chance under 1e-7.
    /// </summary>
    public Property Corollary1
    {
        get
        {
            RequireSpectrumSuffices();
            return Prop.ForAll(_spectra, spectrum => Allows(spectrum) ? Judge(spectrum, [("Corollary 1", _violations.Corollary1)]) : Discard());
        }
    }

    /// <summary>
    /// On <see cref="SemArb.Datasets"/> fitted by maximum likelihood, p does not depend on the variables' units and origins, or on the
    /// order of rows and columns. This law also serves methods that need the rows, such as <c>loo</c>.
    /// </summary>
    public Property IgnoresUnitsAndOrder => Prop.ForAll(SemArb.Datasets(), data =>
        data.Source.Model.Fit(data.Data) is { Admissible: true } fit && fit.Supports(_method)
            ? Judge(data, [(nameof(IgnoresUnitsAndOrder), given => _violations.IgnoresUnitsAndOrder(given, fit))])
            : Discard());

    private (string, Func<HypothesisCase, string?>) Probability => (nameof(IsProbability), _violations.IsProbability);

    private (string, Func<HypothesisCase, string?>) Falling => (nameof(FallsAsStatisticGrows), _violations.FallsAsStatisticGrows);

    private (string, Func<HypothesisCase, string?>) Scale => (nameof(IgnoresScale), _violations.IgnoresScale);

    private (string, Func<HypothesisCase, string?>) Exactness => (nameof(IsExactForEqualEigenvalues), _violations.IsExactForEqualEigenvalues);

    private (string, Func<HypothesisCase, string?>) Consistency => ("Theorem 1", _violations.Theorem1);

    private static Property Discard() => true.When(false);

    private static Property Judge<T>(T given, (string Name, Func<T, string?> Violation)[] laws)
    {
        foreach (var (name, violation) in laws)
        {
            try
            {
                if (violation(given) is { } found)
                {
                    return false.Label($"{name}: {found}");
                }
            }
            catch (SemException refusal)
            {
                return false.Label($"{name}: {refusal.Message}");
            }
        }

        return true.ToProperty();
    }

    private Property ForHypotheses(params (string, Func<HypothesisCase, string?>)[] laws)
    {
        RequireSpectrumSuffices();
        return Prop.ForAll(SemArb.HypothesesOver(_spectra), given => Allows(given.Spectrum) ? Judge(given, laws) : Discard());
    }

    private bool Allows(SpectrumCase spectrum) => SemHypothesis.FromEigenvalues(1, spectrum.Eigenvalues).Supports(_method);

    /// <summary>Otherwise every case would be left out, and FsCheck would not say why.</summary>
    private void RequireSpectrumSuffices()
    {
        var longest = SemHypothesis.FromEigenvalues(1, Enumerable.Repeat(1.0, SemArb.MostEigenvalues));
        if (!longest.Supports(_method) && !_spectra.Generator.Sample(100, new Rnd(1), 100).Any(Allows))
        {
            longest.Test(_method);
        }
    }
}
