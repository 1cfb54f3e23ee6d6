using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Emitting;

/// <summary>Writes the typed results: a class for each variable, with a property for each parameter that concerns it.</summary>
internal static class EstimatesEmitter
{
    private const string Estimate = "global::SemFunctional.ParameterEstimate";

    public static void Write(CodeWriter code, ModelDescription model, List<Relation> parameters)
    {
        var names = model.Variables.ToDictionary(variable => variable.Member, variable => Literal.Of(variable.Name));
        var scalars = model.Stated(Operator.Named).Select(named => (Name: named.Lhs, Lookup: "Named", Summary: "A named parameter."))
            .Concat(model.Definitions.Select(definition => (Name: definition.Left.ToText(), Lookup: "Defined", Summary: $"Defined as <c>{definition.Right.ToText()}</c>.")))
            .ToList();

        // Clashes have been reported; the first claim to a name keeps it.
        var taken = new HashSet<string> { "Estimates" };
        var variables = model.Variables.Where(variable => taken.Add(Names.Capitalize(variable.Member))).ToList();
        scalars.RemoveAll(scalar => !taken.Add(Names.Capitalize(scalar.Name)));
        var classes = variables.ToDictionary(variable => variable, variable => Unused(Names.Capitalize(variable.Member) + "Parameters", taken));

        var byVariable = parameters
            .SelectMany(relation => (relation.IsPath ? [relation.Target] : relation.Variables.Distinct()).Select(member => (Member: member, Relation: relation)))
            .ToLookup(use => use.Member, use => use.Relation);

        code.Member("The model's parameters in one group, by the variable that each concerns.");
        WriteClass(code, "Estimates", () =>
        {
            foreach (var variable in variables)
            {
                code.Member($"The paths into '{variable.Member}', and its variance, covariances and intercept.");
                code.Line($"public {classes[variable]} {Names.Capitalize(variable.Member)} => new(table);");
            }

            foreach (var (name, lookup, summary) in scalars)
            {
                code.Member(summary);
                code.Line($"public {Estimate} {Names.Capitalize(name)} => table.{lookup}({Literal.Of(name)});");
            }

            foreach (var variable in variables)
            {
                code.Member($"The parameters that concern '{variable.Member}'.");
                WriteClass(code, classes[variable], () => WriteParameters(code, variable, byVariable[variable.Member], names));
            }
        });
    }

    private static void WriteClass(CodeWriter code, string name, Action members) => code.Block($"public sealed class {name}", () =>
    {
        code.Line($"private readonly {CodeWriter.Services}EstimateTable table;");
        code.Member();
        code.Line($"internal {name}({CodeWriter.Services}EstimateTable table) => this.table = table;");
        members();
    });

    private static void WriteParameters(CodeWriter code, Variable variable, IEnumerable<Relation> parameters, Dictionary<string, string> names)
    {
        var self = names[variable.Member];
        var taken = new HashSet<string>();
        foreach (var relation in parameters.Where(relation => relation.Operator is not (Operator.Threshold or Operator.Scale)))
        {
            var other = relation.Variables.FirstOrDefault(member => member != variable.Member);
            var (property, lookup, remark) = relation switch
            {
                { IsPath: true } => ("On" + Names.Capitalize(other), $"Path({self}, {names[other]})", ""),
                { IsVariance: true } => ("Variance", $"Covariance({self}, {self})", " Where paths lead to it, this is the residual variance."),
                { Operator: Operator.Covariance } => ("With" + Names.Capitalize(other), $"Covariance({self}, {names[other]})", ""),
                _ => ("Intercept", $"Intercept({self})", " Only a fit with means has one."),
            };
            if (taken.Add(property))
            {
                code.Member($"{Names.Capitalize(relation.Describe())}.{remark}");
                code.Line($"public {Estimate} {property} => table.{lookup};");
            }
        }

        if (variable.IsOrdinal)
        {
            code.Member("The thresholds between the item's categories, from the lowest.");
            code.Line($"public global::System.Collections.Generic.IReadOnlyList<{Estimate}> Thresholds => table.Thresholds({self});");
            code.Member("The item's scale factor.");
            code.Line($"public {Estimate} ScaleFactor => table.ScaleFactor({self});");
        }
    }

    private static string Unused(string name, HashSet<string> taken) => taken.Add(name) ? name : Unused(name + "_", taken);
}
