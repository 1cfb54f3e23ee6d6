using SemFunctional.Generator.Model;

namespace SemFunctional.Generator.Analysis;

/// <summary>An entry of A, S or M in v = M + Av + e, Cov(e) = S. It is a slot that the caller fills, or else a constant.</summary>
internal sealed record Cell(int Target, int Source, int? Slot, double Constant);

/// <summary>The cells of a model that can differ from zero, and the order in which its variables can be solved for.</summary>
internal sealed class PathDiagram
{
    public PathDiagram(ModelDescription model, List<Relation> parameters)
    {
        var number = model.Variables.Select((variable, index) => (variable.Member, index)).ToDictionary(pair => pair.Member, pair => pair.index);
        Size = number.Count;
        Observed = model.Variables.Count(variable => !variable.IsLatent);

        // Options free or derive variances and intercepts, so only paths and covariances are ever built in.
        List<Cell> Cells(Func<Relation, bool> isOfKind, Func<Relation, (int Target, int Source)> place) =>
        [
            .. from relation in parameters.Where(isOfKind)
               let values = relation.Modifiers.Select(modifier => modifier.Fixed).Distinct().ToList()
               let constant = values.Count == 1 && !relation.IsVariance && relation.Operator != Operator.Intercept ? values[0] : null
               where constant != 0
               select new Cell(place(relation).Target, place(relation).Source, constant is null ? SlotCount++ : null, constant ?? 0),
        ];

        Paths = Cells(relation => relation.IsPath, relation => (number[relation.Target], number[relation.Source]));
        Covariances = Cells(
            relation => relation.Operator == Operator.Covariance,
            relation => (Math.Max(number[relation.Lhs], number[relation.Rhs]), Math.Min(number[relation.Lhs], number[relation.Rhs])));
        Intercepts = Cells(relation => relation.Operator == Operator.Intercept, relation => (number[relation.Lhs], number[relation.Lhs]));

        Into = Paths.ToLookup(path => path.Target);
        OutOf = Paths.ToLookup(path => path.Source);
        CovariancesOf = Covariances
            .Concat(Covariances.Where(cell => cell.Target != cell.Source).Select(cell => cell with { Target = cell.Source, Source = cell.Target }))
            .ToLookup(cell => cell.Target);
        InterceptOf = Intercepts.ToDictionary(cell => cell.Target);
        Reach = [.. Enumerable.Range(0, Size).Select(Descendants)];

        // A cause reaches all that its effect does, and more unless the two lie on one loop.
        Blocks =
        [
            .. Enumerable.Range(0, Size)
                .GroupBy(variable => Reach[variable].First(other => Reach[other].Contains(variable)))
                .OrderByDescending(block => Reach[block.Key].Count)
                .Select(block => block.ToArray()),
        ];
    }

    public int Size { get; }

    public int Observed { get; }

    /// <summary>Slots are numbered through the paths, the covariances and the intercepts.</summary>
    public int SlotCount { get; private set; }

    public List<Cell> Paths { get; }

    public List<Cell> Covariances { get; }

    public List<Cell> Intercepts { get; }

    public ILookup<int, Cell> Into { get; }

    public ILookup<int, Cell> OutOf { get; }

    /// <summary>A variable's row of S, on both sides of the diagonal.</summary>
    public ILookup<int, Cell> CovariancesOf { get; }

    public Dictionary<int, Cell> InterceptOf { get; }

    /// <summary>For each variable, itself and those that it affects.</summary>
    public SortedSet<int>[] Reach { get; }

    /// <summary>The strongly connected sets of variables, causes first. One with several members is a feedback loop.</summary>
    public List<int[]> Blocks { get; }

    private SortedSet<int> Descendants(int variable)
    {
        var found = new SortedSet<int> { variable };
        var pending = new Stack<int>(found);
        while (pending.Count > 0)
        {
            foreach (var path in OutOf[pending.Pop()].Where(path => found.Add(path.Target)))
            {
                pending.Push(path.Target);
            }
        }

        return found;
    }
}
