using System.Globalization;
using Microsoft.CodeAnalysis;
using SemFunctional.Generator.Diagnostics;
using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Analysis;

/// <summary>Faults of a model as a whole. Each check reports only what is certain; the fit finds the rest.</summary>
internal sealed class ModelChecks(ModelDescription model, ProblemList problems, Func<Relation, Location?> placeOf)
{
    private readonly List<Relation> parameters = Defaults.Complete(model);

    public void CheckLabels()
    {
        var determined = parameters.SelectMany(relation => relation.Modifiers
            .Where(modifier => modifier.Label is not null && (modifier.IsDetermined || relation.Operator == Operator.Named))
            .Select(modifier => (Relation: relation, Modifier: modifier)));

        foreach (var label in determined.GroupBy(use => use.Modifier.Label!))
        {
            var computed = label.FirstOrDefault(use => use.Modifier.Formula is not null);
            var uses = label.Where(use => computed.Relation is not null || use.Modifier.IsDetermined).ToList();
            foreach (var use in uses.Where(use => (use.Modifier.Fixed, use.Modifier.Formula) != (uses[0].Modifier.Fixed, uses[0].Modifier.Formula)).Take(1))
            {
                var cause = computed.Relation is null ? "they are fixed to different values" : "one of them is a formula";
                problems.Report(Rules.ContradictoryLabel, placeOf(use.Relation), label.Key, use.Relation.Describe(), uses[0].Relation.Describe(), cause);
            }
        }
    }

    public void CheckNamedParameters()
    {
        var named = model.Stated(Operator.Named).ToDictionary(relation => relation.Lhs);
        var read = new HashSet<string>(model.Formulas.SelectMany(formula => formula.Names));
        foreach (var unused in named.Values.Where(relation => !read.Contains(relation.Lhs) && !IsTied(relation)))
        {
            problems.Report(Rules.UnusedParameter, placeOf(unused), unused.Lhs);
        }

        Expr Start(string name) => named[name].Modifiers[0].Fixed ?? named[name].Modifiers[0].Start ?? 0;
        foreach (var relation in model.Relations)
        {
            if (relation.Modifiers[0].Formula?.Substitute(Start) is Number start && !Literal.IsFinite(start.Value))
            {
                problems.Report(Rules.BadSetting, placeOf(relation), $"The formula for {relation.Describe()} is not finite at the starting values. Change Start in [NamedParameter].");
            }
        }
    }

    /// <summary>Rescaling a factor changes every parameter that touches it, so any that is pinned away from zero may set its scale.</summary>
    public IEnumerable<string> FactorsWithoutScale()
    {
        bool IsPinned(Relation relation) => relation.Modifiers.Any(modifier => modifier.IsDetermined && modifier.Fixed != 0) || IsTied(relation);

        // A fixed path between two factors pins only the ratio of their scales.
        var anchored = new HashSet<string>(parameters
            .Where(relation => IsPinned(relation) && !JoinsTwoFactors(relation))
            .SelectMany(relation => relation.Variables));
        var links = parameters.Where(relation => IsPinned(relation) && JoinsTwoFactors(relation)).ToList();
        while (links.Find(link => anchored.Contains(link.Lhs) != anchored.Contains(link.Rhs)) is { } link)
        {
            anchored.UnionWith(link.Variables);
        }

        return model.Variables.Where(variable => variable.IsLatent && !anchored.Contains(variable.Member)).Select(variable => variable.Member);
    }

    /// <summary>Counts one group with its means. Unstated thresholds add as many moments as parameters, so neither is counted.</summary>
    public void CheckDegreesOfFreedom(string name)
    {
        var observed = model.Variables.Where(variable => !variable.IsLatent).ToList();
        var ordinal = new HashSet<string>(observed.Where(variable => variable.IsOrdinal).Select(variable => variable.Member));
        var hasMeans = model.Stated(Operator.Intercept).Any();
        var moments = (observed.Count * (observed.Count + 1) / 2) - ordinal.Count
            + (hasMeans ? observed.Count - ordinal.Count : 0)
            + model.Stated(Operator.Threshold).Count();

        var counted = parameters
            .Where(relation => relation.IsVariance ? !ordinal.Contains(relation.Lhs) : hasMeans || relation.Operator != Operator.Intercept)
            .Select(relation => relation.Modifiers[0])
            .ToList();
        var free = counted.Count(modifier => modifier is { Label: null, IsDetermined: false })
            + counted.Where(modifier => modifier.Label is not null).GroupBy(modifier => modifier.Label).Count(tied => !tied.Any(modifier => modifier.IsDetermined))
            - model.Constraints.Count;

        if (free > moments)
        {
            var hasGroups = model.GroupColumn is not null || model.Relations.Any(relation => relation.Modifiers.Count > 1);
            string[] counts = [.. new[] { free, moments, free - moments }.Select(count => count.ToString(CultureInfo.InvariantCulture))];
            problems.Report(hasGroups ? Rules.NegativeInEachGroup : Rules.NegativeDegreesOfFreedom, null, [name, .. counts]);
        }
    }

    private HashSet<string> Latents => field ??= [.. model.Variables.Where(variable => variable.IsLatent).Select(variable => variable.Member)];

    /// <summary>Labels that several parameters share, or that an equation reads.</summary>
    private HashSet<string> BindingLabels => field ??=
    [
        .. model.Relations.SelectMany(relation => relation.Labels.Distinct()).GroupBy(label => label).Where(uses => uses.Count() > 1).Select(uses => uses.Key),
        .. model.Constraints.Count == 0 ? [] : model.Constraints.Concat(model.Definitions).SelectMany(equation => equation.Left.Names.Concat(equation.Right.Names)),
    ];

    private bool IsTied(Relation relation) => relation.Labels.Any(BindingLabels.Contains);

    private bool JoinsTwoFactors(Relation relation) =>
        relation.IsPath && Latents.Contains(relation.Lhs) && Latents.Contains(relation.Rhs) && relation.Modifiers.All(modifier => modifier is { Fixed: not null, Label: null });
}
