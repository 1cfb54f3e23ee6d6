/// Finds where the Jacobian has lost rank at a minimum. There the curvature of F in some direction comes from the bend
/// of σ(θ) alone, and the residual need not be orthogonal to that direction, so no test may project it out.
module internal SemFunctional.Core.Boundaries

open System

/// A direction is lost where the information has less than this share of the Hessian's pivot.
[<Literal>]
let private Share = 1e-6

/// The lost coordinates, each with the curvature of F along it. The objective must be at θ.
let private lost (objective: Objective) (theta: float[]) : (int * float) list =
    let hessian = ArrowMatrix objective.Sharing

    if Curvature.hessian objective theta hessian then
        Cholesky.vanishingRows Share (ArrowMatrix.dense (Objective.information objective)) (ArrowMatrix.dense hessian)
    else
        []

/// θ with each lost coordinate moved as far as changes F by about a thousandth.
let private inside (objective: Objective) (minimum: Minimum) (lost: (int * float) list) : float[] =
    let change = 1e-3 * objective.Unit

    let move (point: float[]) (j: int, curvature: float) =
        let before = objective.Value point

        Seq.init 200 (fun halvings -> Math.ScaleB(sqrt (2.0 * change / abs curvature), -halvings))
        |> Seq.map (fun step -> Array.updateAt j (point[j] + Math.CopySign(step, point[j])) point)
        |> Seq.tryFind (fun moved -> objective.Value moved < before + 3.0 * change)
        |> Option.defaultValue point

    List.fold move minimum.Theta lost

/// θ with exact zeros for the lost coordinates that only rounding keeps from zero.
let private snap (objective: Objective) (minimum: Minimum) (held: int[]) : float[] =
    let zeroed (point: float[]) (j: int) =
        let moved = Array.updateAt j 0.0 point

        if abs (objective.Value moved - minimum.Value) < 1e-12 * max objective.Unit minimum.Value then
            moved
        else
            point

    Array.fold zeroed minimum.Theta held

let rec private settle (restarts: int) (newton: Newton) (minimum: Minimum) : Minimum =
    let objective = newton.Objective
    let polished = newton.Polish(minimum.Theta, Newton.Precise, 30)

    let best =
        if polished.Value < minimum.Value then
            { minimum with Theta = polished.Theta; Value = polished.Value }
        else
            minimum

    objective.Value best.Theta |> ignore

    match lost objective best.Theta with
    | [] -> best
    | found ->
        let held, start = found |> List.map fst |> Array.ofList, inside objective best found

        // Where F falls along a lost direction, this is a saddle and the minimum lies inside.
        let lower =
            if restarts > 0 && found |> List.exists (fun (_, curvature) -> curvature < 0.0) then
                Some(newton.Minimize(start, Newton.Precise, 200))
                |> Option.filter (fun other -> other.Converged && other.Value < best.Value)
            else
                None

        match lower with
        | Some other -> if other.IsDoubtful then settle (restarts - 1) newton other else other
        | None ->
            { best with
                Theta = snap objective best held
                Boundary = Some { Held = held; Inside = start; Active = [||] }
            }

/// The minimum with its boundary, if it is on one. The objective must be at the minimum, and is left at the result.
let examine (newton: Newton) (minimum: Minimum) : Minimum =
    if minimum.Converged && minimum.IsDoubtful then
        let result = settle 3 newton minimum
        newton.Objective.Value result.Theta |> ignore
        result
    else
        minimum
