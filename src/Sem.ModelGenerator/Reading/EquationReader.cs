using Microsoft.CodeAnalysis;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>Reads the methods marked [Constraint] and [Defined], whose parameters are labels, named parameters and definitions.</summary>
internal sealed class EquationReader
{
    private readonly Scope scope;
    private readonly List<Relation> relations;
    private readonly List<string> names;
    private readonly Dictionary<string, Location?> places = [];

    public EquationReader(Scope scope, IEnumerable<Relation> stated)
    {
        (this.scope, relations) = (scope, [.. stated]);
        var defined = Marked("Defined", SpecialType.System_Double);
        var named = relations.Where(relation => relation is { Operator: Operator.Named, Modifiers.Count: 1 } || (relation.Operator == Operator.Named && !relation.Labels.Any()));
        names = [.. relations.SelectMany(relation => relation.Labels), .. named.Select(relation => relation.Lhs)];
        defined.RemoveAll(method => !Claim(method));

        var expressions = new ExpressionReader(scope);
        foreach (var method in defined)
        {
            if (Arguments(method) is { } arguments && expressions.Value(method.OriginalDefinition, arguments, places[method.Name]) is { } value)
            {
                Definitions.Add(new(new Symbol(method.Name), value));
            }
        }

        foreach (var method in Marked("Constraint", SpecialType.System_Boolean))
        {
            if (Arguments(method) is { } arguments && expressions.Equality(method.OriginalDefinition, arguments) is { } equation)
            {
                Constraints.Add(equation);
                if (equation is { Left: Number, Right: Number })
                {
                    scope.Problems.Report(Rules.BadMethod, method.Locations.FirstOrDefault(), method.Name, "a constraint", "it depends on no parameter. Let it take labels as its parameters.");
                }
            }
        }

        CheckCycles();
    }

    public List<Equation> Constraints { get; } = [];

    public List<Equation> Definitions { get; } = [];

    /// <summary>The stated relations. A named parameter whose name serves as a label carries that label.</summary>
    public IEnumerable<Relation> Relations
    {
        get
        {
            var used = new HashSet<string>(Constraints.Concat(Definitions)
                .SelectMany(equation => equation.Left.Names.Concat(equation.Right.Names))
                .Concat(relations.SelectMany(relation => relation.Labels)));
            return relations.Select(relation => relation.Operator == Operator.Named && used.Contains(relation.Lhs) && !relation.Labels.Any()
                ? relation with { Modifiers = relation.Modifiers.Select(modifier => modifier with { Label = relation.Lhs }).ToValueList() }
                : relation);
        }
    }

    public Location? PlaceOf(string definition) => places[definition];

    private List<IMethodSymbol> Marked(string kind, SpecialType returns)
    {
        var methods = scope.Methods.Where(method => Marking.On(method).Any(marking => marking.Kind == kind)).ToLookup(method =>
            method is { IsStatic: true, IsGenericMethod: false, CanBeReferencedByName: true }
            && method.ReturnType.SpecialType == returns
            && method.Parameters.All(parameter => parameter is { RefKind: RefKind.None, Type.SpecialType: SpecialType.System_Double }));

        var (role, result) = returns == SpecialType.System_Double ? ("a defined parameter", "double") : ("a constraint", "bool");
        foreach (var method in methods[false])
        {
            scope.Problems.Report(Rules.BadMethod, method.Locations.FirstOrDefault(), method.Name, role, $"it must be static, take only doubles and return a {result}.");
        }

        return [.. methods[true]];
    }

    private bool Claim(IMethodSymbol definition)
    {
        if (names.Contains(definition.Name))
        {
            scope.Problems.Report(Rules.NameClash, definition.Locations.FirstOrDefault(), definition.Name, "a label or another parameter");
            return false;
        }

        names.Add(definition.Name);
        places[definition.Name] = definition.Locations.FirstOrDefault();
        return true;
    }

    private List<Expr>? Arguments(IMethodSymbol method)
    {
        var arguments = new List<Expr>();
        foreach (var parameter in method.Parameters)
        {
            if (Names.Match(names, parameter.Name) is not { } name)
            {
                var advice = Names.Suggest(names, parameter.Name, $"Set Label = \"{parameter.Name}\" on the parameter that it stands for.");
                scope.Problems.Report(Rules.UnknownParameter, parameter.Locations.FirstOrDefault(), parameter.Name, "a label, a named parameter or a defined one", advice);
                return null;
            }

            var ownLabel = relations.Find(relation => relation.Operator == Operator.Named && relation.Lhs == name)?.Labels.FirstOrDefault();
            arguments.Add(new Symbol(relations.Exists(relation => relation.Labels.Contains(name)) ? name : ownLabel ?? name));
        }

        return arguments;
    }

    private void CheckCycles()
    {
        var reads = Definitions.ToDictionary(definition => definition.Left.Names.First(), definition => definition.Right.Names.Distinct().ToList());
        foreach (var name in reads.Keys)
        {
            var reached = new List<string>(reads[name]);
            for (var next = 0; next < reached.Count; next++)
            {
                reached.AddRange(reads.TryGetValue(reached[next], out var further) ? [.. further.Except(reached)] : new List<string>());
            }

            if (reached.Contains(name))
            {
                scope.Problems.Report(Rules.SelfReference, places[name], name, "be defined in terms of itself. Write it in terms of labels.");
            }
        }
    }
}
