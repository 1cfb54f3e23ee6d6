namespace SemFunctional;

// Each result is computed on first use. One that does not exist for the fit is null or empty.
public partial class SemFit
{
    /// <summary>Standard errors from the inverse information; null for ULS and DWLS, and without convergence.</summary>
    public StandardErrors? NormalTheoryErrors => Results.NormalTheory.Value;

    /// <summary>Standard errors that do not assume normal data; null from a covariance matrix, and without convergence.</summary>
    public StandardErrors? SandwichErrors => Results.Sandwich.Value;

    /// <summary>CFI, TLI, RMSEA, SRMR, their robust forms, and the information criteria; null without convergence.</summary>
    public FitIndices? FitIndices => Results.FitIndices.Value;

    /// <summary>R² of every variable that a loading or a regression leads to, group after group.</summary>
    public IReadOnlyList<RSquared> RSquared => Results.RSquared.Value;

    /// <summary>Omega and the average variance extracted of each factor with two or more indicators, group after group.</summary>
    public IReadOnlyList<Reliability> Reliability => Results.Reliability.Value;

    /// <summary>Each group's sample and implied moments, and residual correlations; empty without convergence.</summary>
    public IReadOnlyList<GroupMoments> Moments => Results.Moments.Value;

    /// <summary>Each group's skewness, kurtosis and Mardia's statistics; empty without complete rows of continuous variables.</summary>
    public IReadOnlyList<Normality> Normality => Results.Normality.Value;

    /// <summary>Each fixed or absent parameter that could be freed on its own, largest index first.</summary>
    public IReadOnlyList<ModificationIndex> ModificationIndices => Results.ModificationIndices.Value;

    internal FitResults Results { get; }

    /// <summary>Resamples the rows within each group and fits the model to each draw, for standard errors and percentile intervals.</summary>
    /// <param name="options">The draws, seed and threads; candidates and distance play no part.</param>
    /// <param name="progress">Told how many draws are finished, some hundred times in all.</param>
    /// <param name="cancellationToken">Stops the work within a draw's time.</param>
    /// <exception cref="SemException">The fit did not converge, there are no rows to draw from, or an option is invalid.</exception>
    public BootstrapErrors BootstrapErrors(
        BootstrapOptions? options = null,
        IProgress<BootstrapProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        new(Results, Core.BootstrapErrorsModule.ofFit((options ?? new()).ToCore(progress, cancellationToken), Inner).OrThrow(cancellationToken));

    /// <summary>Runs <see cref="BootstrapErrors"/> in the background.</summary>
    /// <inheritdoc cref="BootstrapErrors"/>
    public Task<BootstrapErrors> BootstrapErrorsAsync(
        BootstrapOptions? options = null,
        IProgress<BootstrapProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        Task.Run(() => BootstrapErrors(options, progress, cancellationToken), cancellationToken);
}
