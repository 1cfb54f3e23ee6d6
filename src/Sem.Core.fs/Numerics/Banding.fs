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

/// The columns of a right factor that stay in the second-level cache.
[<Literal>]
let private Columns = 480

/// A part of a matrix: its entry (i, k) lies at First + i·Down + k·Across.
[<Struct; NoEquality; NoComparison>]
type private Part = { Of: Matrix; First: int; Down: int; Across: int }

let private from (matrix: Matrix) (row: int) (column: int) : Part =
    {
        Of = matrix
        First = row * matrix.Stride + column
        Down = matrix.Stride
        Across = 1
    }

let private transposed (part: Part) : Part =
    { part with Down = part.Across; Across = part.Down }

/// C ← C + factor · AB, for C of this size. Only A may be transposed.
let private addProduct
    (c: Part)
    (factor: float)
    (a: Part)
    (b: Part)
    (struct (rows: int, columns: int, depth: int))
    : unit =
    Jit.optimize ()
    use dataA = fixed a.Of.Data
    use dataB = fixed b.Of.Data
    use dataC = fixed c.Of.Data
    let mutable tile = Tiles.create c.Of factor a.Across b.Of
    let width, bytes = roundUp columns, nativeint a.Down * 8n

    for k in 0 .. Tiles.PanelDepth .. depth - 1 do
        tile.Depth <- min Tiles.PanelDepth (depth - k)

        for i in 0..4 .. rows - 1 do
            tile.Height <- min 4 (rows - i)
            tile.Row1 <- if tile.Height > 1 then bytes else 0n
            tile.Row2 <- if tile.Height > 2 then 2n * bytes else tile.Row1
            tile.Row3 <- if tile.Height > 3 then 3n * bytes else tile.Row2
            tile.A <- dataA +> (a.First + i * a.Down + k * a.Across)
            let mutable j = 0

            while j < width do
                tile.B <- dataB +> (b.First + k * b.Down + j)
                tile.C <- dataC +> (c.First + i * c.Down + j)
                Tiles.run &tile (width - j)
                j <- j + Tiles.width ()

/// Gives `work` the first row and the number of rows of each part, the last part first.
let private byRows (size: int) (work: int -> int -> unit) : unit =
    let parts = (size + Rows - 1) / Rows

    Workers.run (Workers.threads None) parts Threading.CancellationToken.None ignore (fun () job ->
        let first = (parts - 1 - job) * Rows
        work first (min Rows (size - first)))

/// Brings the `Width` rows from `size` on into the band. Returns the rows v of the reflections I − vv′, in their order.
let private reflectors (matrix: Matrix) (size: int) : Matrix =
    Jit.optimize ()
    let panel, found = Matrix(Width, size), Matrix(Width, size)

    for t in 0 .. Width - 1 do
        matrix.Row(size + t).Slice(0, size).CopyTo(panel.Row t)

    use rows = fixed panel.Data
    use vectors = fixed found.Data

    for k in 0 .. min Width (size - 1) - 1 do
        let t, pivot, v = Width - 1 - k, size - 1 - k, vectors +> k * found.Stride
        panel.Row(t).Slice(0, pivot + 1).CopyTo(found.Row k)
        let length = roundUp (pivot + 1)
        let squares = dot v v length

        if squares > 1e-290 then
            let norm = Math.CopySign(sqrt squares, get v pivot)
            put v pivot (get v pivot + norm)
            setScaled (1.0 / sqrt (norm * get v pivot)) v v length
            Householder.reflect v length rows panel.Stride t
            panel[t, pivot] <- -norm
        else
            clear v length

    for t in 0 .. Width - 1 do
        panel.Row(t).CopyTo(matrix.Row(size + t))

    found

/// The leading square A ← Q′AQ, for Q = I − UV, the product of the reflections in the rows of V.
/// That is A − WV − V′W′, with Y = AU and W = Y − ½V′U′Y.
let private transform (matrix: Matrix) (size: int) (v: Matrix) : unit =
    let columns, triangle, solved = Matrix.transpose v, Matrix(Width, Width), Matrix.copy v
    Products.cross triangle columns

    for k in 0 .. Width - 1 do
        triangle[k, k] <- 1.0

    Cholesky.solveLower triangle solved
    let u, w, blend = Matrix.transpose solved, Matrix(size, Width), Matrix(Width, Width)

    byRows size (fun first count ->
        let target, next = from w first 0, first + count
        addProduct target 1.0 (from matrix first 0) (from u 0 0) (struct (count, Width, next))

        addProduct
            target
            1.0
            (transposed (from matrix next first))
            (from u next 0)
            (struct (count, Width, size - next)))

    Products.addTransposedProduct blend 1.0 u w
    Products.addProduct w -0.5 columns blend
    let left, right = Matrix.sideBySide [| w; columns |], Matrix(2 * Width, size)
    Matrix.copyRows right 0 v 0 Width
    Matrix.copyRows right Width (Matrix.transpose w) 0 Width

    byRows size (fun first count ->
        for j in 0..Columns .. first + count - 1 do
            let shape = struct (count, min Columns (first + count - j), 2 * Width)
            addProduct (from matrix first j) -1.0 (from left first 0) (from right 0 j) shape)

/// Leaves the band in the lower triangle. What lies outside it is spoilt.
let reduce (matrix: Matrix) : unit =
    for size in matrix.Rows - Width .. -Width .. 2 do
        transform matrix size (reflectors matrix size)
