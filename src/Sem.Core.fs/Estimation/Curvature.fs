/// The Hessian of a discrepancy that does not know its own.
module internal SemFunctional.Core.Curvature

open System

/// Writes the columns of one round of coordinates, which no group has two of, by central differences of the groups'
/// gradients. Returns the coordinates whose step proved too long, or all where it left the domain.
let private differenceRound
    (objective: Objective)
    (theta: float[])
    (steps: float[])
    (round: int[])
    (target: ArrowMatrix)
    : int[] =
    let sharing, curvatures = objective.Sharing, Array.zeroCreate<float> theta.Length

    let places =
        Array.init sharing.Groups (fun group -> Array.FindIndex(sharing.Uses group, fun j -> Array.contains j round))

    let addSide (sign: float) =
        let point = Array.copy theta

        for j in round do
            point[j] <- theta[j] + sign * steps[j]

        let defined = not (Double.IsNaN(objective.Value point))

        for group, place in Array.indexed places do
            if defined && place >= 0 then
                let block, j = target.Block group, (sharing.Uses group)[place]
                let gradient = Array.zeroCreate block.Rows
                objective.Derivatives(group).Gradient gradient
                let factor = sign * 0.25 * objective.Weights[group] / steps[j]
                curvatures[j] <- curvatures[j] + 2.0 * factor * gradient[place]

                for k in 0 .. gradient.Length - 1 do
                    block[place, k] <- (if sign > 0.0 then 0.0 else block[place, k]) + factor * gradient[k]

        defined

    if addSide 1.0 && addSide -1.0 then
        round
        |> Array.filter (fun j -> not (steps[j] * steps[j] * abs curvatures[j] < 1e-7 * objective.Unit))
    else
        round

/// The Hessian by differences, with steps that change F by about 1e-10. They start from the information, which is too
/// small a guide near a boundary. False where no step stays in the domain. The objective must be at θ, and is left so.
let differenced (objective: Objective) (theta: float[]) (target: ArrowMatrix) : bool =
    objective.Information target

    let first (value: float) (information: float) =
        if information > 1e-200 then
            1e-5 * sqrt (objective.Unit / information)
        else
            max 1.0 (abs value)

    let steps = Array.map2 first theta (ArrowMatrix.diagonal target)

    let rec settles (tries: int) (round: int[]) =
        match differenceRound objective theta steps round target with
        | [||] -> true
        | tooLong ->
            tooLong |> Array.iter (fun j -> steps[j] <- steps[j] / 100.0)
            tries > 1 && settles (tries - 1) tooLong

    let defined = Sharing.rounds objective.Sharing |> Array.forall (settles 60)

    for group in 0 .. objective.Sharing.Groups - 1 do
        Matrix.addTranspose (target.Block group)

    objective.Value theta |> ignore
    defined

/// The exact Hessian where it is known, else by differences.
let hessian (objective: Objective) (theta: float[]) (target: ArrowMatrix) : bool =
    objective.Hessian target || differenced objective theta target
