namespace SemFunctional;

/// <summary>The discrepancy that a fit minimizes.</summary>
public enum Estimator
{
    /// <summary>Normal-theory maximum likelihood.</summary>
    ML = Core.Estimator.ML,

    /// <summary>Generalized least squares: the normal-theory weight at the sample covariances.</summary>
    GLS = Core.Estimator.GLS,

    /// <summary>Unweighted least squares.</summary>
    ULS = Core.Estimator.ULS,

    /// <summary>Diagonally weighted least squares: the weight is diag(Γ)⁻¹.</summary>
    DWLS = Core.Estimator.DWLS,

    /// <summary>Weighted least squares, or ADF: the weight is Γ⁻¹.</summary>
    WLS = Core.Estimator.WLS,
}

/// <summary>What to do with rows that lack values.</summary>
public enum MissingData
{
    /// <summary>Drop them, and count them.</summary>
    Listwise = Core.Missing.Listwise,

    /// <summary>Use them all, by full-information maximum likelihood.</summary>
    Fiml = Core.Missing.Fiml,
}

/// <summary>Kinds of parameters to hold equal across groups, as in lavaan's <c>group.equal</c>.</summary>
[Flags]
public enum GroupEqual
{
    /// <summary>Nothing.</summary>
    None = Core.GroupEqual.None,

    /// <summary>Factor loadings.</summary>
    Loadings = Core.GroupEqual.Loadings,

    /// <summary>Intercepts of observed variables. Latent means are then free after the first group.</summary>
    Intercepts = Core.GroupEqual.Intercepts,

    /// <summary>Means and intercepts of latent variables.</summary>
    Means = Core.GroupEqual.Means,

    /// <summary>Thresholds of ordinal items.</summary>
    Thresholds = Core.GroupEqual.Thresholds,

    /// <summary>Regression coefficients.</summary>
    Regressions = Core.GroupEqual.Regressions,

    /// <summary>Residual variances of observed variables.</summary>
    Residuals = Core.GroupEqual.Residuals,

    /// <summary>Residual covariances of observed variables.</summary>
    ResidualCovariances = Core.GroupEqual.ResidualCovariances,

    /// <summary>Variances of latent variables.</summary>
    LatentVariances = Core.GroupEqual.LatentVariances,

    /// <summary>Covariances of latent variables.</summary>
    LatentCovariances = Core.GroupEqual.LatentCovariances,
}

/// <summary>How to fit a model. The default is maximum likelihood on the complete rows, in one group.</summary>
public sealed record FitOptions
{
    /// <summary>The estimator. If null, ML, or DWLS where there are ordinal items.</summary>
    public Estimator? Estimator { get; init; }

    /// <summary>Whether to model the means too. Groups, FIML, ordinal items and a stated intercept imply it.</summary>
    public bool Means { get; init; }

    /// <summary>Whether to scale each factor by its variance, not by its first loading: lavaan's <c>std.lv</c>.</summary>
    public bool StandardizeLatents { get; init; }

    /// <summary>The column whose values form the groups, in order of first appearance.</summary>
    public string? Group { get; init; }

    /// <summary>What to hold equal across the groups.</summary>
    public GroupEqual GroupEqual { get; init; }

    /// <summary>What to do with rows that lack values.</summary>
    public MissingData Missing { get; init; }

    /// <summary>The variables to treat as ordinal.</summary>
    public IReadOnlyList<string> Ordered { get; init; } = [];

    /// <summary>Whether to treat all of the model's dependent observed variables as ordinal.</summary>
    public bool AllOrdered { get; init; }

    /// <summary>What the fit's warnings call an option.</summary>
    internal Core.Terms Terms { get; init; } = CSharpTerms.Table;

    /// <summary>Checks, without computing anything, that these options, the data and the intended tests go together.</summary>
    /// <param name="data">The data to be fitted.</param>
    /// <param name="tests">The p-value methods to be used, a selector's candidates too.</param>
    /// <param name="bootstrap">Whether <see cref="SemHypothesis.Select"/> will be called.</param>
    /// <param name="robustness">Whether <see cref="SemHypothesis.TestRobustness"/> will be called.</param>
    /// <exception cref="SemOptionException">Some of them do not go together.</exception>
    public void EnsureSupported(SemData data, IEnumerable<PValueMethod> tests, bool bootstrap = false, bool robustness = false)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(tests);
        Core.Plan.check(ToCore(default), data.Dataset, tests.Select(test => test.Inner), bootstrap, robustness).OrThrow();
    }

    internal Core.FitOptions ToCore(CancellationToken cancellationToken) => new(
        Terms,
        ((Core.Estimator?)Estimator).ToOption(),
        Means,
        StandardizeLatents,
        Group.ToOption(),
        (Core.GroupEqual)GroupEqual,
        (Core.Missing)Missing,
        AllOrdered ? Core.Ordered.All : Core.Ordered.NewOnly(Ordered.ToFSharpList()),
        cancellationToken);
}
