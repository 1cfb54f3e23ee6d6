/// A = LL′ in lanes, and the products that go with it. A factor holds the reciprocals of L's diagonal in its place.
/// Matrices are padded to whole tiles, and a symmetric one is its lower triangle.
module internal SemFunctional.Core.LaneCholesky

#nowarn "9"

open System.Numerics
open SemFunctional.Core.Simd
open SemFunctional.Core.Lane

/// C ← C − AB′ for four rows of each, over `depth` columns. `column` gives the offset of each in bytes.
let inline private subtractOver
    (c: Pointer)
    (strideC: int)
    (a: Pointer)
    (strideA: int)
    (b: Pointer)
    (strideB: int)
    (depth: int)
    ([<InlineIfLambda>] column: nativeint -> nativeint)
    : unit =
    Jit.optimize ()

    // Two columns at a time, so that the sums fit in sixteen registers.
    for half in 0..1 do
        let mutable c00 = Lanes.Zero
        let mutable c01 = Lanes.Zero
        let mutable c10 = Lanes.Zero
        let mutable c11 = Lanes.Zero
        let mutable c20 = Lanes.Zero
        let mutable c21 = Lanes.Zero
        let mutable c30 = Lanes.Zero
        let mutable c31 = Lanes.Zero
        let a1, a2, a3 = a ++ strideA, a ++ 2 * strideA, a ++ 3 * strideA
        let b0 = b ++ 2 * half * strideB
        let b1 = b0 ++ strideB
        let mutable step = 0n

        while step < nativeint depth do
            let k = column step
            let y0, y1 = read (Tiles.skip b0 k) 0, read (Tiles.skip b1 k) 0
            let x0 = read (Tiles.skip a k) 0
            c00 <- fma x0 y0 c00
            c01 <- fma x0 y1 c01
            let x1 = read (Tiles.skip a1 k) 0
            c10 <- fma x1 y0 c10
            c11 <- fma x1 y1 c11
            let x2 = read (Tiles.skip a2 k) 0
            c20 <- fma x2 y0 c20
            c21 <- fma x2 y1 c21
            let x3 = read (Tiles.skip a3 k) 0
            c30 <- fma x3 y0 c30
            c31 <- fma x3 y1 c31
            step <- step + 1n

        let inline subtract (row: Pointer) (first: Lanes) (second: Lanes) =
            write row 0 (read row 0 - first)
            write row 1 (read row 1 - second)

        let target = c ++ 2 * half
        subtract target c00 c01
        subtract (target ++ strideC) c10 c11
        subtract (target ++ 2 * strideC) c20 c21
        subtract (target ++ 3 * strideC) c30 c31

let private subtractTile (c: Pointer) (a: Pointer) (b: Pointer) (stride: int) (depth: int) : unit =
    subtractOver c stride a stride b stride depth (fun step -> step * nativeint (8 * lanes ()))

/// The same over the listed columns.
let private subtractSparse
    (c: Pointer)
    (strideC: int)
    (a: Pointer)
    (strideA: int)
    (b: Pointer)
    (strideB: int)
    (columns: int[])
    : unit =
    use list = fixed columns

    subtractOver c strideC a strideA b strideB columns.Length (fun step ->
        nativeint (NativeInterop.NativePtr.get list (int step)) * nativeint (8 * lanes ()))

/// x ← L⁻¹x for a tile on L's diagonal and `count` vectors, which lie `apart`, with their four entries `step` apart.
let private solveCorner (vectors: Pointer) (count: int) (apart: int) (step: int) (l0: Pointer) (stride: int) : unit =
    Jit.optimize ()
    let l1, l2, l3 = l0 ++ stride, l0 ++ 2 * stride, l0 ++ 3 * stride

    for i in 0 .. count - 1 do
        let x = vectors ++ i * apart
        let x0 = read x 0 * read l0 0
        let x1 = (read x step - x0 * read l1 0) * read l1 1
        let x2 = (read x (2 * step) - fma x1 (read l2 1) (x0 * read l2 0)) * read l2 2
        let x3 = (read x (3 * step) - fma x2 (read l3 2) (fma x1 (read l3 1) (x0 * read l3 0))) * read l3 3
        write x 0 x0
        write x step x1
        write x (2 * step) x2
        write x (3 * step) x3

/// B ← BL⁻ᵀ in four rows of B and the four columns from `first` on, once the columns before them are done.
let inline private solveTile (rows: Pointer) (factor: Pointer) (stride: int) (first: int) : unit =
    if first > 0 then
        subtractTile (rows ++ first) rows (factor ++ first * stride) stride first

    solveCorner (rows ++ first) 4 stride 1 (factor ++ (first * stride + first)) stride

