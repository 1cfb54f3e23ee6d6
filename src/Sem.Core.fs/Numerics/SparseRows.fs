namespace SemFunctional.Core

#nowarn "9"

open System.Numerics
open SemFunctional.Core.Simd

/// A matrix that is mostly zeros, as a Jacobian is, or a matrix over groups that share little.
[<NoEquality; NoComparison>]
type internal SparseRows =
    {
        Dense: Matrix
        /// For each row, the columns of its entries that are not zero.
        Supports: int[][]
    }

module internal SparseRows =
    /// The columns of a row's entries that are not zero. `found` is room for all columns.
    let private supportIn (found: int[]) (matrix: Matrix) (row: int) : int[] =
        Jit.optimize ()
        use data = fixed matrix.Data
        let line = data +> row * matrix.Stride
        let mutable count = 0
        let mutable first = 0

        while first < matrix.Columns do
            if not (Vector.EqualsAll(load line first, Vector<float>.Zero)) then
                for j in first .. min (first + lanes ()) matrix.Columns - 1 do
                    found[count] <- j
                    count <- count + (if get line j = 0.0 then 0 else 1)

            first <- first + lanes ()

        System.Span(found, 0, count).ToArray()

    let supports (matrix: Matrix) : int[][] =
        Array.init matrix.Rows (supportIn (Array.zeroCreate matrix.Columns) matrix)

    /// None where over an eighth of the entries are not zero.
    let tryCreate (matrix: Matrix) : SparseRows option =
        let found, supports = Array.zeroCreate matrix.Columns, Array.zeroCreate matrix.Rows
        let mutable left = int64 matrix.Rows * int64 matrix.Columns / 8L
        let mutable row = 0

        while row < matrix.Rows && left >= 0L do
            supports[row] <- supportIn found matrix row
            left <- left - int64 supports[row].Length
            row <- row + 1

        if left >= 0L then Some { Dense = matrix; Supports = supports } else None

    /// C ← C + factor · AB
    let addProduct (c: Matrix) (factor: float) (a: SparseRows) (b: Matrix) : unit =
        Jit.optimize ()

        use target = fixed c.Data
        use source = fixed b.Data

        // Four rows of B at a time, so that a row of C is read and written less often.
        for i in 0 .. a.Supports.Length - 1 do
            let support, line = a.Supports[i], target +> i * c.Stride

            for group in 0 .. support.Length / 4 - 1 do
                let k0, k1, k2, k3 =
                    support[4 * group], support[4 * group + 1], support[4 * group + 2], support[4 * group + 3]

                let w0, w1 = splat (factor * a.Dense[i, k0]), splat (factor * a.Dense[i, k1])
                let w2, w3 = splat (factor * a.Dense[i, k2]), splat (factor * a.Dense[i, k3])

                let b0, b1, b2, b3 =
                    source +> k0 * b.Stride, source +> k1 * b.Stride, source +> k2 * b.Stride, source +> k3 * b.Stride

                let mutable j = 0

                while j < c.Columns do
                    let half = fma w1 (load b1 j) (fma w0 (load b0 j) (load line j))
                    store line j (fma w3 (load b3 j) (fma w2 (load b2 j) half))
                    j <- j + lanes ()

            for rest in support.Length &&& -4 .. support.Length - 1 do
                Matrix.addRow c i (factor * a.Dense[i, support[rest]]) b support[rest]

    /// AB as a new matrix, for an A that may or may not be sparse.
    let product (a: Matrix) (b: Matrix) : Matrix =
        match tryCreate a with
        | Some sparse ->
            let c = Matrix(a.Rows, b.Columns)
            addProduct c 1.0 sparse b
            c
        | None -> Products.product a b

    /// x′Bx for each row x, from its entries that are not zero.
    let quadraticForms (rows: Matrix) (b: Matrix) : float[] =
        Jit.optimize ()
        let forms, found = Array.zeroCreate<float> rows.Rows, Array.zeroCreate rows.Columns

        for i in 0 .. rows.Rows - 1 do
            let columns = supportIn found rows i

            for j in columns do
                let mutable sum = 0.0

                for k in columns do
                    sum <- sum + b[j, k] * rows[i, k]

                forms[i] <- forms[i] + rows[i, j] * sum

        forms
