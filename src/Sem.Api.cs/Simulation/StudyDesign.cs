using Microsoft.FSharp.Collections;

namespace SemFunctional;

/// <summary>One way to run the selector in a study. All of a study's selectors share one set of draws.</summary>
/// <param name="Name">Its name in the results.</param>
public sealed record StudySelector(string Name = StudySelector.DefaultName)
{
    internal const string DefaultName = "selector";

    /// <summary>The methods that it chooses among; <c>sb</c>, <c>eba2</c> and <c>all</c> if null. The first wins a tie.</summary>
    public IReadOnlyList<PValueMethod>? Candidates { get; init; }

    /// <summary>What it minimizes. The default is the Kolmogorov–Smirnov distance.</summary>
    public Distance Distance { get; init; } = Distance.KolmogorovSmirnov;

    internal Core.Selector ToCore() =>
        new(Name, Candidates is null ? null : new(ListModule.OfSeq(Candidates.Select(candidate => candidate.Inner))), Distance.Inner);
}

/// <summary>A Monte Carlo study: every distribution at every sample size. Where the population breaks the model, its rates are power.</summary>
public sealed record StudyDesign
{
    internal const int DefaultReplications = 1000;

    /// <summary>What the samples are drawn from.</summary>
    public required Population Population { get; init; }

    /// <summary>The model to be tested, or the full model of a nested pair.</summary>
    public required SemModel Model { get; init; }

    /// <summary>The restricted model of a nested pair.</summary>
    public SemModel? Restricted { get; init; }

    /// <summary>What the restricted model holds equal across groups, beyond <see cref="Options"/>.</summary>
    public GroupEqual RestrictedGroupEqual { get; init; }

    /// <summary>How a nested test estimates U_d; if null, as in <see cref="SemFit.CompareWith"/>.</summary>
    public Restriction? Restriction { get; init; }

    /// <summary>How to fit. The population's groups are fitted as groups.</summary>
    public FitOptions Options { get; init; } = new();

    /// <summary>The distributions, each with its name in the results. The default is normal data alone.</summary>
    public IReadOnlyList<(string Name, Distribution Distribution)> Distributions { get; init; } = [("normal", Distribution.Normal)];

    /// <summary>The sample sizes, such as <c>[[100], [300]]</c>. Each holds one number of rows for all groups, or one for each.</summary>
    public required IReadOnlyList<IReadOnlyList<int>> SampleSizes { get; init; }

    /// <summary>The tests. <see cref="PValueMethod.Oracle"/> without weights gets each cell's population eigenvalues.</summary>
    public IReadOnlyList<PValueMethod> Tests { get; init; } = [PValueMethod.Standard, PValueMethod.SatorraBentler, PValueMethod.All];

    /// <summary>The bootstrap draws in each replication. With the default, 0, no selector or robustness test is run.</summary>
    public int Draws { get; init; }

    /// <summary>The selectors; by default the paper's. With any, the Bollen–Stine test is reported too.</summary>
    public IReadOnlyList<StudySelector> Selectors { get; init; } = [new()];

    /// <summary>Whether to run the tests of Algorithm 2.</summary>
    public bool Robustness { get; init; }

    /// <summary>The levels at which rejections are counted. The default is 0.05.</summary>
    public IReadOnlyList<double> Levels { get; init; } = [0.05];

    /// <summary>The number of samples in each cell. The default is 1,000.</summary>
    public int Replications { get; init; } = DefaultReplications;

    /// <summary>The seed, by default 1. With a cell's distribution name and sample size, it fixes every sample and draw.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Runs the study in memory. The results do not depend on the number of threads.</summary>
    /// <param name="threads">The most threads to use; all the <see cref="SemWorkers"/> if null.</param>
    /// <param name="progress">Told of each finished replication.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="SemException">The design is at fault. That is found before the first replication.</exception>
    public StudyResult Run(int? threads = null, IProgress<StudyProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        var study = new PreparedStudy(this, cancellationToken);
        var (jobs, finished) = (study.Schedule(), new List<Core.Replication>());
        study.Run(jobs, threads, Keep, cancellationToken);
        return new(study, finished);

        void Keep(Core.Replication replication)
        {
            finished.Add(replication);
            progress?.Report(new(finished.Count, jobs.Length));
        }
    }

    internal Core.Analysis ToAnalysis(CancellationToken cancellationToken) => new(
        Model.Inner,
        Options.ToCore(cancellationToken),
        (Restricted is null && RestrictedGroupEqual == GroupEqual.None
            ? null
            : Tuple.Create((Restricted ?? Model).Inner, (Core.GroupEqual)RestrictedGroupEqual)).ToOption(),
        ((Core.Restriction?)Restriction).ToOption());
}

/// <summary>How far a study has come.</summary>
/// <param name="Completed">The replications finished in all cells together, saved ones too.</param>
/// <param name="Total">The replications asked for.</param>
public readonly record struct StudyProgress(int Completed, int Total);
