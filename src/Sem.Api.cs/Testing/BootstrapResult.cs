namespace SemFunctional;

/// <summary>How one candidate of the selector fared.</summary>
public sealed class CandidateResult
{
    internal CandidateResult(Core.Candidate inner) => (Inner, Test) = (inner, new(inner.Test));

    /// <summary>Its test of the sample itself.</summary>
    public TestResult Test { get; }

    /// <summary>How far its bootstrap p-values are from uniform.</summary>
    public double Distance => Inner.Distance;

    /// <summary>Its p-value in each draw that was used, in order of drawing.</summary>
    public IReadOnlyList<double> BootstrapPValues => field ??= [.. Inner.BootstrapPValues];

    internal Core.Candidate Inner { get; }

    /// <summary>The test, its p-value and its distance.</summary>
    public override string ToString() => FormattableString.Invariant($"{Test} (distance {Distance:G4})");
}

/// <summary>The selector's choice and the Bollen–Stine test, from one set of draws.</summary>
public sealed class BootstrapResult
{
    private readonly Core.Bootstrap _inner;

    internal BootstrapResult(Core.Bootstrap inner)
    {
        _inner = inner;
        Candidates = [.. inner.Candidates.Select(candidate => new CandidateResult(candidate))];
        Selected = Candidates.First(candidate => candidate.Inner == inner.Selected);
        Distance = new(inner.Distance);
        Warnings = [.. inner.Warnings];
    }

    /// <summary>The candidate whose bootstrap p-values are nearest uniform.</summary>
    public CandidateResult Selected { get; }

    /// <summary>The selected candidate's p-value for the sample.</summary>
    public double PValue => _inner.PValue;

    /// <summary>All candidates, in the order given.</summary>
    public IReadOnlyList<CandidateResult> Candidates { get; }

    /// <summary>The Bollen–Stine p-value: the share of draws whose statistic exceeds the sample's.</summary>
    public double BollenStine => _inner.BollenStine;

    /// <summary>The statistic of each draw that was used.</summary>
    public IReadOnlyList<double> Statistics => field ??= [.. _inner.Statistics];

    /// <summary>What the selector minimized.</summary>
    public Distance Distance { get; }

    /// <summary>The seed.</summary>
    public long Seed => _inner.Seed;

    /// <summary>The number of draws asked for.</summary>
    public int Requested => _inner.Requested;

    /// <summary>The number of draws that converged and were used.</summary>
    public int Used => _inner.Used;

    /// <summary>The number of draws that failed and were left out.</summary>
    public int Failed => _inner.Failed;

    /// <summary>The number among those used whose solution was inadmissible.</summary>
    public int Inadmissible => _inner.Inadmissible;

    /// <summary>What you should know about the draws.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The selected test and its p-value.</summary>
    public override string ToString() => Selected.Test.ToString();
}
