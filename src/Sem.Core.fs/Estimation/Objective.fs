namespace SemFunctional.Core

/// F(θ) = Σ over groups of (multiplier/n)·F(s, σ(θ)), on one thread. Derivatives are at the last θ given to `Value`.
[<Sealed>]
type internal Objective
    (structure: MomentStructure, groups: Discrepancy[], cancellation: System.Threading.CancellationToken) =
    let sharing, count = structure.Sharing, groups |> Array.sumBy _.Sample.Count
    let weights = groups |> Array.map (fun group -> group.Multiplier / float count)
    let shares = groups |> Array.map (fun group -> group.Sample.Mass / float count)
    let slopes = Array.init groups.Length (fun group -> Array.zeroCreate<float> (sharing.Uses group).Length)

    let derivatives =
        groups
        |> Array.mapi (fun group discrepancy ->
            structure.Factors
            |> Option.bind (fun factors -> discrepancy.Factored(factors, group))
            |> Option.defaultWith (fun () -> DenseDerivatives(structure, group, discrepancy)))

    /// target ← target + factor · one group's part
    let scatter (target: float[]) (factor: float) (group: int) =
        let uses, part = sharing.Uses group, slopes[group]

        for k in 0 .. uses.Length - 1 do
            target[uses[k]] <- target[uses[k]] + factor * part[k]

    member _.Structure: MomentStructure = structure
    member _.Sharing: Sharing = sharing
    member _.Groups: Discrepancy[] = groups
    member _.Derivatives(group: int) : GroupDerivatives = derivatives[group]
    /// multiplier/n of each group.
    member _.Weights: float[] = weights
    /// n_g/n of each group.
    member _.Shares: float[] = shares
    /// n
    member _.Count: int = count
    member _.Cancellation: System.Threading.CancellationToken = cancellation
    member val Unit: float = groups |> Array.map _.Unit |> Array.min

    /// NaN where F is undefined.
    member _.Value(theta: float[]) : float =
        let mutable total = if structure.Evaluate theta then 0.0 else nan

        for group in 0 .. groups.Length - 1 do
            derivatives[group].Moved()

            if System.Double.IsFinite total then
                total <- total + weights[group] * groups[group].Evaluate(structure.Implied group)

        if System.Double.IsFinite total then total else nan

    /// One group's own F, without its weight. Only that group's derivatives follow.
    member _.ValueIn(group: int, theta: float[]) : float =
        derivatives[group].Moved()

        if structure.EvaluateIn(group, theta) then
            groups[group].Evaluate(structure.Implied group)
        else
            nan

    member _.Gradient(target: float[]) : unit =
        System.Array.Clear target

        for group in 0 .. groups.Length - 1 do
            derivatives[group].Gradient slopes[group]
            scatter target weights[group] group

    /// Writes the expected Hessian, 2Δ′VΔ.
    member _.Information(target: ArrowMatrix) : unit =
        for group in 0 .. groups.Length - 1 do
            derivatives[group].Information(weights[group], target.Block group)

    /// Writes the exact Hessian; false where it is not known.
    member _.Hessian(target: ArrowMatrix) : bool =
        let mutable known = true

        for group in 0 .. groups.Length - 1 do
            known <- known && derivatives[group].Hessian(weights[group], target.Block group)

        known

    /// Writes Δ′VΔ, with the groups weighted by n_g/n.
    member _.Precision(target: ArrowMatrix) : unit =
        for group in 0 .. groups.Length - 1 do
            derivatives[group].Information(0.5 * shares[group], target.Block group)

    /// W(s − σ) of one group, as a new matrix of one row.
    member _.Residual(group: int) : Matrix =
        let residual = Matrix.ofRow (Array.map2 (-) groups[group].Target (structure.Implied group))
        groups[group].Whitener.Apply residual
        residual

    /// Δ′W′x, with the groups weighted by n_g/n, for one row x of whitened moments in each group.
    member _.Pull(whitened: Matrix[]) : float[] =
        let target = Array.zeroCreate sharing.Dimension

        for group in 0 .. groups.Length - 1 do
            derivatives[group].Pull(whitened[group], slopes[group])
            scatter target shares[group] group

        target

module internal Objective =
    /// The expected Hessian, as a new matrix.
    let information (objective: Objective) : ArrowMatrix =
        let result = ArrowMatrix objective.Sharing
        objective.Information result
        result

    /// (WΔ)′ of one group, as a new matrix.
    let whitenedJacobian (objective: Objective) (group: int) : Matrix =
        let result = Matrix((objective.Sharing.Uses group).Length, objective.Groups[group].Target.Length)
        objective.Derivatives(group).WhitenedJacobian result
        result

    let singular () : 'T =
        Refuse.With(
            ErrorKind.Computation,
            "The Jacobian of the model is singular at the estimates, so there are no tests or standard errors."
        )

    /// The factor of Δ′VΔ, written into the target.
    let factorPrecision (target: ArrowMatrix) (objective: Objective) : ArrowMatrix =
        objective.Precision target
        if target.Factor() then target else singular ()
