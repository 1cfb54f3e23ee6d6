using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Reading;

/// <summary>Reads the order that [GroupBy] states, or suggests one.</summary>
internal static class GroupOrderReader
{
    /// <summary>The groups as C# expressions; none where no valid order is stated.</summary>
    public static List<string> Read(Scope scope, IEnumerable<Relation> relations)
    {
        if (scope.Members.Find(candidate => candidate.Find("GroupBy") is not null) is not { IsColumn: true } member || member.Find("GroupBy") is not { IsWellFormed: true } marking)
        {
            return [];
        }

        var stated = marking.Data.NamedArguments.FirstOrDefault(argument => argument.Key == "Order").Value;
        if (stated.Kind != TypedConstantKind.Array || stated.IsNull)
        {
            scope.Problems.Report(Rules.UnorderedGroups, marking.Place, Example(member));
            return [];
        }

        var values = stated.Values.Select(value => Expression(member, value)).ToList();
        var lists = relations.Select(relation => relation.Modifiers.Count).Where(count => count > 1).DefaultIfEmpty(values.Count).First();
        var fault = values.Count == 0 ? "Order lists no group. List every group, or remove it."
            : values.Contains(null) ? $"Order must list values of '{member.Name}', whose type is '{member.ValueType.ToDisplayString()}', as in [{Example(member)}]."
            : values.Distinct().Count() < values.Count ? "Order lists a group twice. Remove one."
            : lists != values.Count ? $"Order lists {values.Count} groups, but a setting by group has {lists} values."
            : null;
        if (fault is not null)
        {
            scope.Problems.Report(Rules.BadSetting, marking.PlaceOf("Order"), fault);
            return [];
        }

        return values!;
    }

    /// <summary>Null where the constant is no value of the member.</summary>
    private static string? Expression(Member member, TypedConstant constant) => constant switch
    {
        { Kind: not (TypedConstantKind.Primitive or TypedConstantKind.Enum) } or { Value: null } => null,
        { Kind: TypedConstantKind.Primitive, Value: not (string or char or bool) } when member.IsNumber =>
            Convert.ToDouble(constant.Value, CultureInfo.InvariantCulture) is var number && Literal.IsFinite(number) ? Literal.Of(number) : null,
        _ when !SymbolEqualityComparer.Default.Equals(constant.Type, member.ValueType) => null,
        { Kind: TypedConstantKind.Enum } =>
            $"({constant.Type!.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat)})({Convert.ToString(constant.Value, CultureInfo.InvariantCulture)})",
        _ => SymbolDisplay.FormatPrimitive(constant.Value, quoteStrings: true, useHexadecimalNumbers: false),
    };

    private static string Example(Member member) => member.Kind switch
    {
        ColumnKind.Text => "\"first\", \"second\"",
        ColumnKind.Truth => "false, true",
        ColumnKind.Number => "1, 2",
        _ when member.ValueType.TypeKind == TypeKind.Enum =>
            string.Join(", ", member.ValueType.GetMembers().OfType<IFieldSymbol>().Where(field => field.IsConst).Select(field => $"{member.ValueType.Name}.{field.Name}")),
        _ => "'a', 'b'",
    };
}
