/// Σλ and Σλ² without the bias that the sample's eigenvalues give them, as Hayakawa (2018) uses them.
/// The estimate of Σλ² is that of Himeno and Yamada (2014). H is one group's block of ZUZ′, where Γ = Z′Z.
module internal SemFunctional.Core.PowerSums

/// A group's n, tr H, tr H² and ΣHᵢᵢ².
type private GroupTraces = { Rows: float; Trace: float; Squares: float; Diagonal: float }

let private traces (rows: int) (diagonal: float[]) (squares: float) : GroupTraces =
    {
        Rows = float rows
        Trace = Array.sum diagonal
        Squares = squares
        Diagonal = Products.inner diagonal diagonal
    }

let private byRows (frame: Frame) : GroupTraces[] =
    let kernel = Spectrum.rowKernel frame

    Array.scan (fun at (group: Discrepancy) -> at + group.Moments.Rows) 0 frame.Groups
    |> Array.pairwise
    |> Array.map (fun (first, next) ->
        let block = Matrix.columnRange first (next - first) (Matrix.rows [| first .. next - 1 |] kernel)
        traces block.Rows (Matrix.diagonal block) (Matrix.sumOfSquares block))

let private bySubspace (subspace: Subspace) : GroupTraces[] =
    let frame, size = subspace.Enter(), subspace.Basis.Rows

    frame.Groups
    |> Array.mapi (fun k group ->
        let directions, block = Matrix.transpose (frame.Part(subspace.Basis, k)), group.Block
        let projected, cross = Matrix(block.Capacity, size), Matrix(size, size)

        let diagonal =
            [|
                for first in 0 .. block.Capacity .. group.Moments.Rows - 1 do
                    group.Influence(first, block)
                    Products.multiply projected block directions
                    Products.addLowerCross cross 1.0 projected
                    yield! Matrix.rowProducts projected projected
            |]

        Matrix.mirror cross
        traces group.Moments.Rows diagonal (Matrix.sumOfSquares cross))

/// Terms between groups are products of independent parts, and need only the divisor n − 1.
let private combine (eigenvalues: float[]) (groups: GroupTraces[]) : float * float =
    let own (group: GroupTraces) =
        StratifiedSums.squaredTrace group.Rows group.Trace group.Squares group.Diagonal

    let rows = Array.sumBy _.Rows groups
    let between = Products.inner eigenvalues eigenvalues - Array.sumBy _.Squares groups

    groups |> Array.sumBy (fun group -> group.Trace * group.Rows / (group.Rows - 1.0)),
    Array.sumBy own groups + between * (rows / (rows - float groups.Length)) ** 2.0

/// Whether Γ is made of strata, each with its factor m/(m − 1). One stratum of clusters is such.
let private isStratified (frame: Frame) : bool =
    frame.Groups[0].Sample.Sampling |> Option.exists (fun sampling -> not sampling.IsByRow)

/// Σλ² of such a Γ, whose Σλ has no bias.
let private byStrata (subspace: Subspace) : float =
    let frame = subspace.Enter()
    let projected, strata = Matrix(frame.Rows, subspace.Basis.Rows), ResizeArray [ 0 ]

    for k, group in Array.indexed frame.Groups do
        let directions, at = Matrix.transpose (frame.Part(subspace.Basis, k)), Seq.last strata

        for first in 0 .. group.Block.Capacity .. group.Moments.Rows - 1 do
            group.Influence(first, group.Block)
            Matrix.copyRows projected (at + first) (Products.product group.Block directions) 0 group.Block.Rows

        strata.AddRange(Array.tail group.Sample.Sampling.Value.Strata |> Array.map ((+) at))

    let between, own = StratifiedSums.squares (strata.ToArray()) projected projected
    between + Array.sum own

let ofSubspace (eigenvalues: float[]) (subspace: Subspace) : float * float =
    if isStratified (subspace.Enter()) then
        Array.sum eigenvalues, byStrata subspace
    else
        combine eigenvalues (bySubspace subspace)

let ofModel (eigenvalues: float[]) (model: Fitted) : float * float =
    let frames, range = model.Geometry().Frames, fun (frame: Frame) -> Spectrum.complement (fun () -> frame)

    let ofFrame (frame: Frame) =
        if frame.HasFewRows then byRows frame else bySubspace (range frame)

    if isStratified frames[0] then
        Array.sum eigenvalues, Array.sumBy (range >> byStrata) frames
    else
        combine eigenvalues (Array.collect ofFrame frames)
