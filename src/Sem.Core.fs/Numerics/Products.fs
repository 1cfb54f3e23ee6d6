/// Matrix products. Results are written into a matrix that the caller supplies.
module internal SemFunctional.Core.Products

#nowarn "9"

open SemFunctional.Core.Simd

type private Mode =
    | Overwrite = 0
    | Add = 1
    /// Tiles above the diagonal are skipped.
    | AddLower = 2

/// C ← C + factor · A·B, where A[i, k] lies at i·down + k·across.
let private accumulate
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
    let rows, width, bytes = c.Rows, roundUp c.Columns, nativeint down * 8n

    let mutable tile = Tiles.create c factor across b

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
                // A short tile reads its last row again in place of the missing ones.
                tile.Height <- min 4 (rows - i)
                tile.Row1 <- if tile.Height > 1 then bytes else 0n
                tile.Row2 <- if tile.Height > 2 then 2n * bytes else tile.Row1
                tile.Row3 <- if tile.Height > 3 then 3n * bytes else tile.Row2
                tile.A <- dataA +> (i * down + k * across)
                tile.C <- dataC +> (i * c.Stride + j)
                Tiles.run &tile ((if lower then min width (i + 4) else width) - j)
                i <- i + 4

            j <- j + Tiles.width ()

        k <- k + Tiles.PanelDepth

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

/// AB as a new matrix.
let product (a: Matrix) (b: Matrix) : Matrix =
    let c = Matrix(a.Rows, b.Columns)
    addProduct c 1.0 a b
    c

/// The columns of a row's entries that are not zero.
let support (matrix: Matrix) (row: int) : int[] =
    Jit.optimize ()
    let found = ResizeArray<int>()
    let line = matrix.Row row

    for j in 0 .. line.Length - 1 do
        if line[j] <> 0.0 then
            found.Add j

    found.ToArray()

/// Whether at most an eighth of the entries are not zero.
let isSparse (matrix: Matrix) : bool =
    Jit.optimize ()
    let mutable left = int64 matrix.Rows * int64 matrix.Columns / 8L
    let mutable row = 0

    while row < matrix.Rows && left >= 0L do
        for entry in matrix.Row row do
            left <- left - (if entry = 0.0 then 0L else 1L)

        row <- row + 1

    left >= 0L

/// AB as a new matrix, for an A that may be mostly zeros, as a Jacobian is, or a matrix over groups that share little.
let sparseProduct (a: Matrix) (b: Matrix) : Matrix =
    if isSparse a then
        let c = Matrix(a.Rows, b.Columns)

        for i in 0 .. a.Rows - 1 do
            for k in support a i do
                Matrix.addRow c i a[i, k] b k

        c
    else
        product a b

/// x′Bx for each row x, from its entries that are not zero.
let quadraticForms (rows: Matrix) (b: Matrix) : float[] =
    Jit.optimize ()
    let forms = Array.zeroCreate<float> rows.Rows

    for i in 0 .. rows.Rows - 1 do
        let columns = support rows i

        for j in columns do
            let mutable sum = 0.0

            for k in columns do
                sum <- sum + b[j, k] * rows[i, k]

            forms[i] <- forms[i] + rows[i, j] * sum

    forms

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
