using Microsoft.CodeAnalysis;
using SemFunctional.Generator.Diagnostics;

namespace SemFunctional.Generator.Reading;

/// <summary>Names the generated scores. Release 1.0.0 had none, so they give way to any name of the user's that they would hide.</summary>
internal static class ScoresName
{
    private const string Method = "CreateScorer";

    private static readonly string[] Candidates = ["Scores", "FactorScores"];

    /// <summary>Names that a record struct has of its own, so that no factor can be its property.</summary>
    private static readonly string[] Reserved = ["Equals", "GetHashCode", "ToString", "GetType", "PrintMembers", "Clone", "MemberwiseClone", "ReferenceEquals", "CompiledAccess"];

    /// <summary>Null where there are no factors, or no room.</summary>
    public static string? Choose(Scope scope)
    {
        var factors = scope.Members.Where(member => member.IsLatent).Select(member => member.Name).ToList();
        if (factors.Count == 0)
        {
            return null;
        }

        var name = Candidates.FirstOrDefault(candidate => !IsTaken(scope, candidate));
        var obstacle = name is null ? "FactorScores" : IsTaken(scope, Method) ? Method : factors.Find(Reserved.Contains);
        if (obstacle is not null)
        {
            scope.Problems.Report(Rules.ScoresRenamed, null, obstacle, scope.Type.Name, "gets no typed scores. Rename yours to have them.");
            return null;
        }

        if (name != "Scores")
        {
            scope.Problems.Report(Rules.ScoresRenamed, null, "Scores", scope.Type.Name, $"calls its typed scores '{name}'.");
        }

        return name;
    }

    /// <summary>Whether the name means something inside any part of the type, other than what a base model was generated.</summary>
    private static bool IsTaken(Scope scope, string name) => scope.Type.DeclaringSyntaxReferences.Any(part =>
        scope.Type.GetMembers(name)
            .Concat(scope.Compilation.GetSemanticModel(part.SyntaxTree).LookupSymbols(part.Span.End - 1, name: name))
            .Concat(scope.Members.Select(member => member.Symbol).Where(symbol => symbol.Name == name))
            .Any(symbol => !IsGenerated(symbol)));

    private static bool IsGenerated(ISymbol symbol) => symbol switch
    {
        INamedTypeSymbol { ContainingType: { } owner } type => owner.GetMembers(Method).OfType<IMethodSymbol>().Any(method =>
            IsGenerated(method) && SymbolEqualityComparer.Default.Equals(((INamedTypeSymbol)method.ReturnType).TypeArguments[1], type)),
        IMethodSymbol { ReturnType: INamedTypeSymbol { Name: "RowScorer", Arity: 2 } result } method => Marking.IsOurs(result) && method.DeclaringSyntaxReferences.IsEmpty,
        _ => false,
    };
}
