/// Matrix products. Results are written into a matrix that the caller supplies.
module internal SemFunctional.Core.Products

#nowarn "9"

open SemFunctional.Core.Simd

type private Mode =
    | Overwrite = 0
    | Add = 1
    /// Tiles above the diagonal are skipped.
    | AddLower = 2

/// C ← C + factor · A·B, where A[i, k] lies at i·down + k·across, for matrices that fit in the nearest caches.
let private accumulateSmall
    (c: Matrix)
    (factor: float)
    (a: Matrix)
    (down: int)
    (across: int)
    (b: Matrix)
    (mode: Mode)
    : unit =
    Jit.optimize ()
    use dataA = fixed a.Data
    use dataB = fixed b.Data
    use dataC = fixed c.Data
    let rows, width = c.Rows, roundUp c.Columns

    let mutable tile = Tiles.create factor across b.Stride c.Stride

    let lower = mode = Mode.AddLower
    let mutable k = 0

    while k < b.Rows do
        tile.Depth <- min Tiles.PanelDepth (b.Rows - k)
        tile.Adds <- k > 0 || mode <> Mode.Overwrite
        let mutable j = 0

        while j < width do
            tile.B <- dataB +> (k * b.Stride + j)
            let mutable i = if lower then j else 0

            while i < rows do
                Tiles.setRows &tile (rows - i) down
                tile.A <- dataA +> (i * down + k * across)
                tile.C <- dataC +> (i * c.Stride + j)
                Tiles.run &tile ((if lower then min width (i + 4) else width) - j)
                i <- i + 4

            j <- j + Tiles.width ()

        k <- k + Tiles.PanelDepth

let private accumulateLarge (c: Matrix) (factor: float) (a: Part) (b: Matrix) (mode: Mode) : unit =
    let product = Panels.rectangle (Part.at c 0 0) factor a (Part.at b 0 0) (c.Rows, c.Columns, b.Rows)

    if mode = Mode.Overwrite then
        c.Clear()

    Panels.add (if mode = Mode.AddLower then Panels.lower 0 product else product)

let inline private accumulate
    (c: Matrix)
    (factor: float)
    (a: Matrix)
    (down: int)
    (across: int)
    (b: Matrix)
    (mode: Mode)
    : unit =
    if c.Rows < 32 || int64 (c.Rows + c.Columns) * int64 b.Rows < 16_384L then
        accumulateSmall c factor a down across b mode
    else
        accumulateLarge c factor { Of = a; First = 0; Down = down; Across = across } b mode

/// C ← C + factor · AB
let addProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
    accumulate c factor a a.Stride 1 b Mode.Add

/// C ← AB
let multiply (c: Matrix) (a: Matrix) (b: Matrix) : unit =
    c.Rows <- a.Rows
    if b.Rows = 0 then c.Clear() else accumulate c 1.0 a a.Stride 1 b Mode.Overwrite

/// C ← C + factor · A′B
let addTransposedProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
    accumulate c factor a 1 a.Stride b Mode.Add

/// The lower triangle of C ← C + factor · AB, for a symmetric result. `Matrix.mirror` completes it.
let addLowerProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
    accumulate c factor a a.Stride 1 b Mode.AddLower

/// The lower triangle of C ← C + factor · A′B, where the sum of such terms is symmetric.
let addLowerTransposedProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
    accumulate c factor a 1 a.Stride b Mode.AddLower

/// The lower triangle of C ← C + factor · A′A. `Matrix.mirror` completes it.
let addLowerCross (c: Matrix) (factor: float) (a: Matrix) : unit =
    accumulate c factor a 1 a.Stride a Mode.AddLower

/// C ← A′A
let cross (c: Matrix) (a: Matrix) : unit =
    // For a few tiles, the other triangle costs less than clearing and mirroring do.
    if c.Rows <= 12 && a.Rows > 0 then
        accumulate c 1.0 a 1 a.Stride a Mode.Overwrite
    else
        c.Clear()
        addLowerCross c 1.0 a
        Matrix.mirror c

/// C ← A′A for an A of so many rows, which `fill` writes into the block from a row on.
let crossOfBlocks (c: Matrix) (block: Matrix) (rows: int) (fill: int -> Matrix -> unit) : unit =
    c.Clear()

    for first in 0 .. block.Capacity .. rows - 1 do
        fill first block
        addLowerCross c 1.0 block

    Matrix.mirror c

/// AB as a new matrix.
let product (a: Matrix) (b: Matrix) : Matrix =
    let c = Matrix(a.Rows, b.Columns)
    addProduct c 1.0 a b
    c

/// target ← W′AW for a symmetric A. Zeros at the foot of W's columns cost nothing, so that a triangular W takes a third
/// of the time. `half` is room for W′A.
let congruence (target: Matrix) (a: Matrix) (w: Matrix) (half: Matrix) : unit =
    let rec depthOf (rows: int) (columns: int) =
        if rows > 0 && Matrix.isZero w (rows - 1) columns then
            depthOf (rows - 1) columns
        else
            rows

    let strips =
        [|
            for first in 0..48 .. w.Columns - 1 do
                let next = min (first + 48) w.Columns
                first, next - first, depthOf w.Rows next
        |]

    half.Clear()
    target.Clear()

    for first, count, depth in strips do
        let columns = Part.transposed (Part.at w 0 first)
        Panels.add (Panels.rectangle (Part.at half first 0) 1.0 columns (Part.at a 0 0) (count, depth, depth))

    for first, count, depth in strips do
        let shape = struct (w.Columns - first, count, depth)
        Panels.add (Panels.rectangle (Part.at target first first) 1.0 (Part.at half first 0) (Part.at w 0 first) shape)

    Matrix.mirror target

/// AA′ as a new matrix.
let gram (a: Matrix) : Matrix =
    let c = Matrix(a.Rows, a.Rows)
    cross c (Matrix.transpose a)
    c

/// The inner product of the first `length` entries, for any length.
let private innerAt (x: Pointer) (y: Pointer) (length: int) : float =
    Jit.optimize ()
    let whole = roundDown length
    let mutable sum = dot x y whole

    for j in whole .. length - 1 do
        sum <- sum + get x j * get y j

    sum

let inner (x: float[]) (y: float[]) : float =
    use left = fixed x
    use right = fixed y
    innerAt left right (min x.Length y.Length)

/// y ← Ax
let apply (y: float[]) (a: Matrix) (x: float[]) : unit =
    Jit.optimize ()
    use data = fixed a.Data
    use vector = fixed x

    for i in 0 .. a.Rows - 1 do
        y[i] <- innerAt (data +> i * a.Stride) vector a.Columns

/// Ax as a new vector.
let applied (a: Matrix) (x: float[]) : float[] =
    let y = Array.zeroCreate a.Rows
    apply y a x
    y

/// Σ w²(y·y)² over the rows y, with their weights w.
let fourthPowers (weights: float[]) (rows: Matrix) : float =
    Jit.optimize ()
    use data = fixed rows.Data
    let mutable sum = 0.0

    for i in 0 .. rows.Rows - 1 do
        let y = data +> i * rows.Stride
        let square = weights[i] * dot y y rows.Stride
        sum <- sum + square * square

    sum
