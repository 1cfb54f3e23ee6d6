namespace SemFunctional.Core

/// What the leave-one-out test is computed from. With wᵢ a unit's whitened residual and P the projector on what the
/// hypothesis restricts, Kᵢⱼ = wᵢ′Pwⱼ/n at the fit to all units, and Cᵢⱼ is the same at the fit without unit i.
[<NoEquality; NoComparison>]
type internal Predictions =
    {
        /// Q = ΣCᵢⱼ: how well the residual of the other units predicts each unit. All sums are over i ≠ j.
        Sum: float
        /// What the model's curvature adds to Q: Σᵢ wᵢ′P·W(σ₋ᵢ − σ̂).
        Bias: float
        /// ΣCᵢⱼ²
        Squares: float
        /// ΣCᵢⱼCⱼᵢ
        Mirrored: float
        /// ΣKᵢⱼ²
        KernelSquares: float
        /// tr K³, with a zero diagonal
        KernelCubes: float
    }

/// One model's part in P, within one group: P is I, or the full model's projector, less the restricted model's.
[<NoEquality; NoComparison>]
type private Projector =
    {
        System: LocalSystem
        Sign: float
        /// Brings the model to a change in the restricted model's unknowns.
        Follow: float[] -> bool
        /// The factor of its information at the fit to all units, and room for another.
        Factor: Matrix
        Fresh: Matrix
        Solved: float[]
    }

