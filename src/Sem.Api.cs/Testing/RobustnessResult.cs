namespace SemFunctional;

/// <summary>One bootstrap test of a statement about the eigenvalues of UΓ.</summary>
public sealed class EigenvalueTest
{
    internal EigenvalueTest(Core.EigenvalueTest inner) => (Statistic, PValue) = (inner.Statistic, inner.PValue);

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
    private readonly Core.Robustness _inner;

    internal RobustnessResult(Core.Robustness inner) => _inner = inner;

    /// <summary>That all eigenvalues are equal, so that the Satorra–Bentler test is consistent. It holds its level on normal data, and rejects too often on heavy tails.</summary>
    public EigenvalueTest EqualEigenvalues => field ??= new(_inner.EqualEigenvalues);

    /// <summary>The same with the paper's statistic, from the largest and smallest eigenvalue. With many degrees of freedom it seldom rejects.</summary>
    public EigenvalueTest SatorraBentler => field ??= new(_inner.SatorraBentler);

    /// <summary>That all eigenvalues are 1, so that the usual χ² test is asymptotically right.</summary>
    public EigenvalueTest Asymptotic => field ??= new(_inner.Asymptotic);

    /// <summary>The same with the paper's statistic, which cannot see eigenvalues that are equal but not 1: it is <see cref="EqualEigenvalues"/>.</summary>
    public EigenvalueTest AsymptoticAsPublished => field ??= new(_inner.AsymptoticAsPublished);

    /// <summary>The seed.</summary>
    public long Seed => _inner.Seed;

    /// <summary>The number of draws asked for.</summary>
    public int Requested => _inner.Requested;

    /// <summary>The number of draws that converged and were used.</summary>
    public int Used => _inner.Used;

    /// <summary>What you should know about these tests.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. _inner.Warnings];

    /// <summary>The two main p-values.</summary>
    public override string ToString() => $"Satorra-Bentler consistency: {EqualEigenvalues}; asymptotic robustness: {Asymptotic}";
}
