using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SemFunctional.Generator.Diagnostics;

namespace SemFunctional.Generator.Reading;

/// <summary>Finds a forgotten [SemModel]. Without it, a type derived from a model would inherit <c>Fit</c> and fit its base.</summary>
internal static class UnmarkedTypes
{
    /// <summary>A cheap test, since it sees every node of every edit.</summary>
    public static bool MayStateParameters(SyntaxNode node, CancellationToken _) => node is TypeDeclarationSyntax type && type.AttributeLists
        .Concat(type.Members.Where(member => member is PropertyDeclarationSyntax or FieldDeclarationSyntax or MethodDeclarationSyntax).SelectMany(member => member.AttributeLists))
        .Concat(type.ParameterList?.Parameters.SelectMany(parameter => parameter.AttributeLists) ?? [])
        .SelectMany(list => list.Attributes)
        .Any(attribute => IsStatement(attribute.Name.GetLastToken().ValueText.Replace("Attribute", "")));

    public static ValueList<Problem> Check(GeneratorSyntaxContext context, CancellationToken cancellationToken)
    {
        if (context.SemanticModel.GetDeclaredSymbol(context.Node, cancellationToken) is not INamedTypeSymbol type || IsModel(type))
        {
            return new([]);
        }

        // A plain base class may state parameters for the models that derive from it.
        var problems = new ProblemList(type.Locations[0]);
        var scope = new Scope(type, context.SemanticModel.Compilation, problems);
        var own = scope.Levels.Skip(scope.Levels.Count - 1).SelectMany(level => level.Members).ToList();
        var markings = type.GetMembers().Append(type).SelectMany(Marking.On).Concat(own.SelectMany(member => member.Markings));
        if (own.Any(member => member is { IsLatent: true, PartialDeclaration: not null })
            || (scope.Levels.Any(level => IsModel(level.Type)) && markings.Any(marking => IsStatement(marking.Kind))))
        {
            problems.Report(Rules.NotMarked, null, type.Name);
        }

        return problems.ToValueList();
    }

    private static bool IsModel(INamedTypeSymbol type) => Marking.On(type).Any(marking => marking.Kind == "SemModel");

    private static bool IsStatement(string kind) => RelationReader.StatesParameters(kind) || kind is "Constraint" or "Defined" or GrowthReader.Kind;
}
