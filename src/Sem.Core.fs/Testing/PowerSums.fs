/// Σλ and Σλ² without the bias that the sample's eigenvalues give them, as Hayakawa (2018) uses them.
/// The estimate of Σλ² is that of Himeno and Yamada (2014). H is one group's block of ZUZ′, where Γ = Z′Z.
module internal SemFunctional.Core.PowerSums

/// A group's n, tr H, tr H² and ΣHᵢᵢ².
type private Traces = { Rows: float; Trace: float; Squares: float; Diagonal: float }

let private traces (rows: int) (diagonal: float[]) (squares: float) : Traces =
    {
        Rows = float rows
        Trace = Array.sum diagonal
        Squares = squares
        Diagonal = Products.inner diagonal diagonal
    }

let private byRows (frame: Frame) : Traces[] =
    let kernel = Spectrum.rowKernel frame

    Array.scan (fun at (group: Discrepancy) -> at + group.Moments.Rows) 0 frame.Groups
    |> Array.pairwise
    |> Array.map (fun (first, next) ->
        let block = Matrix.columnRange first (next - first) (Matrix.rows [| first .. next - 1 |] kernel)
        traces block.Rows (Matrix.diagonal block) (Matrix.sumOfSquares block))

let private bySubspace (subspace: Subspace) : Traces[] =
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
let private combine (eigenvalues: float[]) (groups: Traces[]) : float * float =
    let own (group: Traces) =
        let n = group.Rows

        n
        * ((n - 1.0) * (n - 2.0) * group.Squares + group.Trace * group.Trace - n * (n - 1.0) * group.Diagonal)
        / ((n - 1.0) * (n - 2.0) * (n - 3.0))

    let rows = Array.sumBy _.Rows groups
    let between = Products.inner eigenvalues eigenvalues - Array.sumBy _.Squares groups

    groups |> Array.sumBy (fun group -> group.Trace * group.Rows / (group.Rows - 1.0)),
    Array.sumBy own groups + between * (rows / (rows - float groups.Length)) ** 2.0

let ofSubspace (eigenvalues: float[]) (subspace: Subspace) : float * float =
    combine eigenvalues (bySubspace subspace)

let ofModel (eigenvalues: float[]) (model: Fitted) : float * float =
    let ofFrame (frame: Frame) =
        if frame.Rows < frame.DegreesOfFreedom then
            byRows frame
        else
            bySubspace (Spectrum.complement (fun () -> frame))

    combine eigenvalues (Array.collect ofFrame (model.Geometry().Frames))
