/// The misfit that ML would find in complete, continuous rows with the same moments. Robust fit indices of incomplete
/// rows (Zhang and Savalei 2023) and of ordinal items (Savalei 2021) rest on it, so that they estimate the same thing.
module internal SemFunctional.Core.CompleteMisfit

/// Rows of changes in a sample's moments, as changes in the means and covariances whitened by the normal weight.
let private whitened (whitener: NormalWhitener) (surrogate: Surrogate) (implied: float[]) (rows: Matrix) : Matrix =
    let result, places = Matrix(rows.Rows, surrogate.Continuous.Count), surrogate.Places

    for i in 0 .. rows.Rows - 1 do
        if surrogate.IsQuadratic then
            // The central difference of a quadratic is its derivative.
            for sign in [ 1.0; -1.0 ] do
                let moved = implied |> Array.mapi (fun j value -> value + sign * rows[i, j])
                Matrix.addRow result i (0.5 * sign) (Matrix.ofRow (surrogate.Convert moved)) 0
        else
            for j in 0 .. places.Length - 1 do
                if places[j] >= 0 then
                    result[i, places[j]] <- rows[i, j]

    whitener.Apply result
    result

/// One group's part of tr VΩ, where Ω is the covariance matrix of √n(s − σ(θ̂)) and V the normal weight. A row with
/// influence z moves θ̂ by t = (Δ′V₀Δ)⁻¹Δ′V₀z under the estimator's own V₀, so this is Σ z′Vz − 2z′VΔt + t′Δ′VΔt.
let private trace
    (sums: ScoreSums)
    (sandwich: Matrix)
    (objective: Objective)
    (index: int)
    (whitener: NormalWhitener)
    : float =
    let group, share, uses = objective.Groups[index], objective.Shares[index], objective.Sharing.Uses index

    let whiten, jacobian =
        whitened whitener group.Sample.Surrogate.Value (objective.Structure.Implied index),
        Matrix(uses.Length, group.Target.Length)

    let own (matrix: Matrix) =
        Matrix.columns uses (Matrix.rows uses matrix)

    objective.Structure.Jacobian(index, jacobian)
    let tangent = whiten jacobian
    group.Whitener.Apply jacobian
    group.Whitener.Adjoint jacobian
    // Row k maps z to its part of VΔt.
    let response = Products.product (Matrix.transpose (Products.product (own sums.Bread) jacobian)) tangent
    let mutable sum = share * Matrix.inner (Products.gram tangent) (own sandwich)

    // A unit that groups share moves θ̂ through all of them.
    let shared =
        if group.Sample.IsJoint then
            let steps = Products.product (UnitScores.joint objective (UnitScores.ofEstimator objective)) sums.Bread
            Matrix.scale (1.0 / sqrt share) steps
            Some(Products.product (Matrix.columns uses steps) tangent)
        else
            None

    for first in 0 .. group.Block.Capacity .. group.Moments.Rows - 1 do
        group.Moments.Influence(first, group.Block)
        let direct = whiten group.Block

        let moved =
            match shared with
            | Some all -> Matrix.rows [| first .. first + direct.Rows - 1 |] all
            | None -> Products.product group.Block response

        sum <- sum + Matrix.sumOfSquares direct - 2.0 * share * Matrix.inner direct moved

    sum

/// ML's T at these estimates, and its mean where the model holds. None where a matrix is not positive definite.
let ofSolution (solution: Solution) : (float * float) option =
    let sums, objective = solution.Sums.Value, Solution.objective solution
    let sandwich = ScoreSums.sandwich sums

    let ofGroup (index: int) (sample: GroupSample) =
        let surrogate = sample.Surrogate.Value
        let given = StatedSample.like sample (Some surrogate.Continuous) (surrogate.Convert sample.Vector)
        let likelihood = Likelihood(given, given.CreateMoments(), surrogate.Continuous)

        let value =
            if likelihood.Prepare() then
                likelihood.Evaluate(surrogate.Convert solution.Implied[index])
            else
                nan

        if System.Double.IsFinite value && (surrogate.WeighsAtImplied || likelihood.Normal.MoveTo given.Vector) then
            Some(sample.Mass * value, trace sums sandwich objective index likelihood.Normal)
        else
            None

    let groups = Array.mapi ofGroup solution.Intake.Samples

    if Array.forall Option.isSome groups then
        Some(groups |> Array.sumBy (Option.get >> fst), groups |> Array.sumBy (Option.get >> snd))
    else
        None
