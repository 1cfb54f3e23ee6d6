/// A = U′U with U upper triangular; L is U′.
module internal SemFunctional.Core.Cholesky

#nowarn "9"

open SemFunctional.Core.Simd

/// A pivot below this share of its diagonal entry counts as zero: 1 − R² of that row on those before it.
[<Literal>]
let Singular = 1e-13

/// The rows that a large matrix takes at a time, so that most of the work is matrix products. A small one is one block.
let inline private blockRows (size: int) : int = if size < 120 then 120 else 24

/// Some rows of B, from the column `left` on, lose their shares of B's rows `from` … `upTo` − 1. U has the shares.
let private eliminate
    (upper: Matrix)
    (b: Matrix)
    (struct (from: int, upTo: int))
    (struct (first: int, count: int))
    (struct (left: int, columns: int))
    : unit =
    let shares, shape = Part.transposed (Part.at upper from first), struct (count, columns, upTo - from)
    Panels.add (Panels.rectangle (Part.at b first left) -1.0 shares (Part.at b from left) shape)

/// Overwrites the first `count` rows of a symmetric matrix with those of U, and the rest with their Schur complement.
/// Returns the first row whose pivot is at most `tolerance`, or −1.
let factorLeading (count: int) (tolerance: float) (matrix: Matrix) : int =
    Jit.optimize ()
    use data = fixed matrix.Data
    let size, stride, width = matrix.Rows, matrix.Stride, roundUp matrix.Rows
    let mutable failed = -1
    let mutable i = 0
    let mutable top = 0
    let block = blockRows size
    let originals = NativeInterop.NativePtr.stackalloc<float> (min block count)

    while failed < 0 && i < count do
        if i = 0 || i = top + block then
            top <- i

            for k in top .. min (top + block) count - 1 do
                put originals (k - top) (get data (k * stride + k))

            if top > 0 then
                eliminate matrix matrix (0, top) (top, min block (count - top)) (top, size - top)

        let row, first, above = data +> i * stride, roundDown i, data +> top * stride
        let original = get originals (i - top)
        subtractRows (row +> first) (width - first) (above +> i) stride (above +> first) stride (i - top)
        let pivot = get row i

        if pivot > tolerance * original && pivot > 0.0 && pivot < infinity then
            // The root and the reciprocal are taken side by side.
            let scale, next = sqrt pivot * (1.0 / pivot), first + lanes ()
            store row first (fromLane (i - first) (load row first * scale))
            setScaled scale (row +> next) (row +> next) (width - next)
            clear row first
        else
            failed <- i

        i <- i + 1

    let first = roundDown count

    for rest in count .. (if failed < 0 then size - 1 else -1) do
        subtractRows
            (data +> (rest * stride + first))
            (width - first)
            (data +> rest)
            stride
            (data +> first)
            stride
            count

    failed

/// Overwrites a symmetric matrix with U. Returns the first row whose pivot is at most `tolerance`, or −1.
let factorUntil (tolerance: float) (matrix: Matrix) : int =
    factorLeading matrix.Rows tolerance matrix

/// Overwrites a symmetric matrix with U; false where it is not positive definite.
let factor (matrix: Matrix) : bool = factorUntil Singular matrix < 0

/// U as a new matrix.
let tryFactor (matrix: Matrix) : Matrix option =
    let upper = Matrix.copy matrix
    if factor upper then Some upper else None

/// B ← L⁻¹B in some columns, whose entries above the row `from` are zero.
let private solveColumns (upper: Matrix) (b: Matrix) (from: int) (left: int) (columns: int) : unit =
    Jit.optimize ()
    use u = fixed upper.Data
    use data = fixed b.Data
    let block, width = blockRows upper.Rows, roundUp columns
    let mutable top = from

    while top < upper.Rows do
        let count, above = min block (upper.Rows - top), data +> (top * b.Stride + left)

        if top > from then
            eliminate upper b (from, top) (top, count) (left, columns)

        for k in 0 .. count - 1 do
            let row, shares = above +> k * b.Stride, u +> (top * upper.Stride + top + k)
            subtractRows row width shares upper.Stride above b.Stride k
            setScaled (1.0 / get shares (k * upper.Stride)) row row width

        top <- top + block

/// B ← L⁻¹B
let solveLower (upper: Matrix) (b: Matrix) : unit = solveColumns upper b 0 0 b.Columns

/// x ← A⁻¹x
let solve (upper: Matrix) (x: float[]) : unit =
    Jit.optimize ()
    use u = fixed upper.Data
    use y = fixed x
    let size, stride = upper.Rows, upper.Stride

    let width = roundUp size
    let work = NativeInterop.NativePtr.stackalloc<float> width
    clear work width
    System.Span(x).Slice(0, size).CopyTo(System.Span(NativeInterop.NativePtr.toVoidPtr work, size))

    // U is zero below its diagonal, so whole vectors may start before it.
    for i in 0 .. size - 1 do
        let row, first = u +> i * stride, roundDown i
        let value = get work i * (1.0 / get row i)
        put y i value
        addScaled -value (row +> first) (work +> first) (width - first)

    // Two unknowns at a time, which halves the passes over those above them.
    let mutable i = size - 1

    while i > 0 do
        let above = u +> (i - 1) * stride
        let last = get y i * (1.0 / get above (stride + i))
        let previous = (get y (i - 1) - last * get above i) * (1.0 / get above (i - 1))
        put y i last
        put y (i - 1) previous
        let mutable entry = above +> (i - stride)

        for j in i - 2 .. -1 .. 0 do
            put y j (get y j - (last * get entry 0 + previous * get entry -1))
            entry <- entry +> -stride

        i <- i - 2

    if i = 0 then
        put y 0 (get y 0 / get u 0)

