using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>One group's moments in the sample and under the model, in the order of <see cref="SemFit.Variables"/>.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class GroupMoments
{
    internal GroupMoments(Core.GroupMoments inner)
        : this(
            inner.Group,
            [.. inner.SampleMeans],
            [.. inner.ImpliedMeans],
            Rows(inner.SampleCovariance),
            Rows(inner.ImpliedCovariance),
            Rows(inner.ResidualCorrelations))
    {
    }

    [JsonConstructor]
    internal GroupMoments(
        int group,
        IReadOnlyList<double> sampleMeans,
        IReadOnlyList<double> impliedMeans,
        IReadOnlyList<IReadOnlyList<double>> sampleCovariance,
        IReadOnlyList<IReadOnlyList<double>> impliedCovariance,
        IReadOnlyList<IReadOnlyList<double>> residualCorrelations)
    {
        Group = group;
        SampleMeans = sampleMeans;
        ImpliedMeans = impliedMeans;
        SampleCovariance = sampleCovariance;
        ImpliedCovariance = impliedCovariance;
        ResidualCorrelations = residualCorrelations;
    }

    /// <summary>The group, from 1.</summary>
    public int Group { get; }

    /// <summary>The sample means; empty where means are not modelled.</summary>
    public IReadOnlyList<double> SampleMeans { get; }

    /// <summary>The implied means; empty where means are not modelled.</summary>
    public IReadOnlyList<double> ImpliedMeans { get; }

    /// <summary>S as the estimator fits it: with divisor n for ML, and n − 1 for least squares.</summary>
    public IReadOnlyList<IReadOnlyList<double>> SampleCovariance { get; }

    /// <summary>The covariance matrix that the estimates imply.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ImpliedCovariance { get; }

    /// <summary>The sample's correlations less the implied ones; NaN for a variable whose implied variance is not positive.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ResidualCorrelations { get; }

    private static IReadOnlyList<IReadOnlyList<double>> Rows(IEnumerable<IEnumerable<double>> matrix) =>
        [.. matrix.Select(IReadOnlyList<double> (row) => [.. row])];
}
