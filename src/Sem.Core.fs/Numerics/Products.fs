/// Matrix products on one register-blocked kernel. Results are written into a matrix that the caller supplies.
module internal SemFunctional.Core.Products

#nowarn "9"

open System.Numerics
open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd

/// Up to four rows of C, by up to three vectors. Offsets and steps are in bytes.
[<Struct; NoEquality; NoComparison>]
type private Tile =
    {
        mutable A: Pointer
        mutable B: Pointer
        mutable C: Pointer
        mutable Row1: nativeint
        mutable Row2: nativeint
        mutable Row3: nativeint
        mutable Height: int
        mutable Depth: int
        StepA: nativeint
        StepB: nativeint
        StrideC: int
        Factor: float
    }

let inline private skip (pointer: Pointer) (bytes: nativeint) : Pointer =
    NativePtr.ofNativeInt (NativePtr.toNativeInt pointer + bytes)

let inline private finish
    (tile: byref<Tile>)
    (column: int)
    (first: Vector<float>)
    (second: Vector<float>)
    (third: Vector<float>)
    (fourth: Vector<float>)
    : unit =
    let c, stride, factor = tile.C +> column, tile.StrideC, splat tile.Factor
    store c 0 (fma factor first (load c 0))

    if tile.Height > 1 then
        store c stride (fma factor second (load c stride))

    if tile.Height > 2 then
        store c (2 * stride) (fma factor third (load c (2 * stride)))

    if tile.Height > 3 then
        store c (3 * stride) (fma factor fourth (load c (3 * stride)))

let private wideTile (tile: byref<Tile>) : unit =
    Jit.optimize ()
    let mutable c00 = Vector<float>.Zero
    let mutable c01 = Vector<float>.Zero
    let mutable c02 = Vector<float>.Zero
    let mutable c10 = Vector<float>.Zero
    let mutable c11 = Vector<float>.Zero
    let mutable c12 = Vector<float>.Zero
    let mutable c20 = Vector<float>.Zero
    let mutable c21 = Vector<float>.Zero
    let mutable c22 = Vector<float>.Zero
    let mutable c30 = Vector<float>.Zero
    let mutable c31 = Vector<float>.Zero
    let mutable c32 = Vector<float>.Zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    while left > 0 do
        let b0 = load b 0
        let b1 = load b (lanes ())
        let b2 = load b (2 * lanes ())
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        c01 <- fma a0 b1 c01
        c02 <- fma a0 b2 c02
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        c11 <- fma a1 b1 c11
        c12 <- fma a1 b2 c12
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        c21 <- fma a2 b1 c21
        c22 <- fma a2 b2 c22
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        c31 <- fma a3 b1 c31
        c32 <- fma a3 b2 c32
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    finish &tile 0 c00 c10 c20 c30
    finish &tile (lanes ()) c01 c11 c21 c31
    finish &tile (2 * lanes ()) c02 c12 c22 c32

let private middleTile (tile: byref<Tile>) : unit =
    Jit.optimize ()
    let mutable c00 = Vector<float>.Zero
    let mutable c01 = Vector<float>.Zero
    let mutable c10 = Vector<float>.Zero
    let mutable c11 = Vector<float>.Zero
    let mutable c20 = Vector<float>.Zero
    let mutable c21 = Vector<float>.Zero
    let mutable c30 = Vector<float>.Zero
    let mutable c31 = Vector<float>.Zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    while left > 0 do
        let b0 = load b 0
        let b1 = load b (lanes ())
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        c01 <- fma a0 b1 c01
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        c11 <- fma a1 b1 c11
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        c21 <- fma a2 b1 c21
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        c31 <- fma a3 b1 c31
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    finish &tile 0 c00 c10 c20 c30
    finish &tile (lanes ()) c01 c11 c21 c31

let private narrowTile (tile: byref<Tile>) : unit =
    Jit.optimize ()
    let mutable c00 = Vector<float>.Zero
    let mutable c10 = Vector<float>.Zero
    let mutable c20 = Vector<float>.Zero
    let mutable c30 = Vector<float>.Zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    while left > 0 do
        let b0 = load b 0
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    finish &tile 0 c00 c10 c20 c30

/// Rows of B taken at a time, so that a panel of it stays in the first-level cache.
[<Literal>]
let private PanelDepth = 128

/// C ← C + factor · A·B, where A[i, k] lies at i·down + k·across. With `lower`, tiles above the diagonal are skipped.
let private accumulate
    (c: Matrix)
    (factor: float)
    (a: Matrix)
    (down: int)
    (across: int)
    (b: Matrix)
    (lower: bool)
    : unit =
    Jit.optimize ()
    use dataA = fixed a.Data
    use dataB = fixed b.Data
    use dataC = fixed c.Data
    let rows, width, bytes = c.Rows, roundUp c.Columns, nativeint down * 8n

    let mutable tile =
        {
            A = dataA
            B = dataB
            C = dataC
            Row1 = 0n
            Row2 = 0n
            Row3 = 0n
            Height = 0
            Depth = 0
            StepA = nativeint across * 8n
            StepB = nativeint b.Stride * 8n
            StrideC = c.Stride
            Factor = factor
        }

    let mutable k = 0

    while k < b.Rows do
        tile.Depth <- min PanelDepth (b.Rows - k)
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
                let remaining = (if lower then min width (i + 4) else width) - j

                if remaining > 2 * lanes () then wideTile &tile
                elif remaining > lanes () then middleTile &tile
                else narrowTile &tile

                i <- i + 4

            j <- j + 3 * lanes ()

        k <- k + PanelDepth

/// C ← C + factor · AB
let addProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
    accumulate c factor a a.Stride 1 b false

/// C ← AB
let multiply (c: Matrix) (a: Matrix) (b: Matrix) : unit =
    c.Rows <- a.Rows
    c.Clear()
    addProduct c 1.0 a b

/// C ← C + factor · A′B
let addTransposedProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
    accumulate c factor a 1 a.Stride b false

/// The lower triangle of C ← C + factor · AB, for a symmetric result. `Matrix.mirror` completes it.
let addLowerProduct (c: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit = accumulate c factor a a.Stride 1 b true

/// The lower triangle of C ← C + factor · A′A. `Matrix.mirror` completes it.
let addLowerCross (c: Matrix) (factor: float) (a: Matrix) : unit = accumulate c factor a 1 a.Stride a true

/// C ← A′A
let cross (c: Matrix) (a: Matrix) : unit =
    c.Clear()
    addLowerCross c 1.0 a
    Matrix.mirror c

/// AB as a new matrix.
let product (a: Matrix) (b: Matrix) : Matrix =
    let c = Matrix(a.Rows, b.Columns)
    addProduct c 1.0 a b
    c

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
