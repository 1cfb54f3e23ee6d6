using System.Text.Json.Serialization;
using Microsoft.FSharp.Core;
using Methods = SemFunctional.Core.PValueMethodModule;

namespace SemFunctional;

/// <summary>
/// A way from a statistic T and the eigenvalues λ of UΓ to a p-value. Most give P(Σ wⱼZⱼ² &gt; T) for weights w made from λ.
/// Two are equal where they are the same method with the same numbers and suffixes, however they were spelt.
/// Custom ones need the same name and the same delegate.
/// </summary>
public sealed class PValueMethod : IEquatable<PValueMethod>
{
    internal PValueMethod(Core.PValueMethod inner) => Inner = inner;

    /// <summary>JSON holds only a name, so a method with weights or code of its own comes back as a name that cannot be run.</summary>
    [JsonConstructor]
    internal PValueMethod(string name) => Inner = Methods.parse(name) is { IsOk: true } known
        ? known.ResultValue
        : Custom(name, (_, _) => throw new SemOptionException($"The method '{name}' was read from JSON, which holds only its name. Make it again.")).Inner;

    /// <summary><c>std</c>: the usual χ² test.</summary>
    public static PValueMethod Standard { get; } = new(Methods.standard);

    /// <summary><c>sb</c>: every weight is the mean eigenvalue.</summary>
    public static PValueMethod SatorraBentler { get; } = new(Methods.satorraBentler);

    /// <summary><c>ss</c>: the scaled and shifted statistic.</summary>
    public static PValueMethod ScaledAndShifted { get; } = new(Methods.scaledAndShifted);

    /// <summary><c>mv</c>: Satterthwaite's χ² with matched mean and variance.</summary>
    public static PValueMethod MeanAndVariance { get; } = new(Methods.meanAndVariance);

    /// <summary><c>sf</c>: a scaled F with three matched moments.</summary>
    public static PValueMethod ScaledF { get; } = new(Methods.scaledF);

    /// <summary><c>all</c>: the eigenvalues themselves.</summary>
    public static PValueMethod All { get; } = new(Methods.all);

    /// <summary><c>pall</c>: the eigenvalues, halfway to their mean.</summary>
    public static PValueMethod PenalizedAll { get; } = new(Methods.penalizedAll);

    /// <summary><c>browne</c>: Browne's residual test, which has a statistic of its own.</summary>
    public static PValueMethod Browne { get; } = new(Methods.browne);

    /// <summary><c>loo</c>: the leave-one-out test, which is SemFunctional's own and has a statistic of its own.</summary>
    public static PValueMethod LeaveOneOut { get; } = new(Methods.leaveOneOut);

    /// <summary><c>recommended</c>: whichever method <see cref="SemHypothesis.Recommend"/> chooses. That may change between versions.</summary>
    public static PValueMethod Recommended { get; } = new(Methods.recommended);

    /// <summary><c>ssc</c>: <see cref="ScaledAndShifted"/> with Hayakawa's unbiased estimate of Σλ².</summary>
    public static PValueMethod CorrectedScaledAndShifted { get; } = new(Methods.correctedScaledAndShifted);

    /// <summary><c>mvc</c>: <see cref="MeanAndVariance"/> with Hayakawa's unbiased estimate of Σλ².</summary>
    public static PValueMethod CorrectedMeanAndVariance { get; } = new(Methods.correctedMeanAndVariance);

    /// <summary>The name, such as <c>peba4_rls</c>; as it was written, where it was parsed.</summary>
    public string Name => Inner.Name;

    internal Core.PValueMethod Inner { get; }

    /// <summary>Whether the two are the same method.</summary>
    public static bool operator ==(PValueMethod? left, PValueMethod? right) => Equals(left, right);

    /// <summary>Whether the two are different methods.</summary>
    public static bool operator !=(PValueMethod? left, PValueMethod? right) => !Equals(left, right);

    /// <summary><c>ebaK</c>: means over consecutive blocks of ⌈d/K⌉ eigenvalues.</summary>
    /// <param name="count">K, from 1 to the degrees of freedom.</param>
    public static PValueMethod Blocks(int count) => new(Methods.blocks(count));

