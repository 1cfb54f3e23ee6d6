namespace SemFunctional.Core

/// What the sandwich and the scaling factor need of Γ. Nothing here has the size of Γ itself.
[<NoEquality; NoComparison>]
type internal ScoreSums =
    {
        /// (Δ′VΔ)⁻¹
        Bread: Matrix
        /// Δ′VΓVΔ
        Meat: Matrix
        /// tr VΓ
        Spread: float
    }

module internal ScoreSums =
    /// (Δ′VΔ)⁻¹, with the groups weighted by n_g/n.
    let bread (objective: Objective) : Matrix =
        ArrowMatrix.inverse (Objective.factorPrecision (ArrowMatrix objective.Sharing) objective)

    /// At the objective's θ.
    let create (objective: Objective) : ScoreSums =
        {
            Bread = bread objective
            Meat = UnitScores.outerProduct objective (UnitScores.ofEstimator objective)
            Spread = objective.Groups |> Array.sumBy _.Spread()
        }

    /// (Δ′VΔ)⁻¹Δ′VΓVΔ(Δ′VΔ)⁻¹
    let sandwich (sums: ScoreSums) : Matrix =
        SparseRows.product sums.Bread (SparseRows.product sums.Meat sums.Bread)

    /// tr UΓ, the sum of the eigenvalues and so the mean of T.
    let trace (sums: ScoreSums) : float =
        sums.Spread - Matrix.inner sums.Bread sums.Meat
