using Microsoft.CodeAnalysis;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>Reads what an attribute says about its parameters' values.</summary>
internal sealed class ModifierReader(Scope scope, IReadOnlyCollection<string> namedParameters)
{
    private static readonly string[][] Alternatives = [["Fixed", "Free", "Formula", "FixedByGroup"], ["Label", "LabelByGroup"], ["Start", "StartByGroup"]];
    private static readonly string[] ByGroup = ["FixedByGroup", "LabelByGroup", "StartByGroup"];

    private int groups = 1;

    /// <summary>One modifier for all groups or one for each. Faulty settings are reported and left out.</summary>
    public ValueList<Modifier> Read(Marking marking)
    {
        if (Fault(marking) is var (setting, message))
        {
            scope.Problems.Report(Rules.BadSetting, marking.PlaceOf(setting), message);
            return Modifier.None;
        }

        var formula = marking.Named("Formula") is string method ? Formula(marking, method) : null;
        var count = Math.Max(1, ByGroup.Max(name => marking.All(name).Count));

        object? Setting(string name, int group) => marking.Named(name) ?? marking.All(name + "ByGroup").ElementAtOrDefault(group);
        double? Finite(object? value) => value is double number && Literal.IsFinite(number) ? number : null;

        return Enumerable.Range(0, count)
            .Select(group => new Modifier(
                Free: marking.Named("Free") is true || Setting("Fixed", group) is double.NaN,
                Fixed: (formula as Number)?.Value ?? Finite(Setting("Fixed", group)),
                Formula: formula is Number ? null : formula,
                Label: Setting("Label", group) as string,
                Start: Finite(Setting("Start", group))))
            .ToValueList();
    }

    private (string Setting, string Message)? Fault(Marking marking)
    {
        bool IsGiven(string name) => marking.All(name).Any(value => value is not false);

        foreach (var given in Alternatives.Select(names => names.Where(IsGiven).ToList()).Where(given => given.Count > 1))
        {
            return (given[1], $"{given[0]} and {given[1]} contradict each other. Keep one.");
        }

        foreach (var name in new[] { "Fixed", "Start", "Arguments", "FixedByGroup", "StartByGroup" })
        {
            if (marking.All(name).OfType<double>().Any(value => double.IsInfinity(value) || (double.IsNaN(value) && !ByGroup.Contains(name))))
            {
                return (name, $"{name} must be finite. To free a parameter, set Free = true.");
            }
        }

        foreach (var name in Alternatives[1])
        {
            if (marking.All(name).OfType<string>().FirstOrDefault(label => !Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsValidIdentifier(label)) is { } label)
            {
                return (name, $"The label '{label}' is not an identifier. Use letters, digits and underscores, or null for no label.");
            }
        }

        foreach (var name in ByGroup.Where(name => marking.All(name).Count > 1))
        {
            if (groups > 1 && marking.All(name).Count != groups)
            {
                return (name, $"{name} has {marking.All(name).Count} entries, but an earlier setting has {groups}. Give each one entry for each group.");
            }

            groups = marking.All(name).Count;
        }

        return ByGroup.FirstOrDefault(name => marking.All(name).Count == 1) is { } single
                ? (single, $"{single} needs one entry for each group. For one value in all groups, use {single.Replace("ByGroup", "")}.")
            : IsGiven("Arguments") && !IsGiven("Formula") ? ("Arguments", "Arguments are passed to a formula. Set Formula too, or remove them.")
            : IsGiven("Start") && (IsGiven("Fixed") || IsGiven("Formula")) ? ("Start", "Only a free parameter has a starting value. Remove Start.")
            : null;
    }

    /// <summary>The method's leading parameters are named parameters of the model, and its last ones take <c>Arguments</c>.</summary>
    private Expr? Formula(Marking marking, string name)
    {
        var place = marking.PlaceOf("Formula");
        var constants = marking.All("Arguments").OfType<double>().ToList();
        var candidates = scope.Methods.Where(method => method.Name == name).ToList();
        var method = candidates.LastOrDefault();
        var leading = method?.Parameters.Length - constants.Count;

        bool Accepts(IParameterSymbol parameter) => parameter.RefKind == RefKind.None && parameter.Type.SpecialType switch
        {
            SpecialType.System_Double => true,
            SpecialType.System_Int32 => parameter.Ordinal >= leading && constants[parameter.Ordinal - leading.Value] % 1 == 0,
            _ => false,
        };

        var fault = method switch
        {
            null => $"'{scope.Type.Name}' has no such method. {Names.Suggest(scope.Methods.Select(other => other.Name), name, "Declare it as a static method that returns a double.")}",
            _ when candidates.Count(other => SymbolEqualityComparer.Default.Equals(other.ContainingType, method.ContainingType)) > 1 => "it is overloaded. Give it a name of its own.",
            not { IsStatic: true, IsGenericMethod: false, ReturnType.SpecialType: SpecialType.System_Double } => "it must be static, not generic, and return a double.",
            _ when leading < 0 => "Arguments has more entries than the method has parameters.",
            _ when !method.Parameters.All(Accepts) => "its parameters must be doubles, or ints that take whole numbers from Arguments.",
            _ => null,
        };
        if (fault is not null)
        {
            scope.Problems.Report(Rules.BadMethod, place, name, "a formula", fault);
            return null;
        }

        var arguments = new List<Expr>();
        foreach (var parameter in method!.Parameters.Take(leading!.Value))
        {
            if (Names.Match(namedParameters, parameter.Name) is not { } match)
            {
                var advice = $"Declare it with [NamedParameter(\"{parameter.Name}\", Start = …)] on the class, or pass its value in Arguments.";
                scope.Problems.Report(Rules.UnknownParameter, parameter.Locations.FirstOrDefault(), parameter.Name, "a named parameter", Names.Suggest(namedParameters, parameter.Name, advice));
                return null;
            }

            arguments.Add(new Symbol(match));
        }

        return new ExpressionReader(scope).Value(method.OriginalDefinition, [.. arguments, .. constants.Select(value => new Number(value))], place);
    }
}
