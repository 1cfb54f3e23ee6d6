using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>One bootstrap test of a statement about the eigenvalues of UΓ.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class EigenvalueTest
{
    internal EigenvalueTest(Core.EigenvalueTest inner) => (Statistic, PValue) = (inner.Statistic, inner.PValue);

    [JsonConstructor]
    internal EigenvalueTest(double statistic, double pValue) => (Statistic, PValue) = (statistic, pValue);

    /// <summary>The deviation h(λ), which is zero where the statement holds.</summary>
    public double Statistic { get; }

    /// <summary>The share of draws in which the deviation is larger.</summary>
    public double PValue { get; }

    /// <summary>The p-value.</summary>
    public override string ToString() => FormattableString.Invariant($"p = {PValue:G4}");
}

/// <summary>The tests of Satorra–Bentler consistency and of asymptotic robustness.</summary>
public sealed class RobustnessResult
{
    internal RobustnessResult(Core.Robustness inner)
        : this(
            new EigenvalueTest(inner.EqualEigenvalues),
            new EigenvalueTest(inner.SatorraBentler),
            new EigenvalueTest(inner.Asymptotic),
            new EigenvalueTest(inner.AsymptoticAsPublished),
            inner.Seed,
            inner.Requested,
            inner.Used,
            [.. inner.Warnings])
    {
    }

    [JsonConstructor]
    internal RobustnessResult(
        EigenvalueTest equalEigenvalues,
        EigenvalueTest satorraBentler,
        EigenvalueTest asymptotic,
        EigenvalueTest asymptoticAsPublished,
        long seed,
        int requested,
        int used,
        IReadOnlyList<string> warnings)
    {
        EqualEigenvalues = equalEigenvalues;
        SatorraBentler = satorraBentler;
        Asymptotic = asymptotic;
        AsymptoticAsPublished = asymptoticAsPublished;
        Seed = seed;
        Requested = requested;
        Used = used;
        Warnings = warnings;
    }

    /// <summary>That all eigenvalues are equal, so that the Satorra–Bentler test is consistent. It holds its level on normal data, and rejects too often on heavy tails.</summary>
    public EigenvalueTest EqualEigenvalues { get; }

    /// <summary>The same with the paper's statistic, from the largest and smallest eigenvalue. With many degrees of freedom it seldom rejects.</summary>
    public EigenvalueTest SatorraBentler { get; }

    /// <summary>That all eigenvalues are 1, so that the usual χ² test is asymptotically right.</summary>
    public EigenvalueTest Asymptotic { get; }

    /// <summary>The same with the paper's statistic, which cannot see eigenvalues that are equal but not 1: it is <see cref="EqualEigenvalues"/>.</summary>
    public EigenvalueTest AsymptoticAsPublished { get; }

    /// <summary>The seed.</summary>
    public long Seed { get; }

    /// <summary>The number of draws asked for.</summary>
    public int Requested { get; }

    /// <summary>The number of draws that converged and were used.</summary>
    public int Used { get; }

    /// <summary>What you should know about these tests.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The two main p-values.</summary>
    public override string ToString() => $"Satorra-Bentler consistency: {EqualEigenvalues}; asymptotic robustness: {Asymptotic}";
}