/// Overwrites the rows and columns from `first` on with their factor. `least` gets each lane's smallest pivot, as a
/// share of its diagonal entry: not positive, or NaN, where the matrix is not positive definite.
let factor (matrix: LaneMatrix) (first: int) (least: float[]) : unit =
    Jit.optimize ()
    use data = fixed matrix.Data
    use result = fixed least
    let stride = matrix.Stride
    let corner = data ++ (first * stride + first)
    let original = NativeInterop.NativePtr.stackalloc<float> (4 * lanes ())
    let mutable smallest = splat 1.0

    for block in 0 .. (matrix.Rows - first) / 4 - 1 do
        let rows = corner ++ 4 * block * stride
        let tile = rows ++ 4 * block

        for i in 0..3 do
            write original i (Vector.Abs(read tile (i * stride + i)))

        for before in 0 .. block - 1 do
            solveTile rows corner stride (4 * before)

        subtractTile tile rows rows stride (4 * block)

        for j in 0..3 do
            let pivot = read tile (j * stride + j)
            let inverse = splat 1.0 / Vector.SquareRoot pivot
            smallest <- Vector.Min(smallest, pivot / read original j)
            write tile (j * stride + j) inverse

            for i in j + 1 .. 3 do
                let row = tile ++ i * stride
                let entry = read row j * inverse
                write row j entry

                for k in j + 1 .. i do
                    write row k (read row k - entry * read tile (k * stride + j))

    write result 0 smallest

/// x ← A⁻¹b for single rows, and `forms` ← b′A⁻¹b.
let solve (factor: LaneMatrix) (b: LaneMatrix) (x: LaneMatrix) (forms: float[]) : unit =
    Jit.optimize ()
    use l = fixed factor.Data
    use given = fixed b.Data
    use y = fixed x.Data
    use result = fixed forms
    let mutable form = Lanes.Zero

    for i in 0 .. x.Columns - 1 do
        let row = l ++ i * factor.Stride
        let mutable known = Lanes.Zero

        for j in 0 .. i - 1 do
            known <- fma (read row j) (read y j) known

        let value = (read given i - known) * read row i
        write y i value
        form <- fma value value form

    for i in x.Columns - 1 .. -1 .. 0 do
        let row = l ++ i * factor.Stride
        let value = read y i * read row i
        write y i value

        for j in 0 .. i - 1 do
            write y j (read y j - value * read row j)

    write result 0 form

/// target[i, j] ← scale · source[j, i] for j ≤ i, where entries lie `down` and `across` apart.
let private reflect (corner: Pointer) (size: int) (down: int) (across: int) (scale: float) : unit =
    Jit.optimize ()

    for i in 0 .. size - 1 do
        for j in 0..i do
            write corner (i * down + j * across) (splat scale * read corner (j * down + i * across))

/// With N = [−X I], overwrites the last rows and columns of a symmetric A with NAN′, and spoils the others.
/// That is A₂₂ − XY′ − YX′ for Y = A₂₁ − ½XA₁₁. For each four rows of X, `supports` lists the columns that are not zero.
let project (matrix: LaneMatrix) (x: LaneMatrix) (supports: int[][]) : unit =
    Jit.optimize ()
    use a = fixed matrix.Data
    use shares = fixed x.Data
    let stride, leading = matrix.Stride, x.Columns
    let y = a ++ leading * stride
    reflect a leading 1 stride 0.5
    reflect a leading stride 1 1.0

    for block in 0 .. x.Rows / 4 - 1 do
        let rowsY, rowsX = y ++ 4 * block * stride, shares ++ 4 * block * x.Stride

        for other in 0 .. leading / 4 - 1 do
            subtractSparse (rowsY ++ 4 * other) stride rowsX x.Stride (a ++ 4 * other * stride) stride supports[block]

        for other in 0..block do
            let tile = rowsY ++ (leading + 4 * other)
            subtractSparse tile stride rowsX x.Stride (y ++ 4 * other * stride) stride supports[block]
            subtractSparse tile stride rowsY stride (shares ++ 4 * other * x.Stride) x.Stride supports[other]

/// A ← L⁻¹AL⁻ᵀ in the rows and columns from `first` on, for matrices of one shape. With the result M in its first rows,
/// the next four have A₂₁L₁₁⁻ᵀ − L₂₁M₁₁ = L₂₂M₂₁, and A₂₂ − A₂₁L₁₁⁻ᵀL₂₁′ − L₂₁(L₂₂M₂₁)′ = L₂₂M₂₂L₂₂′.
let whiten (matrix: LaneMatrix) (factor: LaneMatrix) (first: int) : unit =
    Jit.optimize ()
    use data = fixed matrix.Data
    use lower = fixed factor.Data
    let stride = matrix.Stride
    let a, l = data ++ (first * stride + first), lower ++ (first * stride + first)

    for block in 0 .. (matrix.Rows - first) / 4 - 1 do
        let known = 4 * block
        let rows, ofFactor = a ++ known * stride, l ++ known * stride
        let tile = rows ++ known
        reflect tile 4 1 stride 1.0

        for before in 0 .. block - 1 do
            solveTile rows l stride (4 * before)

        subtractTile tile rows ofFactor stride known

        for before in 0 .. block - 1 do
            subtractTile (rows ++ 4 * before) ofFactor (a ++ 4 * before * stride) stride known

        subtractTile tile ofFactor rows stride known
        solveCorner tile 4 stride 1 (ofFactor ++ known) stride
        solveCorner rows (known + 4) 1 stride (ofFactor ++ known) stride

        for j in 0 .. known - 1 do
            for i in 0..3 do
                write a (j * stride + known + i) (read rows (i * stride + j))