/// Eliminates the first `count` unknowns from x, a matrix of one row, after `factorLeading`.
let forward (count: int) (upper: Matrix) (x: Matrix) : unit =
    Jit.optimize ()
    use u = fixed upper.Data
    use y = fixed x.Data

    for i in 0 .. count - 1 do
        let row, first = u +> i * upper.Stride, roundDown i
        let value = get y i / get row i
        addScaled -value (row +> first) (y +> first) (roundUp upper.Rows - first)
        put y i value

/// Solves for the first `count` unknowns of x after `forward`, given the others.
let backward (count: int) (upper: Matrix) (x: Matrix) : unit =
    Jit.optimize ()
    use u = fixed upper.Data
    use y = fixed x.Data

    for i in count - 1 .. -1 .. 0 do
        let row, first, known = u +> i * upper.Stride, roundDown i, get y i
        put y i 0.0
        put y i ((known - dot (row +> first) (y +> first) (roundUp upper.Rows - first)) / get row i)

/// target ← L⁻¹. It is lower triangular too, so each strip of its columns begins at the diagonal.
let invertLower (target: Matrix) (upper: Matrix) : unit =
    Matrix.setIdentity target

    for strip in 0 .. (upper.Rows + 47) / 48 - 1 do
        solveColumns upper target (48 * strip) (48 * strip) (min 48 (upper.Rows - 48 * strip))

/// L⁻¹ as a new matrix.
let lowerInverse (upper: Matrix) : Matrix =
    let result = Matrix(upper.Rows, upper.Rows)
    invertLower result upper
    result

/// A⁻¹ as a new matrix.
let inverse (upper: Matrix) : Matrix =
    let result = Matrix(upper.Rows, upper.Rows)
    Products.cross result (lowerInverse upper)
    result

/// x′A⁻¹x
let inverseForm (upper: Matrix) (x: float[]) : float =
    let solved = Array.copy x
    solve upper solved
    Products.inner x solved

/// log |A|
let logDeterminant (upper: Matrix) : float =
    let mutable sum = 0.0
    let mutable product = 1.0

    for i in 0 .. upper.Rows - 1 do
        product <- product * upper[i, i]

        if product > 1e100 || product < 1e-100 then
            sum <- sum + log product
            product <- 1.0

    2.0 * (sum + log product)

/// The rows of a positive semidefinite matrix that take part in a linear dependence, whatever their units.
let dependentRows (tolerance: float) (matrix: Matrix) : int list =
    let correlations = Matrix.correlations matrix

    let leading (rows: int[]) =
        Matrix.init rows.Length rows.Length (fun i j -> correlations[rows[i], rows[j]])

    // Each failing pivot is regressed on the rows before it and then left out.
    let rec search (rows: int[]) (found: Set<int>) (rounds: int) =
        match factorUntil tolerance (leading rows) with
        | failed when failed >= 0 && rounds > 0 ->
            let before = Array.take failed rows
            let upper = leading before
            factorUntil 0.0 upper |> ignore
            let weights = before |> Array.map (fun row -> correlations[row, rows[failed]])
            solve upper weights
            let partners = before |> Array.indexed |> Array.filter (fun (i, _) -> abs weights[i] > 1e-4)
            let involved = Set.ofArray (Array.map snd partners) |> Set.add rows[failed]
            search (Array.removeAt failed rows) (Set.union found involved) (rounds - 1)
        | _ -> Set.toList found

    search [| 0 .. matrix.Rows - 1 |] Set.empty 12

/// The rows in which a positive semidefinite matrix vanishes beside another symmetric one, each with the other's pivot.
/// Pivots are taken given the earlier rows that do not vanish, so units play no part.
let vanishingRows (share: float) (small: Matrix) (other: Matrix) : (int * float) list =
    let left, right = Matrix.copy small, Matrix.copy other

    let eliminate (matrix: Matrix) (row: int) =
        if matrix[row, row] > Singular * small[row, row] then
            for below in row + 1 .. matrix.Rows - 1 do
                if matrix[below, row] <> 0.0 then
                    Matrix.addRow matrix below (-matrix[below, row] / matrix[row, row]) matrix row

    [
        for row in 0 .. small.Rows - 1 do
            let pivot = right[row, row]

            if left[row, row] < share * abs pivot && abs pivot > share * small[row, row] then
                row, pivot
            else
                eliminate left row
                eliminate right row
    ]
