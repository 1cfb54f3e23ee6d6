namespace SemFunctional.Laws;

/// <summary>A sample from the population of a model, which therefore holds.</summary>
public sealed class DataCase
{
    /// <summary>Below this, fits of the larger models often fail.</summary>
    internal const int FewestRows = 100;

    /// <summary>The simplest first, each with the code that makes it.</summary>
    internal static readonly (string Name, Distribution Distribution)[] Distributions =
    [
        ("Normal", Distribution.Normal),
        ("StudentT(10)", Distribution.StudentT(10)),
        ("IndependentGenerator(1, 3)", Distribution.IndependentGenerator(1, 3)),
        ("Moderate", Distribution.Moderate),
    ];

    private readonly int _distribution;
    private readonly int _rows;

    internal DataCase(ModelCase source, int distribution, int rows, int seed) => (Source, _distribution, _rows, Seed) = (source, distribution, rows, seed);

    /// <summary>The model and its population.</summary>
    public ModelCase Source { get; }

    /// <summary>The distribution that the rows were drawn from.</summary>
    public Distribution Distribution => Distributions[_distribution].Distribution;

    /// <summary>The rows, which are complete.</summary>
    public SemData Data => field ??= Source.Population.Simulate(_rows, Distribution, Seed);

    internal int Seed { get; }

    /// <summary>The code that draws this sample again.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"Population.Parse(\"{Source}\").Simulate({_rows}, Distribution.{Distributions[_distribution].Name}, {Seed})");

    /// <summary>A smaller model, a plainer distribution, fewer rows, then a smaller seed.</summary>
    internal IEnumerable<DataCase> Shrink() =>
    [
        .. Source.Shrink().Select(smaller => new DataCase(smaller, _distribution, _rows, Seed)),
        .. Enumerable.Range(0, _distribution).Select(plainer => new DataCase(Source, plainer, _rows, Seed)),
        .. Enumerable.Range(0, (_rows - FewestRows + 49) / 50).Select(step => new DataCase(Source, _distribution, FewestRows + (50 * step), Seed)),
        .. Enumerable.Range(1, Math.Min(Seed - 1, 5)).Select(seed => new DataCase(Source, _distribution, _rows, seed)),
    ];
}