module internal Predictions =
    let private projector (system: LocalSystem) (sign: float) (follow: float[] -> bool) : Projector =
        let factor = Matrix(system.Size, system.Size)

        if not (system.Information factor) then
            Objective.singular ()

        {
            System = system
            Sign = sign
            Follow = follow
            Factor = factor
            Fresh = Matrix.buffer system.Size system.Size
            Solved = Array.zeroCreate system.Size
        }

    let private sharedOf (projector: Projector) : int =
        projector.System.Size - projector.System.Own

    /// Whitened rows x as features X and Y, such that xᵢ′Pxⱼ = XᵢSXⱼ′ + YᵢSYⱼ′ within the group and YᵢSYⱼ′ between
    /// groups, and the signs S of X. Standardized scores split into a part of the group's own and a part that groups share.
    let private features (count: int) (projectors: Projector[]) (whitened: Matrix) : Matrix * float[] * Matrix =
        let scores (projector: Projector) =
            let tangent = projector.System.Jacobian()
            Matrix.scale (sqrt (float count)) tangent
            Cholesky.solveLower projector.Factor tangent
            let all, own = Products.product whitened (Matrix.transpose tangent), projector.System.Own
            (Matrix.columnRange 0 own all, projector.Sign), Matrix.columnRange own (sharedOf projector) all

        let owns, shared = Array.unzip (Array.map scores projectors)
        let parts = if projectors.Length = 1 then Array.append [| whitened, 1.0 |] owns else owns

        Matrix.sideBySide (Array.map fst parts),
        parts |> Array.collect (fun (part, sign) -> Array.create part.Columns sign),
        Matrix.sideBySide shared

    /// The group's rows of C, and the sum of those within the group.
    let private crossOf
        (objective: Objective)
        (group: int)
        (units: Remainder)
        (omission: Omission)
        (projectors: Projector[])
        (residuals: Matrix)
        (y: Matrix)
        (moved: Matrix, changes: Matrix)
        : CrossBlock * float =
        Jit.optimize ()
        let n, size, discrepancy = float units.Count, residuals.Columns, units.Discrepancy
        let own, projected, pushed = Matrix.buffer 1 size, Matrix.buffer 1 size, Matrix.buffer 1 size
        let duals = Matrix(units.Count, size)
        let reaches = projectors |> Array.map (fun projector -> Matrix(units.Count, sharedOf projector))
        let restricted = projectors[0]
        let mutable sum = 0.0

        let isRegular (change: float[]) =
            projectors |> Array.forall (fun projector -> projector.Follow change && projector.System.Information projector.Fresh)

        for unit in 0 .. units.Count - 1 do
            objective.Cancellation.ThrowIfCancellationRequested()
            // A unit without which the model has no regular fit is judged at the fit to all.
            let refitted = omission.Without unit
            let isRefitted = isRegular refitted
            let change = if isRefitted then refitted else omission.Stay()

            if not (isRefitted || isRegular change) then
                Objective.singular ()

            let implied = objective.Structure.Implied group
            let deviation = units.Deviations.Row unit
            let line = own.Row 0

            for j in 0 .. size - 1 do
                line[j] <- (units.Mean[j] + deviation[j] - implied[j]) / sqrt n

            System.Span(implied).CopyTo(moved.Row unit)
            System.Span(change).CopyTo(changes.Row unit)
            discrepancy.Whitener.Apply own
            if projectors.Length = 1 then Matrix.copyInto projected own else projected.Clear()

            for k in 0 .. projectors.Length - 1 do
                let projector = projectors[k]
                projector.System.Pull(own, projector.Solved)
                Cholesky.solve projector.Fresh projector.Solved
                projector.System.Push(projector.Solved, pushed)
                Matrix.add projected (projector.Sign * n) pushed
                System.Span(projector.Solved).Slice(projector.System.Own).CopyTo(reaches[k].Row unit)

            // The other groups move with the shared coordinates. P is blind to the whole move, so theirs is the opposite of this one's.
            if sharedOf restricted > 0 then
                restricted.System.Pull(projected, restricted.Solved)
                sum <- sum + (n - 1.0) / sqrt n * Products.inner restricted.Solved change

            discrepancy.Whitener.Adjoint projected
            Matrix.copyRows duals unit projected 0 1
            let dual = projected.Row 0
            let others = discrepancy.Target
            let mutable prediction = 0.0

            for j in 0 .. size - 1 do
                prediction <- prediction + dual[j] * (others[j] - implied[j])

            sum <- sum + (n - 1.0) / sqrt n * prediction

        let standardized (projector: Projector) (reach: Matrix) =
            let own = projector.System.Own
            Products.product reach (Matrix.init reach.Columns reach.Columns (fun a b -> projector.Sign * sqrt n * projector.Factor[own + b, own + a]))

        PairSums.crossBlock duals residuals (Matrix.sideBySide (Array.map2 standardized projectors reaches)) y, sum

    /// Each unit's vote less σ, over √n.
    let private residualsOf (units: Remainder) (implied: float[]) : Matrix =
        let residuals, mean = Matrix.copy units.Deviations, Matrix.ofRow (Array.map2 (-) units.Mean implied)

        for unit in 0 .. units.Count - 1 do
            Matrix.addRow residuals unit 1.0 mean 0

        Matrix.scale (1.0 / sqrt (float units.Count)) residuals
        residuals

    /// For a model, or for a restricted model within the full one of `nesting`.
    let create (solution: Solution) (nesting: Nesting option) : Predictions =
        let problem, start = Problem.regular solution.Minimum solution.Problem
        let units = Array.map2 (fun sample implied -> Remainder(solution.Estimator, sample, implied)) solution.Intake.Samples solution.Implied
        let objective = Objective(problem.Structure(), units |> Array.map _.Discrepancy, problem.Cancellation)
        let fit = Newton(objective).Minimize(start, 1e-12, 50)
        let theta = if fit.Converged then fit.Theta else start

        if System.Double.IsNaN(objective.Value theta) then
            Objective.singular ()

        let systems, embedding = LocalSystem.ofGroups objective, nesting |> Option.map (fun pair -> Embedding(pair, objective))
        let fullSystems = embedding |> Option.map (fun full -> full, LocalSystem.ofGroups full.Objective)

        let ofGroup (group: int) (system: LocalSystem) =
            // With some structures, a move of one group moves the others.
            objective.ValueIn(group, theta) |> ignore

            let projectors =
                [|
                    projector system -1.0 (fun _ -> true)

                    for full, own in Option.toList fullSystems do
                        let follow = full.Follower(group, system.Coordinates)
                        follow (Array.zeroCreate system.Size) |> ignore
                        projector own[group] 1.0 follow
                |]

            let residuals = residualsOf units[group] (objective.Structure.Implied group)
            let whitened, n = Matrix.copy residuals, units[group].Count
            units[group].Discrepancy.Whitener.Apply whitened
            let x, signs, y = features n projectors whitened
            let kernel = PairSums.kernelBlock x signs y
            let omission = Omission(objective, theta, group, system, units[group])
            let moved, changes = Matrix(n, residuals.Columns), Matrix(n, system.Size)
            let cross, sum = crossOf objective group units[group] omission projectors residuals kernel.Y (moved, changes)
            units[group].Restore()
            objective.ValueIn(group, theta) |> ignore
            projectors |> Array.iter (fun projector -> projector.Follow(Array.zeroCreate system.Size) |> ignore)
            let fitted = Matrix.ofRow (objective.Structure.Implied group)

            for unit in 0 .. n - 1 do
                Matrix.addRow moved unit -1.0 fitted 0

            units[group].Discrepancy.Whitener.Apply moved
            Products.addProduct moved -1.0 changes (system.Jacobian())
            let bentX, _, bentY = features n projectors moved
            Matrix.scaleColumns signs bentX
            Matrix.scaleColumns (projectors |> Array.collect (fun projector -> Array.create (sharedOf projector) projector.Sign)) bentY
            kernel, cross, (sum, sqrt (float n) * (Matrix.inner bentX x + Matrix.inner bentY y))

        let kernels, crosses, sums = Array.unzip3 (Array.mapi ofGroup systems)
        let shared (sign: float) (model: Objective) = Array.create model.Sharing.Shared.Length sign
        let signs = Array.append (shared -1.0 objective) (embedding |> Option.fold (fun _ full -> shared 1.0 full.Objective) [||])
        let (squares, mirrored), (kernelSquares, kernelCubes) = PairSums.squares crosses, PairSums.kernel signs kernels

        {
            Sum = Array.sumBy fst sums + PairSums.between crosses
            Bias = Array.sumBy snd sums
            Squares = squares
            Mirrored = mirrored
            KernelSquares = kernelSquares
            KernelCubes = kernelCubes
        }
