namespace SemFunctional;

/// <summary>Lists the indicators of a <see cref="Latent"/> variable: lavaan's <c>=~</c>. By default the first loading is fixed to 1.</summary>
/// <param name="indicators">The members that measure it.</param>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class FactorAttribute(params string[] indicators) : RelationAttribute
{
    /// <summary>The members that measure it.</summary>
    public IReadOnlyList<string> Indicators { get; } = indicators;
}

/// <summary>States one loading with settings of its own, in place of those of <see cref="FactorAttribute"/> or as a further indicator.</summary>
/// <param name="indicator">The member that loads on the latent variable.</param>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class LoadingAttribute(string indicator) : RelationAttribute
{
    /// <summary>The member that loads on the latent variable.</summary>
    public string Indicator { get; } = indicator;
}

/// <summary>Regresses a variable on others: lavaan's <c>~</c>.</summary>
/// <param name="predictors">The members that predict it.</param>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class RegressOnAttribute(params string[] predictors) : RelationAttribute
{
    /// <summary>The members that predict it.</summary>
    public IReadOnlyList<string> Predictors { get; } = predictors;
}

/// <summary>Lets a variable, or its residual, covary with others: lavaan's <c>~~</c>.</summary>
/// <param name="others">The members that it covaries with.</param>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class CovariesWithAttribute(params string[] others) : RelationAttribute
{
    /// <summary>The members that it covaries with.</summary>
    public IReadOnlyList<string> Others { get; } = others;
}

/// <summary>States a variable's variance, or its residual variance where paths lead to it.</summary>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class VarianceAttribute : RelationAttribute;

/// <summary>States a variable's intercept or mean, free unless it is fixed: lavaan's <c>~ 1</c>. It gives the model means.</summary>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class InterceptAttribute : RelationAttribute;

/// <summary>States a threshold of an ordinal item: lavaan's <c>|</c>.</summary>
/// <param name="number">Which threshold, from 1.</param>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class ThresholdAttribute(int number) : RelationAttribute
{
    /// <summary>Which threshold, from 1.</summary>
    public int Number { get; } = number;
}

/// <summary>States the scale factor of an ordinal item: lavaan's <c>~*~</c>.</summary>
[AttributeUsage(Targets.Member | Targets.Model, AllowMultiple = true)]
public sealed class ScaleFactorAttribute : RelationAttribute;
