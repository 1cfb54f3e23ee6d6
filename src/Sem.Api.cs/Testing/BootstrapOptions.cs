using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>How far a bootstrap has come.</summary>
/// <param name="Completed">The draws finished.</param>
/// <param name="Total">The draws asked for.</param>
public readonly record struct BootstrapProgress(int Completed, int Total);

/// <summary>How to run a bootstrap.</summary>
public sealed record BootstrapOptions
{
    /// <summary>The number of draws. The default is 1,000.</summary>
    public int Draws { get; init; } = Core.BootstrapOptionsModule.defaults.Draws;

    /// <summary>The seed, by default 1. One seed gives the same bits on any number of threads.</summary>
    public long Seed { get; init; } = Core.BootstrapOptionsModule.defaults.Seed;

    /// <summary>The most threads to use; all the <see cref="SemWorkers"/> if null.</summary>
    public int? Threads { get; init; }

    /// <summary>The methods that the selector chooses among; <c>sb</c>, <c>eba2</c> and <c>all</c> if null. The first wins a tie.</summary>
    public IReadOnlyList<PValueMethod>? Candidates { get; init; }

    /// <summary>What the selector minimizes. The default is the Kolmogorov–Smirnov distance.</summary>
    public Distance Distance { get; init; } = Distance.KolmogorovSmirnov;

    internal Core.BootstrapOptions ToCore(IProgress<BootstrapProgress>? progress, CancellationToken cancellationToken) => new(
        Draws,
        Seed,
        Threads.ToOption(),
        Candidates is null ? null : new(ListModule.OfSeq(Candidates.Select(candidate => candidate.Inner))),
        Distance.Inner,
        FuncConvert.FromAction<int>(completed => progress?.Report(new(completed, Draws))),
        cancellationToken);
}
