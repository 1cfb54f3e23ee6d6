namespace SemFunctional.Core

/// Σλ and Σλ² of a large model, found without its eigenvalues.
[<NoEquality; NoComparison>]
type internal Traces =
    {
        EigenvalueCount: int
        OfEigenvalues: Lazy<float>
        /// None where it would cost about as much as they do.
        OfSquares: Lazy<float> option
    }

module internal Traces =
    /// Whether `squared` suits these groups: they are independent, and each one's Γ is small.
    let canSquare (samples: GroupSample[]) : bool =
        samples |> Array.forall (fun sample -> not sample.IsJoint && sample.Vector.Length <= 1500)

    /// tr (UΓ)² = tr Γ² − 2·tr(BΔ′Γ²Δ) + tr (BM)² in whitened moments, with B = (Δ′Δ)⁻¹ and M = Δ′ΓΔ.
    let squared (sums: ScoreSums) (objective: Objective) : float =
        let ofGroup (index: int) (group: Discrepancy) =
            let uses, size = objective.Sharing.Uses index, group.Target.Length
            let gamma, jacobian = Matrix(size, size), Objective.whitenedJacobian objective index
            group.WhitenedGamma gamma
            let bread = Matrix.columns uses (Matrix.rows uses sums.Bread)

            Matrix.sumOfSquares gamma
            - 2.0 * objective.Shares[index] * Matrix.inner bread (Products.gram (Products.product jacobian gamma))

        let product = SparseRows.product sums.Meat sums.Bread
        Array.sum (Array.mapi ofGroup objective.Groups) + Matrix.inner product (Matrix.transpose product)

    let ofSolution (solution: Solution) : Traces =
        {
            EigenvalueCount = solution.DegreesOfFreedom + solution.Minimum.Held.Length
            OfEigenvalues = lazy (ScoreSums.trace solution.Sums.Value)
            OfSquares =
                if canSquare solution.Intake.Samples then
                    Some(lazy (squared solution.Sums.Value (Solution.objective solution)))
                else
                    None
        }
