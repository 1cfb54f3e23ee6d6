namespace SemFunctional.Core

/// What the leave-one-out test is computed from. With wᵢ a unit's whitened residual and P the projector on what the
/// hypothesis restricts, Kᵢⱼ = wᵢ′Pwⱼ/n at the fit to all units, and Cᵢⱼ is the same at the fit without unit i.
/// Sums are over i ≠ j.
[<NoEquality; NoComparison>]
type internal Predictions =
    {
        /// ΣCᵢⱼ: how well the residual of the other units predicts each unit.
        Sum: float
        /// What the model's curvature adds to that sum: Σᵢ wᵢ′P·W(σ₋ᵢ − σ̂).
        Bias: float
        /// ΣCᵢⱼ²
        Squares: float
        /// ΣKᵢⱼ²
        KernelSquares: float
        /// tr K³, with a zero diagonal.
        KernelCubes: float
    }

/// One group's refits, with a row for each unit that was left out.
[<NoEquality; NoComparison>]
type private Refits =
    {
        /// The change in the unknowns, and σ₋ᵢ.
        Changes: Matrix
        Implied: Matrix
        /// W′Pwᵢ/√n, whose product with another unit's plain residual is Cᵢⱼ.
        Duals: Matrix
        /// The same for units of other groups, against their Y.
        Reaches: Matrix
        /// ΣCᵢⱼ within the group.
        Within: float
    }

module internal Predictions =
    let private refit
        (objective: Objective)
        (theta: float[])
        (group: int)
        (system: LocalSystem)
        (units: Remainder)
        (projection: Projection)
        : Refits =
        Jit.optimize ()
        let omission = Omission(objective, theta, group, system, units)
        let count, size, discrepancy = units.Count, units.Mean.Length, units.Discrepancy
        let changes, moved = Matrix(count, system.Size), Matrix(count, size)
        let duals, reaches = Matrix(count, size), Matrix(count, projection.Shared)
        let own, projected, pull = Matrix.buffer 1 size, Matrix.buffer 1 size, Array.zeroCreate system.Size
        let scale = 1.0 / sqrt (float count)
        let mutable sum = 0.0

        for unit in 0 .. count - 1 do
            objective.Cancellation.ThrowIfCancellationRequested()
            let mutable change = omission.Without unit

            // A unit without which the model has no regular fit is judged at the fit to all.
            if not (projection.MoveTo change) then
                change <- omission.Stay()

                if not (projection.MoveTo change) then
                    Objective.singular ()

            let implied = objective.Structure.Implied group
            let deviation = units.Deviations.Row unit
            let line = own.Row 0
            System.Span(implied).CopyTo(moved.Row unit)
            System.Span(change).CopyTo(changes.Row unit)

            for j in 0 .. size - 1 do
                line[j] <- scale * (units.Mean[j] + deviation[j] - implied[j])

            discrepancy.Whitener.Apply own
            projection.Apply(own, projected, reaches.Row unit)

            // The other groups move with the shared coordinates. P is blind to the whole move, so theirs counts as
            // the opposite of this group's.
            if system.Size > system.Own then
                system.Pull(projected, pull)
                sum <- sum + Products.inner pull change

            discrepancy.Whitener.Adjoint projected
            Matrix.copyRows duals unit projected 0 1
            let dual = projected.Row 0
            let others = discrepancy.Target

            for j in 0 .. size - 1 do
                sum <- sum + dual[j] * (others[j] - implied[j])

        units.Restore()
        objective.ValueIn(group, theta) |> ignore

        {
            Changes = changes
            Implied = moved
            Duals = duals
            Reaches = reaches
            Within = float (count - 1) * scale * sum
        }

    /// One group's rows of K and of C, and its parts of ΣCᵢⱼ and of the bias.
    let private ofGroup
        (objective: Objective)
        (theta: float[])
        (group: int)
        (system: LocalSystem)
        (units: Remainder)
        (full: (LocalSystem * (float[] -> bool)) option)
        : KernelBlock * CrossBlock * (float * float * float[]) =
        objective.ValueIn(group, theta) |> ignore

        let projection, whitener =
            Projection(units.Count, units.Mean.Length, system, full), units.Discrepancy.Whitener

        let residuals = units.Residuals(objective.Structure.Implied group)
        let whitened = Matrix.copy residuals
        whitener.Apply whitened
        let features = projection.Features whitened
        let refits = refit objective theta group system units projection

        // How far each refit left the tangent space.
        let bends = refits.Implied
        Matrix.addToRows bends -1.0 (Matrix.ofRow (objective.Structure.Implied group))
        whitener.Apply bends
        Products.addProduct bends -1.0 refits.Changes (system.Jacobian())
        let bias = sqrt (float units.Count) * Features.trace (projection.Features bends) features

        PairSums.kernelBlock features.X features.SignsOfX features.Y,
        PairSums.crossBlock refits.Duals residuals refits.Reaches features.Y,
        (refits.Within, bias, features.SignsOfY)

    /// For a model, or for a restricted model within the full one of `nesting`.
    let create (solution: Solution) (nesting: Nesting option) : Predictions =
        let problem, start = Problem.regular solution.Minimum solution.Problem

        let units =
            Array.map2
                (fun sample implied -> Remainder(solution.Estimator, sample, implied))
                solution.Intake.Samples
                solution.Implied

        // The votes' mean and the test's weight are not quite the estimator's, so the fit to all units is found anew.
        let objective = Objective(problem.Structure(), units |> Array.map _.Discrepancy, problem.Cancellation)
        let fit = Newton(objective).Minimize(start, 1e-12, 50)
        let theta = if fit.Converged then fit.Theta else start

        if System.Double.IsNaN(objective.Value theta) then
            Objective.singular ()

        let systems = LocalSystem.ofGroups objective

        let full =
            nesting
            |> Option.map (fun pair ->
                let embedding = Embedding(pair, objective)
                embedding, LocalSystem.ofGroups embedding.Objective)

        let kernels, crosses, parts =
            systems
            |> Array.mapi (fun group system ->
                full
                |> Option.map (fun (embedding, own) -> own[group], embedding.Follower(group, system.Coordinates))
                |> ofGroup objective theta group system units[group])
            |> Array.unzip3

        let within, biases, signs = Array.unzip3 parts
        let kernelSquares, kernelCubes = PairSums.kernel signs[0] kernels

        {
            Sum = Array.sum within + PairSums.between crosses
            Bias = Array.sum biases
            Squares = PairSums.squares crosses
            KernelSquares = kernelSquares
            KernelCubes = kernelCubes
        }
