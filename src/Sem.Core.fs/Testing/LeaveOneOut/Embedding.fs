namespace SemFunctional.Core

/// The full model of a nested pair at the point where it implies the restricted model's moments, and under the
/// restricted model's weight. On one thread, and made with the restricted objective at its fit.
[<Sealed>]
type internal Embedding(structure: MomentStructure, start: float[], restricted: Objective) =
    let full = Objective(structure, restricted.Groups, restricted.Cancellation)
    let groups, precision = Array.init restricted.Groups.Length id, ArrowMatrix full.Sharing
    let theta = Array.copy start

    /// Only the structure moves, since the weight is the restricted model's.
    let moveTo (group: int) (point: float[]) =
        full.Derivatives(group).Moved()
        full.Structure.EvaluateIn(group, point)

    let gap (group: int) =
        let row =
            Matrix.ofRow (Array.map2 (-) (restricted.Structure.Implied group) (full.Structure.Implied group))

        full.Groups[group].Whitener.Apply row
        row

    /// Gauss–Newton steps, which leave `precision` factored at the result.
    let rec approach (steps: int) =
        if not (groups |> Array.forall (fun group -> moveTo group theta)) then
            Objective.singular ()

        let pull = full.Pull(Array.map gap groups)
        let step = Array.copy pull
        (Objective.factorPrecision precision full).Solve step

        if steps > 0 && Products.inner pull step > 1e-14 * full.Unit then
            step |> Array.iteri (fun j change -> theta[j] <- theta[j] + change)
            approach (steps - 1)

    do approach 20

    /// K′ for K = (Δ′VΔ)⁻¹Δ′VΔ₀: how the full model's θ follows each coordinate of the restricted one.
    let following =
        let rows = Array.init restricted.Sharing.Dimension (fun _ -> Array.zeroCreate<float> theta.Length)

        for group in groups do
            let cross =
                Products.product
                    (Objective.whitenedJacobian restricted group)
                    (Matrix.transpose (Objective.whitenedJacobian full group))

            for a, row in Array.indexed (restricted.Sharing.Uses group) do
                full.Sharing.Uses group
                |> Array.iteri (fun b j -> rows[row][j] <- rows[row][j] + full.Shares[group] * cross[a, b])

        Array.iter precision.Solve rows
        rows

    member _.Objective: Objective = full

    /// A way to move one group along with a change in these coordinates of the restricted model. False where σ is undefined.
    member _.Follower(group: int, coordinates: int[]) : float[] -> bool =
        let uses, point = full.Sharing.Uses group, Array.copy theta
        let slopes = Matrix.init uses.Length coordinates.Length (fun b a -> following[coordinates[a]][uses[b]])
        let moved = Array.zeroCreate uses.Length

        fun change ->
            Products.apply moved slopes change

            for b in 0 .. uses.Length - 1 do
                point[uses[b]] <- theta[uses[b]] + moved[b]

            moveTo group point