    /// <summary><c>pebaK</c>: the weights of <see cref="Blocks"/>, halfway to their mean.</summary>
    /// <param name="count">K, from 1 to the degrees of freedom.</param>
    public static PValueMethod PenalizedBlocks(int count) => new(Methods.penalizedBlocks(count));

    /// <summary><c>jenksK</c>: means over the K blocks with the least within-block sum of squares.</summary>
    /// <param name="count">K, from 1 to the degrees of freedom.</param>
    public static PValueMethod Jenks(int count) => new(Methods.jenks(count));

    /// <summary><c>polsG</c>: the least-squares line through the eigenvalues, with its slope divided by G.</summary>
    /// <param name="damping">G, a positive number.</param>
    public static PValueMethod PenalizedLine(double damping) => new(Methods.penalizedLine(damping));

    /// <summary><c>cuts:3:10</c>: means over blocks that begin at rank 1 and at each of the given ranks.</summary>
    /// <param name="ranks">Increasing ranks, from 2 to the degrees of freedom.</param>
    public static PValueMethod Cuts(params IEnumerable<int> ranks) => new(Methods.cuts(ranks));

    /// <summary><c>oracle</c>: weights that you know.</summary>
    /// <param name="weights">One for each degree of freedom.</param>
    public static PValueMethod Oracle(params IEnumerable<double> weights) => new(Methods.oracle(weights));

    /// <summary>A method of your own, which can also be a candidate of the selector.</summary>
    /// <param name="name">Its name in results.</param>
    /// <param name="probability">From T and the eigenvalues, descending, to a p-value. A bootstrap calls it from several threads.</param>
    public static PValueMethod Custom(string name, Func<double, IReadOnlyList<double>, double> probability)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(probability);
        return new(Methods.custom(name, new CustomLaw(probability)));
    }

    /// <summary>Reads a name such as <c>sb</c>, <c>eba2</c>, <c>cuts:3:10</c> or <c>peba4_ug_rls</c>.</summary>
    /// <param name="name">The name.</param>
    /// <param name="oracleWeights">The weights to use if the name is <c>oracle</c>.</param>
    /// <exception cref="SemOptionException">There is no such method.</exception>
    public static PValueMethod Parse(string name, IEnumerable<double>? oracleWeights = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new((oracleWeights is null ? Methods.parse(name) : Methods.parseWithOracle(oracleWeights, name)).OrThrow());
    }

    /// <summary><c>_ug</c>: the same method with eigenvalues from the unbiased estimate of Γ.</summary>
    public PValueMethod WithUnbiasedGamma() => new(Methods.withUnbiasedGamma(Inner));

    /// <summary><c>_rls</c>: the same method with the reweighted least-squares statistic in place of ML's.</summary>
    public PValueMethod WithRls() => new(Methods.withRls(Inner));

    /// <summary><c>_score</c>: the same method with FIML's score statistic, and the eigenvalues that go with it.</summary>
    public PValueMethod WithScore() => new(Methods.withScore(Inner));

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Whether the other is the same method.</summary>
    public bool Equals(PValueMethod? other) => other is not null && Inner.Equals(other.Inner);

    /// <inheritdoc cref="Equals(PValueMethod)"/>
    public override bool Equals(object? obj) => Equals(obj as PValueMethod);

    /// <summary>The same for equal methods.</summary>
    public override int GetHashCode() => Inner.GetHashCode();

    /// <summary>A delegate as an F# function that is equal where the delegate is.</summary>
    private sealed class CustomLaw(Func<double, IReadOnlyList<double>, double> probability) : OptimizedClosures.FSharpFunc<double, double[], double>
    {
        private Func<double, IReadOnlyList<double>, double> Probability => probability;

        public override double Invoke(double arg1, double[] arg2) => probability(arg1, arg2);

        public override bool Equals(object? obj) => obj is CustomLaw other && probability == other.Probability;

        public override int GetHashCode() => probability.GetHashCode();
    }
}
