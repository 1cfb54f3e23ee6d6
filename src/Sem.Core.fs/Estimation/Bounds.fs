/// Minimizes subject to inequalities g(θ) ≥ 0, by finding those that hold as equalities at the minimum.
module internal SemFunctional.Core.Bounds

open System

[<Literal>]
let private IterationLimit = 500

/// Whether a bound fails by more than rounding.
let private isViolated (values: float[]) (bound: RowExpression) : bool =
    let size = Expression.variables bound.Body |> List.sumBy (fun row -> abs values[row])
    Expression.evaluate values bound.Body < -1e-10 * size

/// The minimum on the surface where the active bounds are equalities. None where they cannot all be.
let private onSurface
    (problem: Problem)
    (objective: Objective)
    (active: RowExpression[])
    (start: float[])
    : Minimum option =
    Constraints.chartNear active objective.Structure start
    |> Option.map (fun near ->
        // A bound of zero is met exactly, so that no variance is negative by rounding.
        let anchor =
            Array.map2
                (fun (value: float) (old: float) -> if abs value < 1e-12 * abs old then 0.0 else value)
                near.Anchor
                start

        let chart = { near with Anchor = anchor }

        let surface =
            Problem.objectiveOn (objective.Groups |> Array.map _.Moments) (Search.onChart active chart problem)

        Problem.prepare surface |> ignore

        let minimum =
            Newton(surface).Minimize(Array.map (Array.get anchor) chart.Free, Newton.Precise, IterationLimit)

        surface.Value minimum.Theta |> ignore
        let theta = objective.Structure.ThetaOf surface.Structure.Values

        { minimum with
            Theta = theta
            Boundary = Some { Held = Array.sort chart.Solved; Inside = theta; Active = active }
        })

/// The μ of ∇F = Σ μ∇g. F falls inside a bound whose μ is negative. The objective must be at the minimum.
let private multipliers (objective: Objective) (active: RowExpression[]) : float[] =
    let structure = objective.Structure

    let slopes, gradient =
        Constraints.jacobian active structure.Values (structure.ValueJacobian()), Array.zeroCreate structure.Dimension

    objective.Gradient gradient
    let result = Products.applied slopes gradient
    Cholesky.solve (Cholesky.tryFactor (Products.gram slopes) |> Option.defaultWith Objective.singular) result
    result

/// From a minimum that ignores the bounds to one that keeps them: a violated bound joins the active ones, and one that
/// holds F back leaves them. `starts` serve where the last minimum is no good start. None where no point keeps them
/// all. The objective is left at the result.
let enforce
    (bounds: RowExpression[])
    (problem: Problem)
    (objective: Objective)
    (starts: seq<float[]>)
    (unbounded: Minimum)
    : Minimum option =
    let chosen (active: Set<int>) = [| for k in active -> bounds[k] |]

    let solve (from: Minimum) (active: Set<int>) =
        let attempts =
            Seq.append [ from.Start ] starts
            |> Seq.choose (fun start ->
                if active.IsEmpty then
                    Some(Newton(objective).Minimize(start, Newton.Precise, IterationLimit))
                else
                    onSurface problem objective (chosen active) start)
            |> Seq.filter (fun minimum -> not (Double.IsNaN minimum.Value))
            |> Seq.cache

        attempts
        |> Seq.tryFind _.Converged
        |> Option.orElseWith (fun () -> Seq.tryHead attempts)
        |> Option.map (fun minimum -> active, minimum)

    let rec improve (tried: Set<Set<int>>) (feasible: Minimum option) (active: Set<int>, minimum: Minimum) =
        objective.Value minimum.Theta |> ignore
        let values = Array.copy objective.Structure.Values

        let violated =
            [ 0 .. bounds.Length - 1 ]
            |> List.filter (fun k -> not (active.Contains k) && isViolated values bounds[k])

        let next =
            if not violated.IsEmpty then
                let joined = active.Add(violated |> List.minBy (fun k -> Expression.evaluate values bounds[k].Body))
                joined :: [ for k in active -> joined.Remove k ]
            elif minimum.Converged && not active.IsEmpty then
                [
                    for k, multiplier in Seq.zip active (multipliers objective (chosen active)) do
                        if multiplier < 0.0 then
                            active.Remove k
                ]
            else
                []

        let best =
            if violated.IsEmpty && (minimum.Converged || feasible.IsNone) then
                Some minimum
            else
                feasible

        match next |> List.filter (tried.Contains >> not) |> List.tryPick (solve minimum) with
        | Some found when tried.Count < 4 * bounds.Length + 4 -> improve (tried.Add(fst found)) best found
        | _ -> best

    if bounds.Length = 0 || Double.IsNaN unbounded.Value then
        Some unbounded
    else
        let result = improve (Set.singleton Set.empty) None (Set.empty, unbounded)
        result |> Option.iter (fun minimum -> objective.Value minimum.Theta |> ignore)
        result
