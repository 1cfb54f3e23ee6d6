using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Analysis;

/// <summary>
/// The defaults of lavaan's <c>sem()</c> for one group. The core applies them when it fits; the generator needs them sooner,
/// to know the cells, the typed results and the degrees of freedom. The core refuses a kernel that disagrees with its table.
/// </summary>
internal static class Defaults
{
    /// <summary>Every path, variance, covariance and intercept, and what else is stated, with the values that the defaults fix.</summary>
    public static List<Relation> Complete(ModelDescription model)
    {
        var loadings = model.Stated(Operator.Loading).ToList();
        var byFactor = loadings.ToLookup(loading => loading.Lhs);
        var byIndicator = loadings.ToLookup(loading => loading.Rhs);
        var latent = new HashSet<string>(model.Variables.Where(variable => variable.IsLatent).Select(variable => variable.Member));

        bool IsUnit(Relation relation) => model.StandardizeLatents
            ? relation.IsVariance && latent.Contains(relation.Lhs)
            : relation.Operator == Operator.Loading && byFactor[relation.Lhs].First().Rhs == relation.Rhs;

        bool IsSoleIndicator(string name) => byIndicator[name].Count() == 1 && byFactor[byIndicator[name].First().Lhs].Count() == 1;

        var all = model.Relations.Select(relation => IsUnit(relation) ? FixUnlessSet(relation, 1) : relation).ToList();
        var known = new HashSet<(Operator, string, string)>(all.Select(relation => relation.Key));

        void Add(string lhs, Operator kind, string rhs, double? value = null)
        {
            var relation = new Relation(lhs, kind, rhs, Modifier.None);
            if (known.Add(relation.Key))
            {
                all.Add((value ?? (IsUnit(relation) ? 1 : null)) is { } fixedValue ? FixUnlessSet(relation, fixedValue) : relation);
            }
        }

        foreach (var variable in model.Variables)
        {
            Add(variable.Member, Operator.Covariance, variable.Member, IsSoleIndicator(variable.Member) ? 0 : null);
        }

        foreach (var set in CovaryingSets(model))
        {
            for (var first = 0; first < set.Count; first++)
            {
                set.Skip(first + 1).ToList().ForEach(second => Add(set[first], Operator.Covariance, second));
            }
        }

        foreach (var variable in model.Variables)
        {
            Add(variable.Member, Operator.Intercept, "", variable.IsLatent || variable.IsOrdinal ? 0 : null);
        }

        return all;
    }

    private static Relation FixUnlessSet(Relation relation, double value) => relation with
    {
        Modifiers = relation.Modifiers.Select(modifier => modifier.Free || modifier.IsDetermined ? modifier : modifier with { Fixed = value }).ToValueList(),
    };

    /// <summary>Exogenous factors; outcomes that affect nothing; observed predictors of which nothing else is said.</summary>
    private static List<string>[] CovaryingSets(ModelDescription model)
    {
        HashSet<string> Side(Operator kind, Func<Relation, string> side) => [.. model.Stated(kind).Select(side)];
        List<string> Where(Func<Variable, bool> belongs) => [.. model.Variables.Where(belongs).Select(variable => variable.Member)];

        var factors = Side(Operator.Loading, relation => relation.Lhs);
        var indicators = Side(Operator.Loading, relation => relation.Rhs);
        var outcomes = Side(Operator.Regression, relation => relation.Lhs);
        var predictors = Side(Operator.Regression, relation => relation.Rhs);
        var withMoments = new HashSet<string>(model.Relations.Where(relation => !relation.IsPath).SelectMany(relation => relation.Variables));

        // A latent variable without indicators counts as its own, so that it covaries with nothing.
        indicators.UnionWith(Where(variable => variable.IsLatent && !factors.Contains(variable.Member)));
        bool IsExogenous(Variable variable) => !indicators.Contains(variable.Member) && !outcomes.Contains(variable.Member);

        return
        [
            Where(variable => variable.IsLatent && IsExogenous(variable)),
            Where(variable => outcomes.Contains(variable.Member) && !predictors.Contains(variable.Member) && !indicators.Contains(variable.Member)),
            Where(variable => !variable.IsLatent && IsExogenous(variable) && !withMoments.Contains(variable.Member)),
        ];
    }
}
