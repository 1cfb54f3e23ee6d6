namespace SemFunctional.Reports;

/// <summary>The results of a fit as a report reads them: one that fails is null or empty, and is noted among the gaps.</summary>
internal sealed class FitParts(SemFit fit, Gaps gaps)
{
    public SemFit Fit => fit;

    public Gaps Gaps => gaps;

    public StandardErrors? NormalTheoryErrors => gaps.Try(Part.NormalErrors, fit.Results.NormalTheory);

    public StandardErrors? SandwichErrors => gaps.Try(Part.SandwichErrors, fit.Results.Sandwich);

    public StandardErrors? DefaultErrors => SandwichErrors ?? NormalTheoryErrors;

    public bool HasStandardized => gaps.Try(Part.Standardized, fit.Results.Standardized) is { } values && Array.Exists(values, value => value is not null);

    /// <summary>All of the indices, or else as many as can be had.</summary>
    public FitIndices? Indices => !fit.Converged
        ? null
        : gaps.Try(Part.RobustIndices, fit.Results.FitIndices)
            ?? gaps.Try(Part.BaselineIndices, fit.Results.UsualIndices)
            ?? gaps.Try(Part.Indices, fit.Results.AbsoluteIndices);

    public IReadOnlyList<RSquared> RSquared => gaps.Try(Part.RSquared, fit.Results.RSquared) ?? [];

    public IReadOnlyList<Reliability> Reliability => gaps.Try(Part.Reliability, fit.Results.Reliability) ?? [];

    public IReadOnlyList<GroupMoments> Moments => gaps.Try(Part.Moments, fit.Results.Moments) ?? [];

    public IReadOnlyList<Normality> Normality => gaps.Try(Part.Normality, fit.Results.Normality) ?? [];

    /// <summary>Null where they failed, and empty where nothing can be freed.</summary>
    public IReadOnlyList<ModificationIndex>? ModificationIndices => gaps.Try(Part.ModificationIndices, fit.Results.ModificationIndices);

    /// <summary>The same errors, if they can be had for the standardized estimates too.</summary>
    public StandardErrors? ForStandardized(StandardErrors? errors) => errors is null ? null : gaps.Try(Part.StandardizedErrors(errors), () =>
    {
        _ = fit.Parameters.Count > 0 ? errors.OfStandardized(fit.Parameters[0]) : null;
        return errors;
    });
}
