namespace SemFunctional.Core

open System

/// One thread's scratch memory for one model, on that thread's sample moments. Every member takes the point that it is
/// about, so that no result depends on what was asked before. `start` is where refits begin; without one there are none.
[<Sealed>]
type internal Workspace(solution: Solution, problem: Problem, moments: SampleMoments[], start: float[] option) =
    /// The decrement at which a draw stops. The step that follows leaves T right to about 1e-8.
    static let tolerance = 1e-8
    /// Nearly every draw that has a minimum reaches it in the first stage. Most of the rest drift towards an infinite
    /// parameter, and would otherwise take more time than all the others together.
    static let firstStage, secondStage = 30, 70
    let objective = Problem.objectiveOn moments problem
    let geometry = lazy (Geometry objective)
    let blueprint, samples = solution.Blueprint, solution.Intake.Samples
    let detour = lazy (blueprint.Detour samples problem objective)
    let isPrepared = Problem.prepare objective

    /// What all refits share is computed from the samples themselves, so that no draw depends on an earlier one.
    let search =
        start
        |> Option.map (fun theta ->
            let newton = Newton objective

            if isPrepared then
                newton.Prime theta

            newton, theta)

    /// The θ at which the objective was last evaluated, which saves doing so again.
    let mutable current: float[] = null

    let retry (newton: Newton) (stalled: Minimum) =
        let from (limit: int) (theta: float[]) =
            newton.Minimize(theta, tolerance, limit)

        seq {
            if blueprint.Nonlinear.Length > 0 then
                from secondStage stalled.Theta
            elif stalled.Iterations < firstStage then
                yield! blueprint.Starts samples problem objective |> Seq.map (from secondStage)
            else
                for found in
                    detour.Value |> Option.map (fun fit -> fit firstStage) |> Option.filter _.Converged |> Option.toList do
                    from firstStage found.Theta

                from secondStage stalled.Theta
        }
        |> Seq.tryFind _.Converged
        |> Option.defaultValue stalled

    let moveTo (theta: float[]) =
        if not (obj.ReferenceEquals(theta, current)) then
            current <- if Double.IsNaN(objective.Value theta) then null else theta

            if isNull current then
                Objective.singular ()

    static member Tolerance: float = tolerance
    static member FirstStage: int = firstStage
    static member SecondStage: int = secondStage

    /// n
    member _.Count: int = objective.Count

    /// The structure at θ, in all its coordinates.
    member _.Structure(theta: float[]) : MomentStructure =
        moveTo theta
        objective.Structure

    /// The geometry at θ, in all its coordinates.
    member _.At(theta: float[]) : Geometry =
        moveTo theta
        geometry.Value

    /// The geometry at a minimum, in the coordinates that count there. A boundary is rare, and gets memory of its own.
    member this.At(minimum: Minimum) : Geometry =
        if minimum.Boundary.IsNone then
            this.At minimum.Theta
        else
            let regular, theta = Problem.regular minimum problem
            let held = Problem.objectiveOn moments regular

            if Problem.prepare held && not (Double.IsNaN(held.Value theta)) then
                Geometry held
            else
                Objective.singular ()

    /// Fits the moments as they now are. A slow search is tried with other markers and then continued; one that gets
    /// stuck begins again as a first fit does. None where that fails.
    member _.Refit() : Minimum option =
        let newton, theta = search.Value
        current <- null

        if Problem.prepare objective then
            let first = newton.Minimize(theta, tolerance, firstStage)

            let minimum =
                Boundaries.examine newton (if first.Converged then first else retry newton first)
                |> Bounds.enforce blueprint.Inequalities problem objective [ theta ]
                |> Option.filter _.Converged

            current <- minimum |> Option.fold (fun _ found -> found.Theta) null
            minimum
        else
            None

/// A model at its estimates, for the sample or for one draw.
[<NoEquality; NoComparison>]
type internal Fitted =
    {
        Workspace: Workspace
        Minimum: Minimum
    }

    member this.Geometry() : Geometry = this.Workspace.At this.Minimum

    /// The structure at the estimates.
    member this.Structure() : MomentStructure =
        this.Workspace.Structure this.Minimum.Theta
