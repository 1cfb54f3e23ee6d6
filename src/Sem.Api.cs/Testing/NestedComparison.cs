using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>How a nested test estimates U_d, the difference of the two models' U.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Restriction>))]
public enum Restriction
{
    /// <summary>From the constraints that turn the full model into the restricted one, at the full model's estimates.</summary>
    Exact = Core.Restriction.Exact,

    /// <summary>From the two models' Jacobians, each at its own estimates, as lavaan does by default.</summary>
    Delta = Core.Restriction.Delta,

    /// <summary>As <see cref="Exact"/>, but at the restricted model's estimates.</summary>
    Null = Core.Restriction.Null,
}

/// <summary>The hypothesis that a restricted model holds, given that a full one does.</summary>
public sealed class NestedComparison : SemHypothesis
{
    internal NestedComparison(Core.Hypothesis hypothesis, SemFit first, SemFit second)
        : base(new(hypothesis))
    {
        Swapped = first.DegreesOfFreedom < second.DegreesOfFreedom;
        (Restricted, Full) = Swapped ? (second, first) : (first, second);
        Scaled = new(() => Core.ScaledStatisticModule.ofDifference(hypothesis) switch
        {
            { IsError: true, ErrorValue.Kind: Core.ErrorKind.Option } => (null, null),
            { IsError: true, ErrorValue: { Kind: Core.ErrorKind.Computation } error } => (null, error.Message),
            var result => (new(result.OrThrow()), null),
        });
    }

    /// <summary>The fit with more degrees of freedom.</summary>
    public SemFit Restricted { get; }

    /// <summary>The fit with fewer degrees of freedom.</summary>
    public SemFit Full { get; }

    /// <summary>Whether the models were given in the other order.</summary>
    public bool Swapped { get; }

    /// <summary>How U_d is estimated.</summary>
    public Restriction Restriction => (Restriction)Hypothesis.Restriction.Value;

    /// <summary>
    /// lavaan's default scaled difference: that of Satorra and Bentler (2001) after MLM or MLR, and that of Satorra (2000) after
    /// MLMV or WLSMV. Null unless both fits name one scaled test, and where its scaling factor is not positive.
    /// </summary>
    public ScaledStatistic? ScaledDifference => Scaled.Value;

    internal FitResult<ScaledStatistic?> Scaled { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => field ??=
    [
        .. Hypothesis.Warnings,
        .. Restricted.Inner.Warnings.Intersect(Full.Inner.Warnings),
        .. Restricted.Inner.Warnings.Except(Full.Inner.Warnings).Select(warning => $"Restricted model: {warning}"),
        .. Full.Inner.Warnings.Except(Restricted.Inner.Warnings).Select(warning => $"Full model: {warning}"),
    ];
}
