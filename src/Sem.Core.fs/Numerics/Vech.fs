/// Symmetric matrices as vectors, in the order (0,0), (1,0), (1,1), (2,0), …
module internal SemFunctional.Core.Vech

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// The weight of a diagonal entry that makes vech(X)·vech(Y) equal ½tr(XY).
[<Literal>]
let RootHalf = 0.70710678118654752

let inline length (size: int) : int = size * (size + 1) / 2

let inline index (i: int) (j: int) : int =
    if i >= j then length i + j else length j + i

/// target ← vech(matrix), with the diagonal and the other entries scaled.
let pack (target: Span<float>) (diagonal: float) (offDiagonal: float) (matrix: Matrix) : unit =
    Jit.optimize ()
    let mutable at = 0

    for i in 0 .. matrix.Rows - 1 do
        let row = matrix.Row i

        for j in 0 .. i - 1 do
            target[at + j] <- offDiagonal * row[j]

        target[at + i] <- diagonal * row[i]
        at <- at + i + 1

/// The inverse of `pack`, with the same scaling of entries.
let unpack (matrix: Matrix) (diagonal: float) (offDiagonal: float) (source: Span<float>) : unit =
    Jit.optimize ()
    let mutable at = 0

    for i in 0 .. matrix.Rows - 1 do
        let row = matrix.Row i

        for j in 0 .. i - 1 do
            row[j] <- offDiagonal * source[at + j]

        row[i] <- diagonal * source[at + i]
        at <- at + i + 1

    Matrix.mirror matrix

// The kernels below write whole vectors: each line's overhang is overwritten by the next, and the last is cleared.

/// One row of the target, from `offset` ← factor · vech(uv′ + vu′) with the diagonal times √½, for two rows of `basis`.
let symmetricProduct
    (target: Matrix)
    (row: int)
    (offset: int)
    (factor: float)
    (basis: Matrix)
    (first: int)
    (second: int)
    : unit =
    Jit.optimize ()
    use vectors = fixed basis.Data
    use data = fixed target.Data
    let u, v = vectors +> first * basis.Stride, vectors +> second * basis.Stride
    let mutable line = data +> (row * target.Stride + offset)

    for i in 0 .. basis.Columns - 1 do
        let ui, vi = factor * get u i, factor * get v i
        let mutable j = 0

        while j < i do
            store line j (fma (splat ui) (load v j) (splat vi * load u j))
            j <- j + lanes ()

        put line i (2.0 * RootHalf * ui * get v i)
        line <- line +> (i + 1)

    store line 0 (splat 0.0)

/// Each row of the target ← w · (y, vech(yy′) − centre), for that row's y and weight w; y leads only where `means`.
/// The diagonal of yy′ is scaled by `diagonal`. `centre` is one row, scaled alike.
let centredSquares
    (target: Matrix)
    (means: bool)
    (diagonal: float)
    (rows: Matrix)
    (weights: float[])
    (centre: Matrix)
    : unit =
    Jit.optimize ()
    use source = fixed rows.Data
    use data = fixed target.Data
    use centres = fixed centre.Data
    let size = rows.Columns
    target.Rows <- rows.Rows

    for r in 0 .. rows.Rows - 1 do
        let y, weight = source +> r * rows.Stride, weights[r]
        let negated = splat -weight
        let mutable line = data +> r * target.Stride
        let mutable mean = centres

        if means then
            setScaled weight y line (roundUp size)
            line <- line +> size

        for i in 0 .. size - 1 do
            let scaled = weight * get y i
            let factor = splat scaled
            let mutable j = 0

            while j < i do
                store line j (fma factor (load y j) (negated * load mean j))
                j <- j + lanes ()

            put line i (diagonal * scaled * get y i - weight * get mean i)
            line <- line +> (i + 1)
            mean <- mean +> (i + 1)

        store line 0 (splat 0.0)
