using Microsoft.FSharp.Core;

namespace SemFunctional;

/// <summary>A design that the core has checked, ready to run any of its replications.</summary>
internal sealed class PreparedStudy
{
    public PreparedStudy(StudyDesign design, CancellationToken cancellationToken)
    {
        if (design.Levels.Count == 0 || design.Levels.Any(level => level is not (> 0 and < 1)))
        {
            throw new SemOptionException("A study needs at least one level, and each must lie between 0 and 1.");
        }

        var stated = new Core.Design(
            design.Population.Inner,
            design.ToAnalysis(cancellationToken),
            [.. design.Distributions.Select(named => Tuple.Create(named.Name, named.Distribution.Inner))],
            [.. design.SampleSizes.Select(sizes => sizes.ToArray())],
            [.. design.Tests.Select(test => test.Inner)],
            [.. design.Selectors.Select(selector => selector.ToCore())],
            design.Robustness,
            design.Draws,
            design.Seed);
        (Design, Inner) = (design, Core.StudyModule.prepare(stated).OrThrow(cancellationToken));
    }

    public StudyDesign Design { get; }

    public Core.Study Inner { get; }

    /// <summary>The cell and index of each replication of one shard.</summary>
    public Tuple<int, int>[] Schedule(int shard = 1, int shards = 1) =>
        Core.Refusal.@catch(FuncConvert.FromFunc(() => Core.ReplicationModule.schedule(Inner, Design.Replications, shard, shards))).OrThrow();

    public void Run(Tuple<int, int>[] jobs, int? threads, Action<Core.Replication> finished, CancellationToken cancellationToken) =>
        Telemetry.Measure(
            "study",
            () => Core.ReplicationModule.runAll(Inner, threads.ToOption(), cancellationToken, FuncConvert.FromAction(finished), jobs).OrThrow(cancellationToken),
            (span, _) => span.Tag("replications", jobs.Length));
}
