using Microsoft.CodeAnalysis;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>A model's type with its bases, and the names that its attributes can refer to.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Member> byName = [];

    public Scope(INamedTypeSymbol type, Compilation compilation, ProblemList problems)
    {
        (Type, Compilation, Problems) = (type, compilation, problems);
        for (var level = type; level is { SpecialType: SpecialType.None, TypeKind: not TypeKind.Error }; level = level.BaseType)
        {
            Levels.Insert(0, (level, [.. Member.DeclaredIn(level, type, compilation)]));
        }

        var declared = Levels.SelectMany(level => level.Members).ToList();
        foreach (var member in declared)
        {
            byName[member.Name] = byName.TryGetValue(member.Name, out var inherited) ? member.Inheriting(inherited) : member;
        }

        Members = [.. declared.Select(member => byName[member.Name]).Distinct()];
    }

    public INamedTypeSymbol Type { get; }

    public Compilation Compilation { get; }

    public ProblemList Problems { get; }

    /// <summary>The bases, then the type itself.</summary>
    public List<(INamedTypeSymbol Type, List<Member> Members)> Levels { get; } = [];

    public List<Member> Members { get; }

    public IEnumerable<IMethodSymbol> Methods => Levels.SelectMany(level => level.Type.GetMembers().OfType<IMethodSymbol>());

    public Member this[string name] => byName[name];

    /// <summary>The variable of this name; null, with the reason reported, where there is none.</summary>
    public Member? FindVariable(string? name, Location? place, bool isPredictor = false)
    {
        if (name is null || !byName.TryGetValue(name, out var member))
        {
            var advice = Names.Suggest(byName.Keys, name ?? "", "Declare it, and name it with nameof().");
            Problems.Report(Rules.UnknownVariable, place, name ?? "null", Type.Name, advice);
            return null;
        }

        if (!member.IsLatent && !(isPredictor && member is { Kind: ColumnKind.Text, IsColumn: true }) && member.Objection is { } objection)
        {
            Problems.Report(Rules.NotNumeric, place, name, objection);
            return null;
        }

        return member;
    }
}
