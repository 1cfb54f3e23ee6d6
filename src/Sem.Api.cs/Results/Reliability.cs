namespace SemFunctional;

/// <summary>How well one factor's indicators measure it, in one group. Values are null where a variance is negative.</summary>
public sealed class Reliability
{
    private readonly Core.Reliability _inner;

    internal Reliability(Core.Reliability inner) => _inner = inner;

    /// <summary>The factor.</summary>
    public string Factor => _inner.Factor;

    /// <summary>The group, from 1.</summary>
    public int Group => _inner.Group;

    /// <summary>The share of the variance of the indicators' sum that is due to the factor.</summary>
    public double? Omega => _inner.Omega.ToNullable();

    /// <summary>Omega with the indicators of negative loading reversed; null unless the loadings differ in sign.</summary>
    public double? KeyedOmega => _inner.KeyedOmega.ToNullable();

    /// <summary>The mean of the squared standardized loadings.</summary>
    public double? AverageVarianceExtracted => _inner.AverageVarianceExtracted.ToNullable();

    /// <summary>The factor, its omega and its average variance extracted.</summary>
    public override string ToString() => FormattableString.Invariant($"{Factor}: omega {Omega:F3}, AVE {AverageVarianceExtracted:F3}");
}
