using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>The kind of a parameter. Later versions may add kinds.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ParameterOperator>))]
public enum ParameterOperator
{
    /// <summary><c>factor =~ indicator</c>.</summary>
    Loading = Core.Operator.Loading,

    /// <summary><c>outcome ~ predictor</c>.</summary>
    Regression = Core.Operator.Regression,

    /// <summary><c>x ~~ y</c>, a variance where both are the same.</summary>
    Covariance = Core.Operator.Covariance,

    /// <summary><c>x ~ 1</c>.</summary>
    Intercept = Core.Operator.Intercept,

    /// <summary><c>item | t1</c>.</summary>
    Threshold = Core.Operator.Threshold,

    /// <summary><c>item ~*~ item</c>, the scale factor of an ordinal item.</summary>
    Scale = Core.Operator.Scale,

    /// <summary><c>name := expression</c>.</summary>
    Definition = Core.Operator.Definition,

    /// <summary>A named parameter of a class model or of a <see cref="MomentModel"/>.</summary>
    Named = Core.Operator.Named,
}

/// <summary>One row of a fitted parameter table.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ParameterEstimate
{
    internal ParameterEstimate(Core.Parameter inner, FitResults fit, int index)
        : this(inner.Lhs, (ParameterOperator)inner.Operator, inner.Rhs, inner.Group, inner.Label?.Value, inner.IsFixed, inner.Value, null, null, null) =>
        (Fit, Index) = (fit, index);

    [JsonConstructor]
    internal ParameterEstimate(
        string lhs, ParameterOperator @operator, string rhs, int group, string? label, bool isFixed, double value, double? standardized, Uncertainty? normalTheory, Uncertainty? sandwich)
    {
        (Lhs, Operator, Rhs, Group, Label, IsFixed, Value) = (lhs, @operator, rhs, group, label, isFixed, value);
        (Standardized, NormalTheory, Sandwich) = (standardized, normalTheory, sandwich);
    }

    /// <summary>The name on the left of the operator.</summary>
    public string Lhs { get; }

    /// <summary>The kind of parameter.</summary>
    public ParameterOperator Operator { get; }

    /// <summary>lavaan's symbol for <see cref="Operator"/>, such as <c>=~</c>.</summary>
    public string Symbol => Core.OperatorModule.symbol((Core.Operator)Operator);

    /// <summary>The name on the right; empty for an intercept or a named parameter, and the expression for a definition.</summary>
    public string Rhs { get; }

    /// <summary>The group, from 1.</summary>
    public int Group { get; }

    /// <summary>The label that the model gives it.</summary>
    public string? Label { get; }

    /// <summary>Whether the model fixes its value.</summary>
    public bool IsFixed { get; }

    /// <summary>The estimate, or the fixed value.</summary>
    public double Value { get; }

    /// <summary>The value where every variable has variance 1, as in lavaan's <c>std.all</c>; null where that is undefined.</summary>
    public double? Standardized { get => Fit is null ? field : Fit.Standardized.Value?[Index]; }

    /// <summary>The standard error, test and interval that assume normal data; null for a fixed parameter, and for ULS and DWLS.</summary>
    public Uncertainty? NormalTheory { get => Fit is null ? field : Fit.NormalTheory.Value?.Of(this); }

    /// <summary>The standard error, test and interval that do not assume normal data; null for a fixed parameter, and from a covariance matrix.</summary>
    public Uncertainty? Sandwich { get => Fit is null ? field : Fit.Sandwich.Value?.Of(this); }

    /// <summary>Null for a parameter that was read from JSON.</summary>
    internal FitResults? Fit { get; }

    internal int Index { get; }

    /// <summary>The parameter and its value, such as <c>visual =~ x2: 0.5535</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{$"{Lhs} {Symbol} {Rhs}".TrimEnd()}: {Value:G4}");
}
