/// A = LL′ in lanes, and the products that go with it. A factor holds the reciprocals of L's diagonal in its place.
/// Matrices are padded to whole tiles, and a symmetric one is its lower triangle.
module internal SemFunctional.Core.LaneCholesky

#nowarn "9"

open System.Numerics
open SemFunctional.Core.Simd
open SemFunctional.Core.Lane

/// C ← C − AB′ for four rows of each.
let private subtractTile
    (c: Pointer)
    (strideC: int)
    (a: Pointer)
    (strideA: int)
    (b: Pointer)
    (strideB: int)
    (depth: int)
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
        let length = nativeint (depth * lanes ()) * 8n
        let mutable k = 0n

        while k < length do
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
            k <- k + nativeint (lanes ()) * 8n

        let inline subtract (row: Pointer) (first: Lanes) (second: Lanes) =
            write row 0 (read row 0 - first)
            write row 1 (read row 1 - second)

        let target = c ++ 2 * half
        subtract target c00 c01
        subtract (target ++ strideC) c10 c11
        subtract (target ++ 2 * strideC) c20 c21
        subtract (target ++ 3 * strideC) c30 c31

/// B ← BL⁻ᵀ in four rows of B and the four columns from `first` on, once the columns before them are done.
let private solveTile (rows: Pointer) (factor: Pointer) (stride: int) (first: int) : unit =
    Jit.optimize ()
    subtractTile (rows ++ first) stride rows stride (factor ++ first * stride) stride first
    let l0 = factor ++ (first * stride + first)
    let l1, l2, l3 = l0 ++ stride, l0 ++ 2 * stride, l0 ++ 3 * stride

    for i in 0..3 do
        let row = rows ++ (i * stride + first)
        let x0 = read row 0 * read l0 0
        let x1 = (read row 1 - x0 * read l1 0) * read l1 1
        let x2 = (read row 2 - fma x1 (read l2 1) (x0 * read l2 0)) * read l2 2
        let x3 = (read row 3 - fma x2 (read l3 2) (fma x1 (read l3 1) (x0 * read l3 0))) * read l3 3
        write row 0 x0
        write row 1 x1
        write row 2 x2
        write row 3 x3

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

        subtractTile tile stride rows stride rows stride (4 * block)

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
/// That is A₂₂ − XY′ − YX′ for Y = A₂₁ − ½XA₁₁.
let project (matrix: LaneMatrix) (x: LaneMatrix) : unit =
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
            subtractTile (rowsY ++ 4 * other) stride rowsX x.Stride (a ++ 4 * other * stride) stride leading

        for other in 0..block do
            let tile = rowsY ++ (leading + 4 * other)
            subtractTile tile stride rowsX x.Stride (y ++ 4 * other * stride) stride leading
            subtractTile tile stride rowsY stride (shares ++ 4 * other * x.Stride) x.Stride leading

/// A ← L⁻¹AL⁻ᵀ in the rows and columns from `first` on, for matrices of one shape.
let whiten (matrix: LaneMatrix) (factor: LaneMatrix) (first: int) : unit =
    Jit.optimize ()
    use data = fixed matrix.Data
    use lower = fixed factor.Data
    let stride, size = matrix.Stride, matrix.Rows - first
    let a, l = data ++ (first * stride + first), lower ++ (first * stride + first)
    reflect a size 1 stride 1.0

    for block in 0 .. size / 4 - 1 do
        for other in 0 .. size / 4 - 1 do
            solveTile (a ++ 4 * block * stride) l stride (4 * other)

    reflect a size stride 1 1.0

    for block in 0 .. size / 4 - 1 do
        for other in 0..block do
            solveTile (a ++ 4 * block * stride) l stride (4 * other)
