/// The non-zero eigenvalues λ of UΓ. In whitened moments U is a projector B′B, so they are those of BΓB′.
module internal SemFunctional.Core.Spectrum

open System

/// The first `length` eigenvalues of a matrix of this rank that is positive semidefinite but for rounding.
let private clean (length: int) (rank: int) (values: float[]) : float[] =
    Array.init length (fun i -> if i < min rank values.Length then max values[i] 0.0 else 0.0)

/// The range of U = V − VΔ(Δ′VΔ)⁻¹Δ′V in one frame: all that is orthogonal to the columns of Δ.
let complement (enter: unit -> Frame) : Subspace =
    let frame = enter ()
    let basis = Matrix(frame.DegreesOfFreedom, frame.Dimension)
    frame.Tangent().Complement basis
    { Basis = basis; Enter = enter }

/// λ for the U whose range this is.
let ofSubspace (unbiased: bool) (subspace: Subspace) : float[] =
    let values = LargeEigenvalues.descending (Sandwich.covariance unbiased subspace)
    if unbiased then values else clean values.Length (subspace.Enter()).Rank values

/// ZUZ′ = ZZ′ − ZΔ(Δ′Δ)⁻¹Δ′Z′ for Γ = Z′Z, which is n × n.
let rowKernel (frame: Frame) : Matrix =
    let objective = frame.Objective
    let starts = frame.Groups |> Array.scan (fun at group -> at + group.Moments.Rows) 0
    let gram, scores = Matrix(frame.Rows, frame.Rows), Matrix(frame.Parameters, frame.Rows)
    let precision = Matrix(frame.Parameters, frame.Parameters)

    for k, index in Array.indexed frame.Members do
        let derivatives, places, share = objective.Derivatives index, frame.Places[k], objective.Shares[index]
        let part = Matrix(places.Length, places.Length)
        derivatives.Information(0.5 * share, part)
        Matrix.addAt precision places part
        Matrix.place gram starts[k] starts[k] (frame.Groups[k].InfluenceGram())

        frame.Groups[k]
            .Scores(
                derivatives,
                places.Length,
                fun first block ->
                    Matrix.scale (sqrt share) block
                    Matrix.scatterRows scores places (starts[k] + first) (Matrix.transpose block)
            )

    Cholesky.solveLower (Cholesky.tryFactor precision |> Option.defaultWith Objective.singular) scores
    Products.addLowerCross gram -1.0 scores
    Matrix.mirror gram
    gram

/// The non-zero eigenvalues of UΓ are also those of ZUZ′.
let byRows (frame: Frame) : float[] =
    LargeEigenvalues.descending (rowKernel frame) |> clean frame.DegreesOfFreedom frame.Rank

/// BΓB′ in two steps. Each group first loses the directions of its own parameters, which leaves Γ block diagonal.
/// Only the few shared parameters are then taken from all groups at once.
let compressedByGroup (frame: Frame) : Matrix =
    let objective, sharing = frame.Objective, frame.Objective.Sharing
    let shared = frame.Members |> Array.collect sharing.Places |> Array.distinct
    let order = frame.DegreesOfFreedom + shared.Length
    let gamma, directions = Matrix(order, order), Matrix(shared.Length, order)

    let span (rows: Matrix) =
        let space = RowSpace(rows.Rows, rows.Columns)
        if space.Factor rows then space else Objective.singular ()

    let add (at: int) (index: int) =
        let group, own, used = objective.Groups[index], sharing.Own index, (sharing.Uses index).Length
        let size = group.Target.Length

        let jacobian, whitened, basis =
            Objective.whitenedJacobian objective index, Matrix(size, size), Matrix(size - own, size)

        group.WhitenedGamma whitened
        (span (Matrix.rows [| 0 .. own - 1 |] jacobian)).Complement basis
        let across = Matrix.transpose basis
        Matrix.place gamma at at (Products.product basis (Products.product whitened across))
        let rest = Products.product (Matrix.rows [| own .. used - 1 |] jacobian) across
        Matrix.scale (sqrt objective.Shares[index]) rest

        Matrix.scatterRows
            directions
            (sharing.Places index |> Array.map (fun place -> Array.IndexOf(shared, place)))
            at
            rest

        at + basis.Rows

    Array.fold add 0 frame.Members |> ignore
    let result = Matrix(frame.DegreesOfFreedom, frame.DegreesOfFreedom)
    (span directions).Compress(result, gamma)
    result

/// By whichever route is the least work.
let private ofFrame (unbiased: bool) (frame: Frame) : float[] =
    let df = frame.DegreesOfFreedom

    if not unbiased && frame.HasFewRows then
        byRows frame
    elif not unbiased && frame.Groups.Length > 1 && frame.IsLarge then
        LargeEigenvalues.descending (compressedByGroup frame) |> clean df frame.Rank
    elif unbiased || 4 * df < frame.Dimension then
        ofSubspace unbiased (complement (fun () -> frame))
    else
        LargeEigenvalues.descending (frame.CompressedGamma()) |> clean df frame.Rank

/// λ of one model, descending. Groups that share no parameter each bring their own.
let ofModel (unbiased: bool) (model: Fitted) : float[] =
    match model.Geometry().Frames with
    | [| only |] -> ofFrame unbiased only
    | frames -> frames |> Array.collect (ofFrame unbiased) |> Array.sortDescending
