namespace SemFunctional.Reports;

/// <summary>The results of a fit as a report reads them: one that fails is null or empty, and is noted among the gaps.</summary>
internal sealed class FitParts(SemFit fit, Gaps gaps)
{
    public SemFit Fit => fit;

    public Gaps Gaps => gaps;

    public StandardErrors? NormalTheoryErrors => gaps.Try(Part.NormalErrors, fit.Results.NormalTheory);

    public StandardErrors? SandwichErrors => gaps.Try(Part.SandwichErrors, fit.Results.Sandwich);

    /// <summary>Those that the options name, and no others in their place; where they name none, the most robust.</summary>
    public StandardErrors? DefaultErrors => fit.NamesErrors ? gaps.Try(Part.ReportedErrors, fit.Results.Reported) : SandwichErrors ?? NormalTheoryErrors;

    /// <summary>Whether the fit came with a lavaan call or names a scaled test, so that its reader expects lavaan's measures.</summary>
    public bool FollowsLavaan => fit.HasCall || fit.Options.ScaledTest is not null;

    public IReadOnlyDictionary<string, double>? Measures => gaps.Try(Part.Measures, fit.Results.Measures);

    public ScoreTests? ScoreTests => gaps.Try(Part.ScoreTests, fit.Results.ScoreTests);

    public IReadOnlyList<Htmt> Htmt => gaps.Try(Part.Htmt, fit.Results.Htmt) ?? [];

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
