namespace SemFunctional;

/// <summary>How the rows of a fit were sampled.</summary>
public sealed class SurveyDesign
{
    internal SurveyDesign(Core.SurveyDesign inner) =>
        (Clusters, Strata, EffectiveSampleSize, JoinsGroups) = (inner.Clusters.ToNullable(), inner.Strata.ToNullable(), inner.EffectiveSampleSize.ToNullable(), inner.JoinsGroups);

    /// <summary>The number of clusters with rows in the fit; null where no column names any.</summary>
    public int? Clusters { get; }

    /// <summary>The number of strata; null where no column names any.</summary>
    public int? Strata { get; }

    /// <summary>Kish's (Σw)²/Σw²: about as many rows of equal weight as these are worth. Null without weights.</summary>
    public double? EffectiveSampleSize { get; }

    /// <summary>Whether groups share clusters or strata, and so are not taken as independent.</summary>
    public bool JoinsGroups { get; }
}
