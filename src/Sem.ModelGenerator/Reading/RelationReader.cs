using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>Reads the attributes that state parameters. [Loading] restates one of [Factor], any attribute one of [GrowthCurve], and a derived model one of its base.</summary>
internal sealed class RelationReader
{
    private static readonly Dictionary<string, Operator> Operators = new()
    {
        ["Factor"] = Operator.Loading,
        ["Loading"] = Operator.Loading,
        ["RegressOn"] = Operator.Regression,
        ["CovariesWith"] = Operator.Covariance,
        ["Variance"] = Operator.Covariance,
        ["Intercept"] = Operator.Intercept,
        ["Threshold"] = Operator.Threshold,
        ["ScaleFactor"] = Operator.Scale,
        ["NamedParameter"] = Operator.Named,
    };

    private readonly Scope scope;
    private readonly ModifierReader modifiers;
    private readonly Dictionary<(Operator, string, string), Statement> statements = [];
    private int level;

    public RelationReader(Scope scope)
    {
        this.scope = scope;
        var named = scope.Levels.SelectMany(level => Marking.On(level.Type)).Where(marking => marking is { Kind: "NamedParameter", IsWellFormed: true });
        modifiers = new(scope, [.. named.SelectMany(marking => marking.Positional).Select(argument => argument.Value).OfType<string>().Where(SyntaxFacts.IsValidIdentifier)]);

        foreach (var (type, members) in scope.Levels)
        {
            var curves = Marking.On(type).Where(marking => marking.Kind == GrowthReader.Kind);
            foreach (var (relation, place) in curves.SelectMany(marking => GrowthReader.Read(scope, marking)))
            {
                Add(relation, GrowthReader.Kind, place);
            }

            var markings = members
                .SelectMany(member => member.Markings.Select(marking => (Owner: (Member?)member, Marking: marking)))
                .Concat(Marking.On(type).Select(marking => (Owner: (Member?)null, Marking: marking)))
                .Where(use => StatesParameters(use.Marking.Kind))
                .OrderBy(use => use.Marking.Kind == "Loading");
            foreach (var (owner, marking) in markings)
            {
                Read(owner, marking);
            }

            level++;
        }
    }

    /// <summary>By kind, and loadings by factor; otherwise as written.</summary>
    public IEnumerable<Relation> Relations => statements.Values
        .OrderBy(statement => statement.Relation.Operator)
        .ThenBy(statement => statement.Relation.Operator == Operator.Loading ? scope.Members.IndexOf(scope[statement.Relation.Lhs]) : 0)
        .ThenBy(statement => statement.Order)
        .Select(statement => statement.Relation);

    public static bool StatesParameters(string attribute) => Operators.ContainsKey(attribute);

    public Location? PlaceOf(Relation relation) => statements.TryGetValue(relation.Key, out var statement) ? statement.Place : null;

    private void Read(Member? owner, Marking marking)
    {
        if (!marking.IsWellFormed)
        {
            scope.Problems.IsIncomplete = true;
        }
        else if (marking.Kind == "NamedParameter")
        {
            ReadNamed(marking);
        }
        else if (Subject(owner, marking) is { } subject)
        {
            var (kind, settings) = (Operators[marking.Kind], modifiers.Read(marking));
            foreach (var (rhs, place) in RightSides(subject, marking))
            {
                Add(new(subject.Name, kind, rhs, settings), marking.Kind, place);
            }
        }
    }

    private void ReadNamed(Marking marking)
    {
        var (value, place) = marking.Positional.FirstOrDefault();
        if (value is not string name || !SyntaxFacts.IsValidIdentifier(name))
        {
            scope.Problems.Report(Rules.BadSetting, place, "A parameter's name must be an identifier, so that a formula's method can take it.");
            return;
        }

        var settings = modifiers.Read(marking);
        if (settings.Any(setting => setting is { Start: null, Fixed: null }))
        {
            scope.Problems.Report(Rules.BadSetting, marking.Place, $"The data cannot suggest a starting value for '{name}'. Set Start.");
        }

        Add(new(name, Operator.Named, "", settings), marking.Kind, place);
    }

    /// <summary>The variable that an attribute speaks of: its member, or on a class the one that <c>Of</c> names.</summary>
    private Member? Subject(Member? owner, Marking marking)
    {
        var named = marking.Named("Of") as string;
        if ((owner is null) == (named is null))
        {
            var advice = owner is null ? "on a class needs Of = nameof(…), to say which variable it speaks of." : "on a member speaks of that member. Remove Of.";
            scope.Problems.Report(Rules.Misplaced, marking.PlaceOf("Of"), marking.Kind, advice);
            return null;
        }

        var subject = scope.FindVariable(named ?? owner!.Name, owner?.Place ?? marking.PlaceOf("Of"));
        var fault = (marking.Kind, subject) switch
        {
            ("Factor" or "Loading", { IsLatent: false }) => $"belongs on a latent variable. Declare one as 'public static partial Latent Name {{ get; }}', and list '{subject.Name}' among its indicators.",
            ("Threshold" or "ScaleFactor", { IsOrdinal: false }) => $"belongs on an ordinal item. Mark '{subject.Name}' [Ordinal].",
            _ => null,
        };
        if (fault is not null)
        {
            scope.Problems.Report(Rules.Misplaced, marking.Place, marking.Kind, fault);
            return null;
        }

        return subject;
    }

    private IEnumerable<(string Rhs, Location? Place)> RightSides(Member subject, Marking marking)
    {
        switch (marking.Kind, marking.Positional.FirstOrDefault().Value)
        {
            case ("Variance" or "ScaleFactor", _):
                return [(subject.Name, marking.Place)];
            case ("Intercept", _):
                return [("", marking.Place)];
            case ("Threshold", int number and > 0):
                return [($"t{number}", marking.Place)];
            case ("Threshold", _):
                scope.Problems.Report(Rules.BadSetting, marking.Place, "Thresholds are numbered from 1.");
                return [];
            case ("RegressOn" or "CovariesWith", _) when marking.Positional.Count == 0:
                scope.Problems.Report(Rules.BadSetting, marking.Place, $"[{marking.Kind}] names no variable. List at least one with nameof().");
                return [];
            default:
                return marking.Positional
                    .Where(argument => IsOther(subject, scope.FindVariable(argument.Value as string, argument.Place, marking.Kind == "RegressOn"), marking.Kind, argument.Place))
                    .Select(argument => ((string)argument.Value!, argument.Place));
        }
    }

    private bool IsOther(Member subject, Member? other, string kind, Location? place)
    {
        if (other == subject)
        {
            scope.Problems.Report(Rules.SelfReference, place, subject.Name, kind switch
            {
                "RegressOn" => "be regressed on itself. Remove it from the list.",
                "CovariesWith" => "covary with itself. Use [Variance].",
                _ => "be its own indicator. Remove it from the list.",
            });
        }

        return other is not null && other != subject;
    }

    private void Add(Relation relation, string kind, Location? place)
    {
        statements.TryGetValue(relation.Key, out var earlier);
        var restates = earlier?.Relation.Operator == relation.Operator && (earlier.Level < level || (earlier.Kind, kind) is ("Factor", "Loading") or (GrowthReader.Kind, not GrowthReader.Kind));
        if (earlier is null || restates)
        {
            statements[relation.Key] = new(relation, kind, level, earlier?.Order ?? statements.Count, place);
        }
        else
        {
            scope.Problems.Report(Rules.Repeated, place, earlier.Relation.Describe());
        }
    }

    private sealed record Statement(Relation Relation, string Kind, int Level, int Order, Location? Place);
}
