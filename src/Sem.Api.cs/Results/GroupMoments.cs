namespace SemFunctional;

/// <summary>One group's moments in the sample and under the model, in the order of <see cref="SemFit.Variables"/>.</summary>
public sealed class GroupMoments
{
    private readonly Core.GroupMoments _inner;

    internal GroupMoments(Core.GroupMoments inner) => _inner = inner;

    /// <summary>The group, from 1.</summary>
    public int Group => _inner.Group;

    /// <summary>The sample means; empty where means are not modelled.</summary>
    public IReadOnlyList<double> SampleMeans => field ??= [.. _inner.SampleMeans];

    /// <summary>The implied means; empty where means are not modelled.</summary>
    public IReadOnlyList<double> ImpliedMeans => field ??= [.. _inner.ImpliedMeans];

    /// <summary>S as the estimator fits it: with divisor n for ML, and n − 1 for least squares.</summary>
    public IReadOnlyList<IReadOnlyList<double>> SampleCovariance => field ??= Rows(_inner.SampleCovariance);

    /// <summary>The covariance matrix that the estimates imply.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ImpliedCovariance => field ??= Rows(_inner.ImpliedCovariance);

    /// <summary>The sample's correlations less the implied ones; NaN for a variable whose implied variance is not positive.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ResidualCorrelations => field ??= Rows(_inner.ResidualCorrelations);

    private static IReadOnlyList<IReadOnlyList<double>> Rows(IEnumerable<IEnumerable<double>> matrix) =>
        [.. matrix.Select(IReadOnlyList<double> (row) => [.. row])];
}
