/// Data in which the hypothesis holds exactly, for a bootstrap to draw from.
module internal SemFunctional.Core.BollenStine

/// The map x ↦ x·S^−½ Σ^½ on rows, with symmetric roots. Written as U_S⁻¹ Q_S Q_Σ′ U_Σ, from Cholesky and polar
/// factors, it gives covariance Σ to rounding error however unequal the variances are.
let rotation (sample: Matrix) (implied: Matrix) : Matrix =
    match Cholesky.tryFactor sample, Cholesky.tryFactor implied with
    | Some from, Some onto ->
        [
            Matrix.transpose (Cholesky.lowerInverse from)
            Decompositions.polarFactor from
            Matrix.transpose (Decompositions.polarFactor onto)
            onto
        ]
        |> List.reduce Products.product
    | _ ->
        Refuse.With(
            ErrorKind.Computation,
            "The implied covariance matrix is not positive definite, so no data can be made to fit the model."
        )

/// X̃ᵢ = Σ(θ̂)^½ S^−½ Xᵢ in every group, with the rows centred and then given the implied means.
let transform (solution: Solution) : GroupSample[] =
    solution.Intake.Samples
    |> Array.mapi (fun group sample ->
        let discrepancy = solution.Problem.Discrepancy group sample (sample.CreateMoments())
        sample.UnderNull(discrepancy.DataFor solution.Implied[group], rotation))
