namespace SemFunctional.Core

/// The whitened moments of some groups, side by side and weighted by √(n_g/n), with the scratch memory to work in them.
/// There V = I, Γ has a block for each of `Groups`, and U projects off the rows of (WΔ)′. All is at the objective's last θ.
[<Sealed>]
type internal Frame(objective: Objective, members: int[]) =
    let groups = Array.map (Array.get objective.Groups) members
    let coordinates = Sharing.union objective.Sharing members

    let places =
        members
        |> Array.map (objective.Sharing.Uses >> Array.map (fun j -> System.Array.BinarySearch<int>(coordinates, j)))

    let offsets = Joined.offsets groups
    let dimension, parameters = Array.last offsets, coordinates.Length
    let df = dimension - parameters

    let jacobian, tangent =
        lazy (Matrix.buffer parameters dimension), lazy (RowSpace(parameters, dimension))

    let isJoint = groups.Length > 1 && groups[0].Sample.IsJoint
    let sources = if isJoint then [| Joined.discrepancy groups |] else groups
    let starts = Joined.offsets sources

    let gamma, compressed = lazy (Matrix.buffer dimension dimension), lazy (Matrix.buffer df df)

    let mutable reduced: (RowSpace * Matrix) option = None

    let parts =
        Array.mapi (fun k (group: Discrepancy) -> lazy (Matrix(places[k].Length, group.Target.Length))) groups

    let blocks =
        groups |> Array.map (fun group -> lazy (Matrix.buffer group.Target.Length group.Target.Length))

    /// The groups' Jacobians side by side, in a buffer that the next call overwrites.
    let assemble (write: int -> Matrix -> unit) =
        for k in 0 .. groups.Length - 1 do
            write members[k] parts[k].Value
            Matrix.scatterRows jacobian.Value places[k] offsets[k] parts[k].Value

        jacobian.Value

    member _.Objective: Objective = objective
    /// The groups, by their numbers.
    member _.Members: int[] = members
    /// What is independent: each group or, where they share their units, all as one.
    member _.Groups: Discrepancy[] = sources
    /// For each of the groups, the place of each of its coordinates among the frame's.
    member _.Places: int[][] = places
    member _.Parameters: int = parameters
    member _.Dimension: int = dimension
    member _.DegreesOfFreedom: int = df
    /// An upper bound on the rank of Γ.
    member _.Rank: int = sources |> Array.sumBy (fun group -> min group.Moments.Rank group.Target.Length)
    /// The rows of Z, where Γ = Z′Z.
    member _.Rows: int = sources |> Array.sumBy _.Moments.Rows
    /// Whether ZUZ′ is the smaller matrix with the eigenvalues of UΓ, and each group has rows of its own in it.
    member this.HasFewRows: bool = this.Rows < df && not isJoint

    /// Δ′ as it is, neither whitened nor weighted, in a new matrix.
    member _.PlainJacobian() : Matrix =
        Matrix.copy (assemble (fun group part -> objective.Structure.Jacobian(group, part)))

    /// Whether groups are many or large enough to be taken one by one. Otherwise the frame's buffers serve draws better.
    member _.IsLarge: bool = groups.Length > 1 && dimension > Limits.DenseMoments

    /// For each group, the rows of Δ′ that belong to its own parameters.
    member _.Blocks: RowBlock[] =
        members
        |> Array.mapi (fun k group ->
            {
                Within = Array.take (objective.Sharing.Own group) places[k]
                FirstColumn = offsets[k]
                ColumnCount = groups[k].Target.Length
            })

    /// (WΔ)′, in a buffer that the next call overwrites.
    member _.WhitenedJacobian() : Matrix =
        if groups.Length = 1 then
            objective.Derivatives(members[0]).WhitenedJacobian jacobian.Value
            jacobian.Value
        else
            assemble (fun group part ->
                objective.Derivatives(group).WhitenedJacobian part
                Matrix.scale (sqrt objective.Shares[group]) part)

    /// The span of (WΔ)′, valid until the next call. None where Δ has lost rank.
    member this.TryTangent() : RowSpace option =
        if tangent.Value.Factor(this.WhitenedJacobian()) then Some tangent.Value else None

    /// The same span, without its complement.
    member this.TryBasis() : RowBasis option =
        if this.IsLarge then
            RowBasis.tryOfBlocks this.Blocks (this.WhitenedJacobian())
        else
            this.TryTangent() |> Option.map (RowBasis.ofSpace dimension)

    member this.Tangent() : RowSpace =
        this.TryTangent() |> Option.defaultWith Objective.singular

    /// A moment that has a parameter to itself, as a threshold has, lies in the tangent, and so adds nothing to BΓB′.
    /// Where many do, this gives BΓB′ from the other moments and parameters alone.
    member private this.WithoutSaturated(partialGamma: int[] -> Matrix -> unit) : bool =
        let whitened = this.WhitenedJacobian()
        let supports = SparseRows.supports whitened
        let others = [| 0 .. parameters - 1 |] |> Array.filter (fun j -> supports[j].Length <> 1)

        let kept =
            Array.except (supports |> Array.filter (fun own -> own.Length = 1) |> Array.concat) [| 0 .. dimension - 1 |]

        let pays = kept.Length - others.Length = df && 8 * kept.Length <= 7 * dimension

        if pays then
            if reduced |> Option.forall (fun (_, known) -> known.Rows <> kept.Length) then
                reduced <- Some(RowSpace(others.Length, kept.Length), Matrix.buffer kept.Length kept.Length)

            let space, own = reduced.Value
            partialGamma kept own

            if not (space.Factor(Matrix.columns kept (Matrix.rows others whitened))) then
                Objective.singular ()

            space.Compress(compressed.Value, own)

        pays

    /// BΓB′ for the orthonormal complement B of the tangent, without forming B. The next call overwrites it.
    member this.CompressedGamma() : Matrix =
        if not (groups.Length = 1 && groups[0].PartialGamma |> Option.exists this.WithoutSaturated) then
            if sources.Length = 1 then
                sources[0].WhitenedGamma gamma.Value
            else
                for k in 0 .. groups.Length - 1 do
                    groups[k].WhitenedGamma blocks[k].Value
                    Matrix.place gamma.Value offsets[k] offsets[k] blocks[k].Value

            this.Tangent().Compress(compressed.Value, gamma.Value)

        compressed.Value

    /// W(s − σ)
    member _.Residual() : float[] =
        members
        |> Array.collect (fun group ->
            Matrix.row 0 (objective.Residual group) |> Array.map ((*) (sqrt objective.Shares[group])))

    /// The columns of whitened directions that belong to the frame's k-th group, in a new matrix.
    member _.Part(directions: Matrix, k: int) : Matrix =
        let part = Matrix(directions.Rows, starts[k + 1] - starts[k])
        Matrix.copyColumns part 0 directions starts[k] part.Columns
        part

/// A model's tangent space at a point. Groups that share no parameter lie in frames of their own.
[<Sealed>]
type internal Geometry(objective: Objective) =
    let frames =
        Joined.bundles objective.Sharing objective.Groups[0].Sample
        |> Array.map (fun members -> Frame(objective, members))

    let whole =
        lazy
            (if frames.Length = 1 then
                 frames[0]
             else
                 Frame(objective, Array.init objective.Groups.Length id))

    let precision = lazy (ArrowMatrix objective.Sharing)

    member _.Objective: Objective = objective
    /// The frames that have degrees of freedom. U is zero in the others.
    member val Frames: Frame[] = frames |> Array.filter (fun frame -> frame.DegreesOfFreedom > 0)
    /// All groups in one frame.
    member _.Whole: Frame = whole.Value

    /// The factor of Δ′VΔ, valid until the next call.
    member _.Precision() : ArrowMatrix =
        Objective.factorPrecision precision.Value objective

/// Orthonormal whitened rows B that span the range of some U, which is then W′B′BW.
[<NoEquality; NoComparison>]
type internal Subspace =
    {
        Basis: Matrix
        /// Brings the model to the point at which B was found, and gives the frame that it lies in.
        Enter: unit -> Frame
    }
