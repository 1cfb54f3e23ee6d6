using Microsoft.CodeAnalysis;

namespace SemFunctional.Generator.Diagnostics;

/// <summary>Every diagnostic. Each has a row in docs/diagnostics.md, and its number never changes.</summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor NotPartial = Error(
        1, "The type is not partial", "'{0}' must be partial, so that the model's code can be added to it. Add the 'partial' modifier.");

    public static readonly DiagnosticDescriptor UnsupportedType = Error(
        2, "The type cannot be a model", "'{0}' is {1}, so it cannot be or contain a model. Declare the model in a plain class, record or struct.");

    public static readonly DiagnosticDescriptor UnknownVariable = Error(
        3, "Unknown variable", "'{0}' is not a property or field of '{1}'. {2}");

    public static readonly DiagnosticDescriptor Repeated = Error(
        4, "A parameter is stated twice", "The model states {0} twice. Remove one.");

    public static readonly DiagnosticDescriptor NotNumeric = Error(
        5, "The member cannot be a variable", "'{0}' cannot be a variable, because {1}");

    public static readonly DiagnosticDescriptor NoScale = Error(
        6, "A factor has no scale", "Nothing gives '{0}' a scale. Fix one of its loadings to a value other than 0, or add [Variance(Fixed = 1)].");

    public static readonly DiagnosticDescriptor NegativeDegreesOfFreedom = Error(
        7, "Negative degrees of freedom", "'{0}' has {1} free parameters but only {2} moments to estimate them from. Fix or equate at least {3} of them, or add indicators.");

    public static readonly DiagnosticDescriptor UnsupportedExpression = Error(
        8, "Unsupported expression", "'{0}' cannot be differentiated: {1}");

    public static readonly DiagnosticDescriptor BadLatent = Error(
        9, "A latent variable is declared wrongly", "Declare the latent variable as 'public static partial Latent {0} {{ get; }}'");

    public static readonly DiagnosticDescriptor SelfReference = Error(
        10, "A variable refers to itself", "'{0}' cannot {1}");

    public static readonly DiagnosticDescriptor BadSetting = Error(
        11, "Invalid or contradictory settings", "{0}");

    public static readonly DiagnosticDescriptor BadMethod = Error(
        12, "The method cannot serve", "'{0}' cannot serve as {1}: {2}");

    public static readonly DiagnosticDescriptor UnknownParameter = Error(
        13, "Unknown parameter", "'{0}' is not {1}. {2}");

    public static readonly DiagnosticDescriptor NameClash = Error(
        14, "A name is taken", "The name '{0}' is already taken by {1}. Rename one of them.");

    public static readonly DiagnosticDescriptor ReservedName = Error(
        15, "A name is reserved", "A model gets a generated member '{0}'. Rename yours; [SemColumn(\"{0}\")] keeps a column's name.");

    public static readonly DiagnosticDescriptor Misplaced = Error(
        16, "An attribute is misplaced", "[{0}] {1}");

    public static readonly DiagnosticDescriptor Empty = Error(
        17, "The model has no observed variables", "'{0}' relates no observed variables. Add a Latent with [Factor], or put [RegressOn] or [CovariesWith] on a numeric member.");

    public static readonly DiagnosticDescriptor ContradictoryLabel = Error(
        18, "A label joins parameters that cannot be equal", "The label '{0}' holds {1} equal to {2}, but {3}. Remove the label from one of them.");

    public static readonly DiagnosticDescriptor UnusedParameter = Error(
        19, "A named parameter is not used", "No formula reads '{0}', so it cannot be estimated. Use it in a formula, or remove it.");

    public static readonly DiagnosticDescriptor NegativeInEachGroup = Create(
        20, DiagnosticSeverity.Warning, "Negative degrees of freedom in each group", "'{0}' has {1} free parameters in a group but only {2} moments. Fix or equate at least {3} of them, or fit it with parameters held equal across groups.");

    public static readonly DiagnosticDescriptor NotMarked = Error(
        21, "The type is not marked as a model", "'{0}' states parameters that no model reads. Mark it [SemModel].");

    public static readonly DiagnosticDescriptor UnorderedGroups = Create(
        22, DiagnosticSeverity.Info, "The groups have no stated order", "'Estimates' and settings by group follow whichever group comes first in the rows. State the order: [GroupBy(Order = [{0}])].");

    public static readonly DiagnosticDescriptor ScoresRenamed = Create(
        23, DiagnosticSeverity.Info, "A name of the generated scores is taken", "The name '{0}' is taken, so '{1}' {2}");

    private static DiagnosticDescriptor Error(int number, string title, string message) => Create(number, DiagnosticSeverity.Error, title, message);

    // The faulty part of a model is left out of its code, so an error must not be silenced.
    private static DiagnosticDescriptor Create(int number, DiagnosticSeverity severity, string title, string message) => new(
        $"SEM{number:000}",
        title,
        message,
        "SemFunctional",
        severity,
        isEnabledByDefault: true,
        customTags: severity == DiagnosticSeverity.Error ? [WellKnownDiagnosticTags.NotConfigurable] : []);
}
