namespace SemFunctional;

/// <summary>What a model gets without stating it: lavaan's <c>auto.*</c> and <c>int.*</c> switches.</summary>
[Flags]
public enum Automatic
{
    /// <summary>Nothing, as with <c>lavaan()</c>. Unstated variances and intercepts are zero.</summary>
    None = Core.Automatic.None,

    /// <summary><c>auto.fix.first</c>: each factor's first loading is 1.</summary>
    FirstLoading = Core.Automatic.FirstLoading,

    /// <summary><c>auto.fix.single</c>: a factor's only indicator has no residual variance.</summary>
    SingleIndicator = Core.Automatic.SingleIndicator,

    /// <summary><c>auto.var</c>: variances and residual variances are free.</summary>
    Variances = Core.Automatic.Variances,

    /// <summary><c>auto.cov.lv.x</c>: exogenous factors covary.</summary>
    LatentCovariances = Core.Automatic.LatentCovariances,

    /// <summary><c>auto.cov.y</c>: the residuals of outcomes that predict nothing covary.</summary>
    OutcomeCovariances = Core.Automatic.OutcomeCovariances,

    /// <summary><c>auto.th</c>: the thresholds of ordinal items are free.</summary>
    Thresholds = Core.Automatic.Thresholds,

    /// <summary><c>auto.delta</c>: with equal thresholds, scale factors are free after the first group.</summary>
    Scales = Core.Automatic.Scales,

    /// <summary><c>int.ov.free</c>: the intercepts of observed variables are free.</summary>
    ObservedIntercepts = Core.Automatic.ObservedIntercepts,

    /// <summary><c>int.lv.free</c>: the means and intercepts of factors are free.</summary>
    LatentIntercepts = Core.Automatic.LatentIntercepts,

    /// <summary>Covariates have their own means and variances, whatever the other switches say.</summary>
    Covariates = Core.Automatic.Covariates,

    /// <summary>The defaults of <c>sem()</c> and <c>cfa()</c>.</summary>
    Sem = Core.Automatic.Sem,

    /// <summary>The defaults of <c>growth()</c>, which bring means: those of the factors are free, and observed intercepts are zero.</summary>
    Growth = Core.Automatic.Growth,
}

/// <summary>The factors whose unstated covariances are zero.</summary>
[Flags]
public enum Orthogonal
{
    /// <summary>None.</summary>
    None = Core.Orthogonal.None,

    /// <summary>Those that no path leads to: <c>orthogonal.x</c>.</summary>
    Exogenous = Core.Orthogonal.Exogenous,

    /// <summary>Those that a path leads to: <c>orthogonal.y</c>.</summary>
    Endogenous = Core.Orthogonal.Endogenous,

    /// <summary>All: <c>orthogonal</c>.</summary>
    All = Core.Orthogonal.All,
}

/// <summary>What identifies each factor by an average over its indicators, as in lavaan's <c>effect.coding</c>.</summary>
[Flags]
public enum EffectCoding
{
    /// <summary>Nothing.</summary>
    None = Core.EffectCoding.None,

    /// <summary>The loadings average 1.</summary>
    Loadings = Core.EffectCoding.Loadings,

    /// <summary>Where means are modelled, the intercepts sum to 0 and the factor's mean is free.</summary>
    Intercepts = Core.EffectCoding.Intercepts,

    /// <summary>Both.</summary>
    All = Core.EffectCoding.All,
}

/// <summary>The variances that are bounded below by zero, as in lavaan's <c>bounds</c>.</summary>
[Flags]
public enum NonNegative
{
    /// <summary>None.</summary>
    None = Core.NonNegative.None,

    /// <summary>Those of observed variables: <c>pos.ov.var</c>.</summary>
    Observed = Core.NonNegative.Observed,

    /// <summary>Those of factors: <c>pos.lv.var</c>.</summary>
    Latent = Core.NonNegative.Latent,

    /// <summary>All: <c>pos.var</c>.</summary>
    All = Core.NonNegative.All,
}
