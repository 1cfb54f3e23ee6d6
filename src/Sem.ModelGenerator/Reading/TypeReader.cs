using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>Finds where a model's code goes, and whether it can go there.</summary>
internal static class TypeReader
{
    private static readonly string[] GeneratedMembers = ["Model", "Fit", "FitAsync", "ToData", "Estimates", "CompiledSemModel"];

    /// <summary>Null where the type cannot be reopened.</summary>
    public static ModelType? Read(Scope scope)
    {
        var type = scope.Type;
        var nesting = new List<INamedTypeSymbol>();
        for (var level = type; level is not null; level = level.ContainingType)
        {
            nesting.Insert(0, level);
        }

        if (nesting.Count(level => CanReopen(level, scope)) < nesting.Count)
        {
            return null;
        }

        var space = type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString();
        var declarations = nesting.Select(level => $"partial {Keyword(level)} {Literal.Identifier(level.Name)}").ToValueList();
        var rowType = RowType(scope, scope.Levels.Count);
        var hidden = scope.Levels
            .Select((level, index) => Marking.On(level.Type).Any(marking => marking.Kind == "SemModel") ? RowType(scope, index + 1) : rowType)
            .Where(other => other != rowType)
            .Distinct();

        return new(FileName(type, space, declarations), space, declarations, Latents(scope).ToValueList(), rowType, hidden.ToValueList(), HasRoom(scope), ScoresName.Choose(scope));
    }

    private static bool CanReopen(INamedTypeSymbol level, Scope scope)
    {
        var obstacle = level switch
        {
            { Arity: > 0 } => "generic",
            { IsFileLocal: true } => "file-local",
            _ when !SymbolEqualityComparer.Default.Equals(level, scope.Type) => null,
            { IsStatic: true } => "static",
            { IsRefLikeType: true } => "a ref struct",
            { TypeKind: not (TypeKind.Class or TypeKind.Struct) } => "not a class or struct",
            _ => null,
        };
        if (obstacle is not null)
        {
            scope.Problems.Report(Rules.UnsupportedType, level.Locations.FirstOrDefault(), level.Name, obstacle);
            return false;
        }

        var closed = level.DeclaringSyntaxReferences
            .Select(reference => reference.GetSyntax())
            .OfType<TypeDeclarationSyntax>()
            .FirstOrDefault(declaration => !declaration.Modifiers.Any(SyntaxKind.PartialKeyword));
        if (closed is not null)
        {
            scope.Problems.Report(Rules.NotPartial, closed.Identifier.GetLocation(), level.Name);
        }

        return closed is null && level.Name.Length > 0;
    }

    private static string Keyword(INamedTypeSymbol type) => (type.IsRecord, type.TypeKind) switch
    {
        (true, TypeKind.Struct) => "record struct",
        (true, _) => "record",
        (_, TypeKind.Struct) => "struct",
        (_, TypeKind.Interface) => "interface",
        _ => "class",
    };

    /// <summary>Among the first levels of the hierarchy, the last that adds a column.</summary>
    private static string RowType(Scope scope, int levels)
    {
        var owner = scope.Levels.Take(levels).LastOrDefault(level => level.Members.Any(member => member.IsColumn)).Type;
        return (owner ?? scope.Levels[levels - 1].Type).ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
    }

    private static IEnumerable<LatentProperty> Latents(Scope scope)
    {
        foreach (var member in scope.Levels[scope.Levels.Count - 1].Members.Where(member => member.IsLatent))
        {
            if (member.PartialDeclaration is { } declaration)
            {
                yield return new(string.Join(" ", declaration.Modifiers.Select(modifier => modifier.Text)), member.Name);
            }
            else
            {
                scope.Problems.Report(Rules.BadLatent, member.Place, member.Name);
            }
        }
    }

    private static bool HasRoom(Scope scope)
    {
        // A method overloads ours, and an inherited member is hidden by ours; only a hidden column could no longer be read.
        var clashes = scope.Type.GetMembers()
            .Where(member => member is not IMethodSymbol { Name: "Fit" or "FitAsync" or "ToData" })
            .Concat(scope.Members.Where(member => member.IsColumn).Select(member => member.Symbol))
            .Append(scope.Type)
            .Where(symbol => GeneratedMembers.Contains(symbol.Name))
            .ToList();
        clashes.ForEach(symbol => scope.Problems.Report(Rules.ReservedName, symbol.Locations.FirstOrDefault(), symbol.Name));
        return clashes.Count == 0;
    }

    /// <summary>File names ignore case and type names do not, so a hash (FNV-1a) keeps them apart.</summary>
    private static string FileName(INamedTypeSymbol type, string? space, IEnumerable<string> declarations)
    {
        var hash = string.Join(".", declarations.Prepend(space)).Aggregate(2166136261, (sum, letter) => unchecked((sum ^ letter) * 16777619));
        return $"{type.Name}.{hash:x8}.g.cs";
    }
}
