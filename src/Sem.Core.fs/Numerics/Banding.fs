/// Reduces a large symmetric matrix to a band with the same eigenvalues. Nearly all the work is matrix products.
/// Each entry is summed by one thread in a fixed order, so the result does not depend on the number of threads.
module internal SemFunctional.Core.Banding

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// The diagonals kept on each side: whole tiles on every processor.
[<Literal>]
let Width = 48

/// The rows that a thread takes at a time. The squares of this size on the diagonal are kept whole; of the rest, the lower part.
[<Literal>]
let private Rows = 96

/// Room for one step. `Stack` has three blocks of `Width` rows: V, W′ and V again.
[<NoEquality; NoComparison>]
type private Room = { Stack: Matrix; Across: Matrix; Down: Matrix; Product: Matrix }

/// Brings the `Width` rows from `size` on into the band. Writes the rows v of the reflections I − vv′, in their order.
let private reflect (matrix: Matrix) (size: int) (found: Matrix) : unit =
    Jit.optimize ()
    use data = fixed matrix.Data
    use vectors = fixed found.Data
    let rows = data +> size * matrix.Stride
    clear vectors (2 * Width * found.Stride)

    for k in 0 .. min Width (size - 1) - 1 do
        let t, pivot, v = Width - 1 - k, size - 1 - k, vectors +> k * found.Stride
        matrix.Row(size + t).Slice(0, pivot + 1).CopyTo(found.Row k)
        let length = roundUp (pivot + 1)
        let squares = dot v v length

        if squares > 1e-290 then
            let norm = Math.CopySign(sqrt squares, get v pivot)
            put v pivot (get v pivot + norm)
            setScaled (1.0 / sqrt (norm * get v pivot)) v v length
            Householder.reflect v length rows matrix.Stride t
            matrix[size + t, pivot] <- -norm
        else
            clear v length

/// The leading square A ← Q′AQ, for Q = I − UV, the product of the reflections in the rows of V.
/// That is A − WV − V′W′, with Y = AU and W = Y − ½V′U′Y.
let private transform (matrix: Matrix) (size: int) (room: Room) : unit =
    let v, w, u = Part.at room.Stack 0 0, Part.at room.Stack Width 0, Part.at room.Down 0 0
    let triangle, blend, parts = Matrix(Width, Width), Matrix(Width, Width), (size + Rows - 1) / Rows

    let add (c: Part) (factor: float) (a: Part) (b: Part) (shape: struct (int * int * int)) =
        Panels.add (Panels.rectangle c factor a b shape)

    Part.transposeInto u v Width size
    add (Part.at triangle 0 0) 1.0 v u (Width, Width, size)

    for k in 0 .. Width - 1 do
        triangle[k, k] <- 1.0

    room.Across.Clear()
    add (Part.at room.Across 0 0) 1.0 (Part.at (Cholesky.lowerInverse triangle) 0 0) v (Width, size, Width)
    Part.transposeInto u (Part.at room.Across 0 0) Width size
    room.Product.Clear()

    // Y′ for some columns: from what lies to the left of their square, and then from it and all below.
    Workers.spread (size > 4 * Rows) parts (fun part ->
        let first = part * Rows

        let count, y, target =
            min Rows (size - first), Part.at room.Product first 0, Part.at room.Stack Width first

        add y 1.0 (Part.at matrix first 0) u (count, Width, first)
        Part.transposeInto target y count Width
        add target 1.0 (Part.at room.Across 0 first) (Part.at matrix first first) (Width, count, size - first))

    add (Part.at blend 0 0) 1.0 w u (Width, Width, size)
    add w -0.5 (Part.at blend 0 0) v (Width, size, Width)
    Matrix.copyRows room.Stack (2 * Width) room.Stack 0 Width

    Panels.add
        { Panels.rectangle (Part.at matrix 0 0) -1.0 (Part.transposed w) v (size, size, 2 * Width) with
            Columns = fun row -> min size ((row / Rows + 1) * Rows)
        }

/// Leaves the band in the lower triangle. What lies outside it is spoilt.
let reduce (matrix: Matrix) : unit =
    let order = matrix.Rows

    let room =
        {
            Stack = Matrix.buffer (3 * Width) order
            Across = Matrix.buffer Width order
            Down = Matrix.buffer order Width
            Product = Matrix.buffer order Width
        }

    for size in order - Width .. -Width .. 2 do
        reflect matrix size room.Stack
        transform matrix size room
