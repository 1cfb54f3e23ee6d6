namespace SemFunctional.Core

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// A mutable row-major matrix. Rows are padded with zeros to whole vectors, and every kernel keeps them zero.
[<Sealed>]
type internal Matrix(capacity: int, columns: int, aligned: bool) =
    // Rows a multiple of 512 bytes apart would share a few cache sets.
    let stride =
        if columns > 0 && roundUp columns % 64 = 0 then
            roundUp columns + lanes ()
        else
            roundUp columns

    let data =
        let length = int64 capacity * int64 stride + int64 (2 * lanes ())
        Limits.requireMemory "A matrix of this analysis" (float length)
        Limits.require "entries in one matrix of this analysis" Array.MaxLength length
        GC.AllocateArray<float>(int length, pinned = aligned)

    let start =
        if aligned then
            let address = Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(data, 0)
            int (-(address / 8n) &&& nativeint (lanes () - 1))
        else
            0

    new(rows: int, columns: int) = Matrix(rows, columns, false)

    /// The rows in use; a block of data may use fewer than it was made with.
    member val Rows: int = capacity with get, set
    member _.Capacity: int = capacity
    member _.Columns: int = columns
    member _.Stride: int = stride

    /// All rows, and one vector beyond them that kernels may overhang into.
    member _.Data: Span<float> = Span(data, start, capacity * stride + lanes ())

    member _.Item
        with get (row: int, column: int): float = data[start + row * stride + column]
        and set (row: int, column: int) (value: float) = data[start + row * stride + column] <- value

    member _.Row(row: int) : Span<float> =
        Span(data, start + row * stride, columns)

    member this.Clear() : unit =
        Jit.optimize ()
        use first = fixed &data[start]
        clear first (this.Rows * stride)

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Matrix =
    /// A buffer that many draws will reuse. It is pinned on a vector boundary, since a store that straddles one
    /// costs several times as much.
    let buffer (rows: int) (columns: int) : Matrix = Matrix(rows, columns, true)

    let init (rows: int) (columns: int) (entry: int -> int -> float) : Matrix =
        let result = Matrix(rows, columns)

        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                result[i, j] <- entry i j

        result

    let ofArray2D (values: float[,]) : Matrix =
        init (values.GetLength 0) (values.GetLength 1) (fun i j -> values[i, j])

    let row (index: int) (matrix: Matrix) : float[] = matrix.Row(index).ToArray()

    let diagonal (matrix: Matrix) : float[] =
        Array.init matrix.Rows (fun i -> matrix[i, i])

    let copyInto (target: Matrix) (source: Matrix) : unit =
        target.Rows <- source.Rows
        source.Data.Slice(0, source.Rows * source.Stride).CopyTo target.Data

    /// Copies `count` rows, from `first` of the source to `at` of a target with as many columns.
    let copyRows (target: Matrix) (at: int) (source: Matrix) (first: int) (count: int) : unit =
        source.Data.Slice(first * source.Stride, count * source.Stride).CopyTo(target.Data.Slice(at * target.Stride))

    /// Fills a block with the source's rows from `first` on, as many as it holds.
    let fillBlock (source: Matrix) (first: int) (block: Matrix) : unit =
        block.Rows <- min block.Capacity (source.Rows - first)
        copyRows block 0 source first block.Rows

    /// Whether a row begins with so many zeros.
    let isZero (matrix: Matrix) (row: int) (count: int) : bool =
        Jit.optimize ()
        use data = fixed matrix.Data
        let line = data +> row * matrix.Stride
        let mutable j = 0

        while j + lanes () <= count && Numerics.Vector.EqualsAll(load line j, splat 0.0) do
            j <- j + lanes ()

        while j < count && get line j = 0.0 do
            j <- j + 1

        j = count

    /// tr(A′B), for matrices of one shape.
    let inner (a: Matrix) (b: Matrix) : float =
        Jit.optimize ()
        use left = fixed a.Data
        use right = fixed b.Data
        dot left right (a.Rows * a.Stride)

    let sumOfSquares (matrix: Matrix) : float = inner matrix matrix

    let copy (source: Matrix) : Matrix =
        let target = Matrix(source.Rows, source.Columns)
        copyInto target source
        target

    let setIdentity (matrix: Matrix) : unit =
        matrix.Clear()

        for i in 0 .. matrix.Rows - 1 do
            matrix[i, i] <- 1.0

    let identity (size: int) : Matrix =
        let result = Matrix(size, size)
        setIdentity result
        result

    let transposeInto (target: Matrix) (source: Matrix) : unit =
        use from = fixed source.Data
        use into = fixed target.Data
        Transposition.transpose from source.Stride into target.Stride source.Rows source.Columns

    let transpose (source: Matrix) : Matrix =
        let target = Matrix(source.Columns, source.Rows)
        transposeInto target source
        target

    /// Copies the lower triangle over the upper.
    let mirror (matrix: Matrix) : unit =
        use data = fixed matrix.Data
        Transposition.mirror data matrix.Stride matrix.Rows

    /// Copies `count` columns, from `first` of the source to `at` of the target.
    let copyColumns (target: Matrix) (at: int) (source: Matrix) (first: int) (count: int) : unit =
        for i in 0 .. source.Rows - 1 do
            source.Row(i).Slice(first, count).CopyTo(target.Row(i).Slice at)

    /// The listed rows, as a new matrix.
    let rows (chosen: int[]) (matrix: Matrix) : Matrix =
        let result = Matrix(chosen.Length, matrix.Columns)
        chosen |> Array.iteri (fun at row -> copyRows result at matrix row 1)
        result

    /// The listed columns, as a new matrix.
    let columns (chosen: int[]) (matrix: Matrix) : Matrix =
        init matrix.Rows chosen.Length (fun i j -> matrix[i, chosen[j]])

    /// A vector as a matrix of one row.
    let ofRow (values: float[]) : Matrix =
        let result = Matrix(1, values.Length)
        Span(values).CopyTo(result.Row 0)
        result

    /// Copies row k of the source to row `places[k]` of the target, from column `at` on.
    let scatterRows (target: Matrix) (places: int[]) (at: int) (source: Matrix) : unit =
        for k in 0 .. source.Rows - 1 do
            source.Row(k).CopyTo(target.Row(places[k]).Slice at)

    /// Copies a block to the target, with its first entry at this row and column.
    let place (target: Matrix) (row: int) (column: int) (block: Matrix) : unit =
        for k in 0 .. block.Rows - 1 do
            block.Row(k).CopyTo(target.Row(row + k).Slice column)

    /// Adds a symmetric block to these rows and columns of the target.
    let addAt (target: Matrix) (places: int[]) (block: Matrix) : unit =
        Jit.optimize ()

        for i in 0 .. places.Length - 1 do
            let line = target.Row places[i]

            for j in 0 .. places.Length - 1 do
                line[places[j]] <- line[places[j]] + block[i, j]

    let scale (factor: float) (matrix: Matrix) : unit =
        Jit.optimize ()
        use data = fixed matrix.Data
        setScaled factor data data (matrix.Rows * matrix.Stride)

    /// target ← target + factor · source
    let add (target: Matrix) (factor: float) (source: Matrix) : unit =
        Jit.optimize ()
        use from = fixed source.Data
        use into = fixed target.Data
        addScaled factor from into (source.Rows * source.Stride)

    /// One row of the target gains factor · one row of the source.
    let addRow (target: Matrix) (targetRow: int) (factor: float) (source: Matrix) (sourceRow: int) : unit =
        Jit.optimize ()
        use from = fixed source.Data
        use into = fixed target.Data
        addScaled factor (from +> sourceRow * source.Stride) (into +> targetRow * target.Stride) target.Stride

    /// `count` columns from `first` on, as a new matrix.
    let columnRange (first: int) (count: int) (matrix: Matrix) : Matrix =
        let result = Matrix(matrix.Rows, count)
        copyColumns result 0 matrix first count
        result

    /// Matrices with as many rows, as one new matrix.
    let sideBySide (parts: Matrix[]) : Matrix =
        let result = Matrix(parts[0].Rows, parts |> Array.sumBy _.Columns)

        parts
        |> Array.fold
            (fun at part ->
                copyColumns result at part 0 part.Columns
                at + part.Columns)
            0
        |> ignore

        result

    /// The sum of the rows, as a new matrix of one row.
    let columnSums (matrix: Matrix) : Matrix =
        let sums = Matrix(1, matrix.Columns)

        for i in 0 .. matrix.Rows - 1 do
            addRow sums 0 1.0 matrix i

        sums

    /// The diagonal of AB′, for matrices of one shape.
    let rowProducts (a: Matrix) (b: Matrix) : float[] =
        Jit.optimize ()
        use left = fixed a.Data
        use right = fixed b.Data
        let result = Array.zeroCreate a.Rows

        for i in 0 .. a.Rows - 1 do
            result[i] <- dot (left +> i * a.Stride) (right +> i * a.Stride) a.Stride

        result

    let scaleColumns (factors: float[]) (matrix: Matrix) : unit =
        Jit.optimize ()
        use data = fixed matrix.Data
        let whole = roundDown matrix.Columns

        for i in 0 .. matrix.Rows - 1 do
            let line = data +> i * matrix.Stride
            let mutable j = 0

            while j < whole do
                store line j (load line j * Numerics.Vector<float>(factors, j))
                j <- j + lanes ()

            for j in whole .. matrix.Columns - 1 do
                put line j (get line j * factors[j])

    let scaleRows (factors: float[]) (matrix: Matrix) : unit =
        Jit.optimize ()
        use data = fixed matrix.Data

        for i in 0 .. matrix.Rows - 1 do
            setScaled factors[i] (data +> i * matrix.Stride) (data +> i * matrix.Stride) matrix.Stride

    /// Adds factor · one row to every row.
    let addToRows (target: Matrix) (factor: float) (row: Matrix) : unit =
        for i in 0 .. target.Rows - 1 do
            addRow target i factor row 0

    let addColumnSquares (sums: float[]) (matrix: Matrix) : unit =
        Jit.optimize ()

        for i in 0 .. matrix.Rows - 1 do
            let line = matrix.Row i

            for j in 0 .. line.Length - 1 do
                sums[j] <- sums[j] + line[j] * line[j]

    /// matrix ← matrix + matrix′
    let addTranspose (matrix: Matrix) : unit =
        use data = fixed matrix.Data
        Transposition.addTranspose data matrix.Stride matrix.Rows

    /// matrix ← matrix + factor · xx′
    let addOuter (matrix: Matrix) (factor: float) (x: float[]) : unit =
        Jit.optimize ()
        use data = fixed matrix.Data
        use entries = fixed x
        let whole = roundDown matrix.Columns

        for i in 0 .. matrix.Rows - 1 do
            let line, scaled = data +> i * matrix.Stride, factor * x[i]
            addScaled scaled entries line whole

            for j in whole .. matrix.Columns - 1 do
                put line j (Double.MultiplyAddEstimate(scaled, x[j], get line j))

    let trace (matrix: Matrix) : float =
        let mutable sum = 0.0

        for i in 0 .. matrix.Rows - 1 do
            sum <- sum + matrix[i, i]

        sum

    /// A covariance matrix rescaled to a unit diagonal. A variable without variance gets zeros.
    let correlations (covariance: Matrix) : Matrix =
        let scales = diagonal covariance |> Array.map (fun v -> if v > 0.0 then 1.0 / sqrt v else 0.0)
        init covariance.Rows covariance.Rows (fun i j -> covariance[i, j] * scales[i] * scales[j])
