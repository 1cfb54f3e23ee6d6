using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>How one candidate of the selector fared.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class CandidateResult
{
    internal CandidateResult(Core.Candidate inner)
        : this(new TestResult(inner.Test), inner.Distance, [.. inner.BootstrapPValues])
    {
    }

    [JsonConstructor]
    internal CandidateResult(TestResult test, double distance, IReadOnlyList<double> bootstrapPValues) =>
        (Test, Distance, BootstrapPValues) = (test, distance, bootstrapPValues);

    /// <summary>Its test of the sample itself.</summary>
    public TestResult Test { get; }

    /// <summary>How far its bootstrap p-values are from uniform.</summary>
    public double Distance { get; }

    /// <summary>Its p-value in each draw that was used, in order of drawing.</summary>
    public IReadOnlyList<double> BootstrapPValues { get; }

    /// <summary>The test, its p-value and its distance.</summary>
    public override string ToString() => FormattableString.Invariant($"{Test} (distance {Distance:G4})");
}

/// <summary>The selector's choice and the Bollen–Stine test, from one set of draws.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class BootstrapResult
{
    internal BootstrapResult(Core.Bootstrap inner)
    {
        Candidates = [.. inner.Candidates.Select(candidate => new CandidateResult(candidate))];
        Selected = Candidates[inner.Candidates.ToList().IndexOf(inner.Selected)];
        (PValue, BollenStine, Distance) = (inner.PValue, inner.BollenStine, new(inner.Distance));
        (Seed, Requested, Used, Failed, Inadmissible) = (inner.Seed, inner.Requested, inner.Used, inner.Failed, inner.Inadmissible);
        Statistics = [.. inner.Statistics];
        Warnings = [.. inner.Warnings];
    }

    [JsonConstructor]
    internal BootstrapResult(
        CandidateResult selected,
        double pValue,
        IReadOnlyList<CandidateResult> candidates,
        double bollenStine,
        IReadOnlyList<double> statistics,
        Distance distance,
        long seed,
        int requested,
        int used,
        int failed,
        int inadmissible,
        IReadOnlyList<string> warnings)
    {
        (Selected, PValue, Candidates, BollenStine, Statistics, Distance) = (selected, pValue, candidates, bollenStine, statistics, distance);
        (Seed, Requested, Used, Failed, Inadmissible, Warnings) = (seed, requested, used, failed, inadmissible, warnings);
    }

    /// <summary>The candidate whose bootstrap p-values are nearest uniform.</summary>
    public CandidateResult Selected { get; }

    /// <summary>The selected candidate's p-value for the sample.</summary>
    public double PValue { get; }

    /// <summary>All candidates, in the order given.</summary>
    public IReadOnlyList<CandidateResult> Candidates { get; }

    /// <summary>The Bollen–Stine p-value: the share of draws whose statistic exceeds the sample's.</summary>
    public double BollenStine { get; }

    /// <summary>The statistic of each draw that was used.</summary>
    public IReadOnlyList<double> Statistics { get; }

    /// <summary>What the selector minimized.</summary>
    public Distance Distance { get; }

    /// <summary>The seed.</summary>
    public long Seed { get; }

    /// <summary>The number of draws asked for.</summary>
    public int Requested { get; }

    /// <summary>The number of draws that converged and were used.</summary>
    public int Used { get; }

    /// <summary>The number of draws that failed and were left out.</summary>
    public int Failed { get; }

    /// <summary>The number among those used whose solution was inadmissible.</summary>
    public int Inadmissible { get; }

    /// <summary>What you should know about the draws.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The selected test and its p-value.</summary>
    public override string ToString() => Selected.Test.ToString();
}
