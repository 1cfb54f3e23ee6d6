/// The misfit that ML would find in complete, continuous rows with the same moments. Robust fit indices of incomplete
/// rows (Zhang and Savalei 2023) and of ordinal items (Savalei 2021) rest on it, so that they estimate the same thing.
module internal SemFunctional.Core.CompleteMisfit

/// The layout of the variables' means and covariances, and the place there of each of a sample's moments, or −1.
let private placesIn (sample: GroupSample) : Layout * int[] =
    match sample with
    | :? OrdinalSample as ordinal ->
        let size = ordinal.Ordinal.Categories.Length

        let place (moment: OrdinalMoment) =
            match moment with
            | OrdinalMoment.Threshold _ -> -1
            | OrdinalMoment.Mean i -> i
            | OrdinalMoment.Covariance(i, j) -> size + Vech.index i j

        { Variables = size; HasMeans = true }, Array.map place ordinal.Ordinal.Moments
    | _ -> sample.Layout.Value, Array.init sample.Vector.Length id

/// Rows of changes in a sample's moments, as changes in the means and covariances whitened by the normal weight.
let private whitened (whitener: NormalWhitener) (layout: Layout, places: int[]) (rows: Matrix) : Matrix =
    let result = Matrix(rows.Rows, layout.Count)

    for i in 0 .. rows.Rows - 1 do
        for j in 0 .. places.Length - 1 do
            if places[j] >= 0 then
                result[i, places[j]] <- rows[i, j]

    whitener.Apply result
    result

/// One group's part of tr VΩ, where Ω is the covariance matrix of √n(s − σ(θ̂)) and V the normal weight. A row with
/// influence z moves θ̂ by t = (Δ′V₀Δ)⁻¹Δ′V₀z under the estimator's own V₀, so this is Σ z′Vz − 2z′VΔt + t′Δ′VΔt.
let private trace (scores: Scores) (objective: Objective) (index: int) (whitener: NormalWhitener) : float =
    let group, share =
        objective.Groups[index], float objective.Groups[index].Sample.Count / float objective.Count

    let whiten, jacobian =
        whitened whitener (placesIn group.Sample), Matrix(scores.Bread.Rows, group.Target.Length)

    objective.Structure.Jacobian(index, jacobian)
    let tangent = whiten jacobian
    group.Whitener.Apply jacobian
    group.Whitener.Adjoint jacobian
    // Row k maps z to its part of VΔt.
    let response = Products.product (Matrix.transpose (Products.product scores.Bread jacobian)) tangent
    let mutable sum = share * Matrix.inner (Products.gram tangent) (Scores.sandwich scores)

    for first in 0 .. group.Block.Capacity .. group.Moments.Rows - 1 do
        group.Moments.Influence(first, group.Block)
        let own = whiten group.Block
        let moved = Products.product group.Block response
        sum <- sum + Matrix.sumOfSquares own - 2.0 * share * Matrix.inner own moved

    sum

/// ML's T at these estimates, and its mean where the model holds. None where a matrix is not positive definite.
let ofSolution (solution: Solution) : (float * float) option =
    let scores, objective =
        Scores.ofSolution solution, Problem.objectiveAt solution.Minimum.Theta solution.Problem

    let ofGroup (index: int) (sample: GroupSample) =
        let layout = fst (placesIn sample)

        let plain (moments: float[]) =
            match sample with
            | :? OrdinalSample as ordinal -> ordinal.Ordinal.Latent moments ||> Layout.pack layout
            | _ -> moments

        let given = GivenSample(sample.Label, sample.Count, Some layout, plain sample.Vector, None)
        let likelihood = Likelihood(given, given.CreateMoments(), layout)
        let value = if likelihood.Prepare() then likelihood.Evaluate(plain solution.Implied[index]) else nan

        // The weight is at the implied moments for ordinal items, and at the saturated ones for FIML.
        if
            System.Double.IsFinite value
            && (sample.Kind = DataKind.Ordinal || likelihood.Normal.MoveTo given.Vector)
        then
            Some(float sample.Count * value, trace scores objective index likelihood.Normal)
        else
            None

    let groups = Array.mapi ofGroup solution.Intake.Samples

    if Array.forall Option.isSome groups then
        Some(groups |> Array.sumBy (Option.get >> fst), groups |> Array.sumBy (Option.get >> snd))
    else
        None
