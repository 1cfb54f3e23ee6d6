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

/// One group's rows of K and of C, and its parts of ΣCᵢⱼ and of the bias.
[<NoEquality; NoComparison>]
type private GroupPredictions =
    {
        Kernel: KernelBlock
        Signs: float[]
        /// For the squares of C, and for its sum.
        Cross: CrossBlock
        Totals: CrossBlock
        Own: float
        Bend: float
    }

module internal Predictions =
    let private refit
        (objective: Objective)
        (theta: float[])
        (group: int)
        (system: LocalSystem)
        (units: Remainder)
        (columns: Matrix)
        (projection: Projection)
        : Refits =
        Jit.optimize ()
        let omission = Omission(objective, theta, group, system, units, columns)
        let count, size, discrepancy = units.Count, units.Drops.Columns, units.Discrepancy
        let changes, moved = Matrix(count, system.Size), Matrix(count, size)
        let duals, reaches = Matrix(count, size), Matrix(count, projection.Shared)
        let own, projected, pull = Matrix.buffer 1 size, Matrix.buffer 1 size, Array.zeroCreate system.Size
        let others, reach = Matrix(1, size), sqrt units.Mass * (1.0 - 1.0 / float count)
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
            System.Span(implied).CopyTo(moved.Row unit)
            System.Span(change).CopyTo(changes.Row unit)
            units.Own(unit, implied, own.Row 0)
            discrepancy.Whitener.Apply own
            projection.Apply(own, projected, reaches.Row unit)

            // The other groups move with the shared coordinates. P is blind to the whole move, so theirs counts as
            // the opposite of this group's.
            if system.Size > system.Own then
                system.Pull(projected, pull)
                sum <- sum + reach * Products.inner pull change

            discrepancy.Whitener.Adjoint projected
            Matrix.copyRows duals unit projected 0 1
            units.Others(unit, implied, others.Row 0)
            sum <- sum + Matrix.inner projected others

        units.Restore()
        objective.ValueIn(group, theta) |> ignore

        {
            Changes = changes
            Implied = moved
            Duals = duals
            Reaches = reaches
            Within = sum
        }

    /// Strata differ in their means, and those differences cancel only in the sum over all units. Pairs within a stratum
    /// of m units make up for the missing diagonal, by counting m/(m − 1) times. The variance is that within strata.
    let private stratified (strata: int[]) (refits: Refits) (residuals: Matrix) (shared: Matrix) : float * CrossBlock =
        let centred = StratifiedSums.centred strata
        let between, own = StratifiedSums.squares strata (centred refits.Duals) (centred residuals)

        let factors =
            Array.pairwise strata
            |> Array.map (fun (first, next) -> float (next - first) / float (next - first - 1))

        refits.Within + StratifiedSums.within strata refits.Duals residuals,
        {
            T = centred refits.Reaches
            Y = centred shared
            Squares = between + Products.inner factors own
        }

    let private ofGroup
        (objective: Objective)
        (theta: float[])
        (group: int)
        (system: LocalSystem)
        (units: Remainder)
        (full: (LocalSystem * (float[] -> bool)) option)
        : GroupPredictions =
        objective.ValueIn(group, theta) |> ignore

        let jacobian = system.Jacobian()
        let columns = Matrix.transpose jacobian

        let projection, whitener = Projection(units.Mass, columns, system, full), units.Discrepancy.Whitener

        let residuals = units.Residuals(objective.Structure.Implied group)
        let whitened = Matrix.copy residuals
        whitener.Apply whitened
        let features = projection.Features whitened
        let refits = refit objective theta group system units columns projection

        // How far each refit left the tangent space.
        let bends = refits.Implied
        Matrix.addToRows bends -1.0 (Matrix.ofRow (objective.Structure.Implied group))
        whitener.Apply bends
        Products.addProduct bends -1.0 refits.Changes jacobian
        let bias = sqrt units.Mass * Features.trace (projection.Features bends) features

        let within, cross =
            match units.Discrepancy.Sample.Sampling with
            | Some sampling when sampling.IsStratified -> stratified sampling.Strata refits residuals features.Y
            | _ -> refits.Within, PairSums.crossBlock refits.Duals residuals refits.Reaches features.Y

        {
            Kernel = PairSums.kernelBlock features.X features.SignsOfX features.Y
            Signs = features.SignsOfY
            Cross = cross
            Totals = { cross with T = refits.Reaches; Y = features.Y }
            Own = within
            Bend = bias
        }

    /// For a model, or for a restricted model within the full one of `nesting`. Larger groups are dealt into `blocks`.
    let create (blocks: int option) (solution: Solution) (nesting: Nesting option) : Predictions =
        let problem, start = Problem.regular solution.Minimum solution.Problem

        let remainder (sample: GroupSample) (implied: float[]) : Remainder =
            match sample.Sampling, blocks with
            | Some sampling, _ -> UnitRemainder(solution.Estimator, sample, sampling, implied)
            | None, Some count when count < sample.Count ->
                UnitRemainder(solution.Estimator, sample, Dealing.deal count sample, implied)
            | _ -> RowRemainder(solution.Estimator, sample, implied)

        let groups, isJoint =
            Array.map2 remainder solution.Intake.Samples solution.Implied, solution.Intake.Samples[0].IsJoint

        let units: Remainder[] = if isJoint then [| JoinedRemainder groups |] else groups

        let structureOf (fit: Problem) : MomentStructure =
            if isJoint then JoinedStructure(fit.Structure()) else fit.Structure()

        // The votes' mean and the test's weight are not quite the estimator's, so the fit to all units is found anew.
        let objective = Objective(structureOf problem, units |> Array.map _.Discrepancy, problem.Cancellation)
        let fit = Newton(objective).Minimize(start, 1e-12, 50)
        let theta = if fit.Converged then fit.Theta else start

        if System.Double.IsNaN(objective.Value theta) then
            Objective.singular ()

        let systems = LocalSystem.ofGroups objective

        let full =
            nesting
            |> Option.map (fun pair ->
                let embedding = Embedding(structureOf pair.Full.Problem, pair.FullUnderNull, objective)
                embedding, LocalSystem.ofGroups embedding.Objective)

        let parts =
            systems
            |> Array.mapi (fun group system ->
                full
                |> Option.map (fun (embedding, own) -> own[group], embedding.Follower(group, system.Coordinates))
                |> ofGroup objective theta group system units[group])

        let kernelSquares, kernelCubes = PairSums.kernel parts[0].Signs (parts |> Array.map _.Kernel)

        {
            Sum = Array.sumBy _.Own parts + PairSums.between (parts |> Array.map _.Totals)
            Bias = Array.sumBy _.Bend parts
            Squares = PairSums.squares (parts |> Array.map _.Cross)
            KernelSquares = kernelSquares
            KernelCubes = kernelCubes
        }
