using SemFunctional.Generator.Analysis;

namespace SemFunctional.Generator.Emitting;

/// <summary>
/// A statement for each entry that is not zero. With E = (I − A)⁻¹, each quantity X solves X = B + AX, causes first:
/// B is I for E, SE′ for the covariances and M for the means. Either routine is null where it would be too long to pay.
/// </summary>
internal sealed class StraightLineKernel
{
    private const int MomentsBudget = 3000;
    private const int JacobianBudget = 12000;

    private readonly PathDiagram diagram;
    private readonly Routine moments;
    private readonly Dictionary<Place, Operand> known = [];
    private readonly Dictionary<int[], Feedback> loops = [];

    public StraightLineKernel(PathDiagram diagram)
    {
        (this.diagram, moments) = (diagram, Routine.Moments(diagram));
        var solved = new List<int[]>();
        foreach (var block in diagram.Blocks.TakeWhile(_ => moments.Cost <= MomentsBudget))
        {
            solved.Add(block);
            SolveEffects(block, solved);
        }

        solved.Clear();
        foreach (var block in diagram.Blocks.TakeWhile(_ => moments.Cost <= MomentsBudget))
        {
            solved.Add(block);
            SolveMoments(block, solved);
        }

        if (moments.Cost <= MomentsBudget)
        {
            (Moments, Jacobian) = (moments, Differentiate());
        }
    }

    public Routine? Moments { get; }

    public Routine? Jacobian { get; }

    private Operand this[Place place] => known.TryGetValue(place, out var operand) ? operand : default;

    private void SolveEffects(int[] block, List<int[]> solved)
    {
        if (block.Length > 1)
        {
            loops[block] = new(diagram, block, moments);
        }

        foreach (var cause in solved.SelectMany(earlier => earlier))
        {
            Solve(block, variable => variable == cause ? [(Operand.One, Operand.One)] : [], variable => [Place.Effect(cause, variable)]);
        }
    }

    private void SolveMoments(int[] block, List<int[]> solved)
    {
        Solve(block, variable => [(Operand.Of(diagram.InterceptOf[variable]), Operand.One)], variable => [Place.Mean(variable)]);
        foreach (var other in solved.SelectMany(earlier => earlier))
        {
            Solve(
                block,
                variable => diagram.CovariancesOf[variable].Select(cell => (Operand.Of(cell), this[Place.Effect(cell.Source, other)])),
                variable => [Place.Covariance(variable, other), Place.Covariance(other, variable)]);
        }
    }

    /// <summary>One column of X = B + AX for the members of a block. Each result goes to its places, of which the first is read.</summary>
    private void Solve(int[] block, Func<int, IEnumerable<(Operand, Operand)>> own, Func<int, Place[]> places)
    {
        if (moments.Cost > MomentsBudget)
        {
            return;
        }

        var inflows = block.Select(variable => new Sum(own(variable).Concat(
            from path in diagram.Into[variable]
            where !block.Contains(path.Source)
            select (Operand.Of(path), this[places(path.Source)[0]])))).ToList();

        if (loops.TryGetValue(block, out var loop))
        {
            var held = inflows.Select(inflow => inflow.Simple ?? moments.Store(inflow, Place.Scratch(moments.Allocate(1)))).ToList();
            inflows = [.. block.Select((_, row) => new Sum(held.Select((inflow, column) => (loop.Inverse(row, column), inflow))))];
        }

        foreach (var (targets, sum) in block.Zip(inflows, (variable, sum) => (places(variable), sum)).Where(entry => !known.ContainsKey(entry.Item1[0])))
        {
            var result = moments.Store(sum, targets);
            Array.ForEach(targets, target => known[target] = result);
        }
    }

    /// <summary>For a path, ∂μ = u·μ[source] and ∂Σ = uv′ + vu′, with u the target's effects and v the source's covariances.</summary>
    private Routine? Differentiate()
    {
        var jacobian = Routine.Jacobian(diagram);

        // The Jacobian sees neither slots nor scratch memory, so it reads what is not constant from the entry's own place.
        Operand Read(Place place) => this[place].Place is null ? this[place] : Operand.Of(place);

        void Means(Cell cell, Operand scale)
        {
            for (var i = 0; i < diagram.Observed; i++)
            {
                jacobian.Store(new([(Read(Place.Effect(cell.Target, i)), scale)]), Place.Derivative(cell.Slot!.Value, i));
            }
        }

        void Covariances(Cell cell, Func<int, Operand> v)
        {
            for (int i = 0, moment = diagram.Observed; i < diagram.Observed && jacobian.Cost <= JacobianBudget; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    var sum = new Sum([(Read(Place.Effect(cell.Target, i)), v(j)), (Read(Place.Effect(cell.Target, j)), v(i))]);
                    jacobian.Store(sum, Place.Derivative(cell.Slot!.Value, moment++));
                }
            }
        }

        foreach (var path in diagram.Paths.Where(cell => cell.Slot is not null))
        {
            Means(path, Read(Place.Mean(path.Source)));
            Covariances(path, i => Read(Place.Covariance(path.Source, i)));
        }

        foreach (var cell in diagram.Covariances.Where(cell => cell.Slot is not null))
        {
            Covariances(cell, i => Read(Place.Effect(cell.Source, i)).Times(cell.Source == cell.Target ? 0.5 : 1));
        }

        diagram.Intercepts.ForEach(cell => Means(cell, Operand.One));
        return jacobian.Cost <= JacobianBudget ? jacobian : null;
    }
}
