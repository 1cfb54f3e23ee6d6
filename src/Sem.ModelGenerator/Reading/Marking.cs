using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SemFunctional.Generator.Reading;

/// <summary>One use of one of our attributes.</summary>
/// <param name="Kind">Its name without the suffix.</param>
/// <param name="Data">Its arguments, which may be missing or in error while the user types.</param>
internal sealed record Marking(string Kind, AttributeData Data)
{
    public Location? Place => Syntax?.GetLocation();

    public bool IsWellFormed =>
        Data.AttributeConstructor is { } constructor
        && Data.ConstructorArguments.Length == constructor.Parameters.Length
        && Data.ConstructorArguments.Concat(Data.NamedArguments.Select(argument => argument.Value)).SelectMany(Flatten).All(value => value.Kind != TypedConstantKind.Error);

    /// <summary>The constructor's arguments, with arrays spread out.</summary>
    public List<(object? Value, Location? Place)> Positional
    {
        get
        {
            var values = Data.ConstructorArguments.SelectMany(Flatten).ToList();
            var written = Arguments.Where(argument => argument.NameEquals is null).SelectMany(argument => Elements(argument.Expression)).ToList();
            return [.. values.Select((value, index) => (value.Value, written.Count == values.Count ? written[index].GetLocation() : Place))];
        }
    }

    private AttributeSyntax? Syntax => Data.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;

    private IEnumerable<AttributeArgumentSyntax> Arguments => Syntax?.ArgumentList?.Arguments ?? [];

    public static IEnumerable<Marking> On(ISymbol symbol) =>
        from data in symbol.GetAttributes()
        where data.AttributeClass is { } type && IsOurs(type) && type.Name.EndsWith("Attribute", StringComparison.Ordinal)
        select new Marking(data.AttributeClass!.Name.Substring(0, data.AttributeClass.Name.Length - "Attribute".Length), data);

    public static bool IsOurs(ITypeSymbol type) => type.ContainingNamespace is { Name: "SemFunctional", ContainingNamespace.IsGlobalNamespace: true };

    /// <summary>A named argument's value, or the elements of its array. Empty where it is not given.</summary>
    public List<object?> All(string name) =>
        [.. Data.NamedArguments.Where(argument => argument.Key == name && !argument.Value.IsNull).SelectMany(argument => Flatten(argument.Value)).Select(value => value.Value)];

    public object? Named(string name) => All(name).FirstOrDefault();

    public Location? PlaceOf(string name) => Arguments.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name)?.GetLocation() ?? Place;

    private static IEnumerable<TypedConstant> Flatten(TypedConstant value) =>
        value.Kind != TypedConstantKind.Array ? [value] : value.IsNull ? [] : value.Values.AsEnumerable();

    private static IEnumerable<SyntaxNode> Elements(ExpressionSyntax expression) => expression switch
    {
        CollectionExpressionSyntax collection => collection.Elements,
        ImplicitArrayCreationExpressionSyntax array => array.Initializer.Expressions,
        ArrayCreationExpressionSyntax { Initializer: { } initializer } => initializer.Expressions,
        _ => [expression],
    };
}
