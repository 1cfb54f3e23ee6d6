namespace SemFunctional.Generator.Model;

/// <summary>The kinds of parameters, in the order in which a model lists them.</summary>
internal enum Operator
{
    Loading,
    Regression,
    Covariance,
    Intercept,
    Threshold,
    Scale,
    Named,
}

/// <summary>What a model says about one parameter in one group.</summary>
internal sealed record Modifier(bool Free = false, double? Fixed = null, Expr? Formula = null, string? Label = null, double? Start = null)
{
    public static readonly ValueList<Modifier> None = new([new()]);

    public bool IsDetermined => Fixed is not null || Formula is not null;
}

/// <summary>One parameter, with one modifier for all groups or one for each.</summary>
internal sealed record Relation(string Lhs, Operator Operator, string Rhs, ValueList<Modifier> Modifiers)
{
    public bool IsPath => Operator is Operator.Loading or Operator.Regression;

    public bool IsVariance => Operator == Operator.Covariance && Lhs == Rhs;

    public string Target => Operator == Operator.Loading ? Rhs : Lhs;

    public string Source => Operator == Operator.Loading ? Lhs : Rhs;

    /// <summary>Equal for two statements of the same parameter: a path either way it is written, a covariance from either side.</summary>
    public (Operator, string, string) Key =>
        IsPath ? (Operator.Regression, Target, Source)
        : Operator == Operator.Covariance && string.CompareOrdinal(Lhs, Rhs) > 0 ? (Operator, Rhs, Lhs)
        : (Operator, Lhs, Rhs);

    public IEnumerable<string> Variables => Operator switch
    {
        Operator.Named => [],
        Operator.Loading or Operator.Regression or Operator.Covariance => [Lhs, Rhs],
        _ => [Lhs],
    };

    public IEnumerable<string> Labels => Modifiers.Select(modifier => modifier.Label).OfType<string>();

    public string Describe() => Operator switch
    {
        Operator.Loading => $"the loading of '{Rhs}' on '{Lhs}'",
        Operator.Regression => $"the regression of '{Lhs}' on '{Rhs}'",
        Operator.Covariance => IsVariance ? $"the variance of '{Lhs}'" : $"the covariance of '{Lhs}' and '{Rhs}'",
        Operator.Intercept => $"the intercept of '{Lhs}'",
        Operator.Threshold => $"the threshold {Rhs} of '{Lhs}'",
        Operator.Scale => $"the scale factor of '{Lhs}'",
        _ => $"the parameter '{Lhs}'",
    };
}
