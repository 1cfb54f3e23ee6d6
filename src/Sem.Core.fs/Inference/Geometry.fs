namespace SemFunctional.Core

/// A model's tangent space and residual in whitened moments, with the groups side by side and weighted by √(n_g/n).
/// There V = I, Γ is block diagonal, and U projects off the rows of `Jacobian`. All is at the objective's last θ.
[<Sealed>]
type internal Geometry(objective: Objective) =
    let groups, parameters = objective.Groups, objective.Structure.Dimension
    let offsets = groups |> Array.scan (fun at group -> at + group.Target.Length) 0
    let roots = groups |> Array.map (fun group -> sqrt (float group.Sample.Count / float objective.Count))
    let buffer = lazy (Matrix.buffer parameters (Array.last offsets))
    let parts = groups |> Array.map (fun group -> lazy (Matrix(parameters, group.Target.Length)))

    let blocks =
        groups |> Array.map (fun group -> lazy (Matrix.buffer group.Target.Length group.Target.Length))

    member _.Objective: Objective = objective

    /// Where each group's moments begin, and last their total number.
    member _.Offsets: int[] = offsets
    member _.Dimension: int = Array.last offsets

    /// (WΔ)′, in a buffer that the next call overwrites.
    member _.Jacobian() : Matrix =
        let jacobian = buffer.Value

        if groups.Length = 1 then
            objective.WhitenedJacobian(0, jacobian)
        else
            for group in 0 .. groups.Length - 1 do
                let part = parts[group].Value
                objective.WhitenedJacobian(group, part)
                Matrix.scale roots[group] part
                Matrix.copyColumns jacobian offsets[group] part 0 part.Columns

        jacobian

    /// Δ′ as it is, neither whitened nor weighted, in a new matrix.
    member _.PlainJacobian() : Matrix =
        let plain = Matrix(parameters, Array.last offsets)

        for group in 0 .. groups.Length - 1 do
            let part = parts[group].Value
            objective.Structure.Jacobian(group, part)
            Matrix.copyColumns plain offsets[group] part 0 part.Columns

        plain

    /// Writes the whitened Γ of all groups into a target that is zero off their blocks.
    member _.Gamma(target: Matrix) : unit =
        if groups.Length = 1 then
            groups[0].WhitenedGamma target
        else
            for group in 0 .. groups.Length - 1 do
                let block = blocks[group].Value
                groups[group].WhitenedGamma block

                for i in 0 .. block.Rows - 1 do
                    block.Row(i).CopyTo(target.Row(offsets[group] + i).Slice offsets[group])

    /// W(s − σ)
    member _.Residual() : float[] =
        let ofGroup (group: int) (discrepancy: Discrepancy) =
            let target, implied = discrepancy.Target, objective.Structure.Implied group
            let residual = Matrix.init 1 target.Length (fun _ j -> roots[group] * (target[j] - implied[j]))
            discrepancy.Whitener.Apply residual
            Matrix.row 0 residual

        groups |> Array.mapi ofGroup |> Array.concat

    /// Δ′VΔ and Δ′V(s − σ), given `Residual`. A path model has both from its ML derivatives, without forming Δ.
    member this.NormalEquations(residual: float[]) : Matrix * float[] =
        match objective with
        | :? PathObjective as path ->
            let pull = Array.zeroCreate parameters
            let information = path.HalfInformation pull

            for group in 0 .. groups.Length - 1 do
                path.Derivatives(group).AddMeanSquares(2.0 * path.Weights[group], pull)

            information, Array.map ((*) -0.5) pull
        | _ ->
            let jacobian = this.Jacobian()
            Products.gram jacobian, Products.applied jacobian residual

    /// One group's columns of whitened directions, in a new matrix.
    member _.Part(directions: Matrix, group: int) : Matrix =
        let part = Matrix(directions.Rows, offsets[group + 1] - offsets[group])
        Matrix.copyColumns part 0 directions offsets[group] part.Columns
        part

    /// An upper bound on the rank of Γ.
    member _.Rank: int = groups |> Array.sumBy (fun group -> min group.Moments.Rank group.Target.Length)

module internal Geometry =
    let singular () : 'T =
        Refuse.With(
            ErrorKind.Computation,
            "The Jacobian of the model is singular at the estimates, so the test cannot be computed."
        )

    /// The Cholesky factor of Δ′VΔ.
    let factor (information: Matrix) : Matrix =
        Cholesky.tryFactor information |> Option.defaultWith singular

    /// The reweighted least-squares statistic, n·r′Ur.
    let rls (geometry: Geometry) : float =
        let residual = geometry.Residual()
        let information, pull = geometry.NormalEquations residual
        let explained = Cholesky.inverseForm (factor information) pull
        float geometry.Objective.Count * max 0.0 (Products.inner residual residual - explained)
