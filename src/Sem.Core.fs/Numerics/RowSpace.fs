namespace SemFunctional.Core

#nowarn "9"

open System
open System.Numerics
open SemFunctional.Core.Simd

module internal Householder =
    /// Each of `count` rows x becomes x − (x·v)v, four at a time so that their sums overlap.
    let reflect (v: Pointer) (length: int) (rows: Pointer) (stride: int) (count: int) : unit =
        Jit.optimize ()
        let mutable row = rows

        for _ in 1 .. count / 4 do
            let x0, x1, x2, x3 = row, row +> stride, row +> 2 * stride, row +> 3 * stride
            let mutable s0 = Vector<float>.Zero
            let mutable s1 = Vector<float>.Zero
            let mutable s2 = Vector<float>.Zero
            let mutable s3 = Vector<float>.Zero
            let mutable j = 0

            while j < length do
                let part = load v j
                s0 <- fma part (load x0 j) s0
                s1 <- fma part (load x1 j) s1
                s2 <- fma part (load x2 j) s2
                s3 <- fma part (load x3 j) s3
                j <- j + lanes ()

            s0 <- splat -(Vector.Sum s0)
            s1 <- splat -(Vector.Sum s1)
            s2 <- splat -(Vector.Sum s2)
            s3 <- splat -(Vector.Sum s3)
            j <- 0

            while j < length do
                let part = load v j
                store x0 j (fma part s0 (load x0 j))
                store x1 j (fma part s1 (load x1 j))
                store x2 j (fma part s2 (load x2 j))
                store x3 j (fma part s3 (load x3 j))
                j <- j + lanes ()

            row <- row +> 4 * stride

        for _ in 1 .. count % 4 do
            addScaled -(dot v row length) v row length
            row <- row +> stride

/// The span of a matrix's rows and its orthogonal complement: A = [L 0]·Q by Householder reflections.
[<Sealed>]
type internal RowSpace(rank: int, dimension: int) =
    let reflectors = Matrix.buffer rank dimension
    let lower = Matrix(rank, rank)
    let rest = dimension - rank
    let transposed, square = lazy (Matrix.buffer dimension rank), lazy (Matrix.buffer rank rank)

    let shares, blend, image =
        lazy (Matrix.buffer rank rest), lazy (Matrix.buffer rank rest), lazy (Matrix.buffer rank dimension)

    /// L: the rows in an orthonormal basis of their span.
    member _.Coordinates: Matrix = lower

    /// False where the rows are linearly dependent.
    member _.Factor(rows: Matrix) : bool =
        Jit.optimize ()
        Matrix.copyInto reflectors rows
        use data = fixed reflectors.Data
        let stride, width = reflectors.Stride, roundUp dimension
        let mutable independent = true
        let mutable k = 0

        while independent && k < rank do
            let v, first = data +> k * stride, roundDown k
            let mutable explained = 0.0

            for j in 0 .. k - 1 do
                lower[k, j] <- get v j
                explained <- explained + get v j * get v j
                put v j 0.0

            let squares = dot (v +> first) (v +> first) (width - first)
            independent <- squares > 1e-22 * explained && squares > 0.0
            let norm = Math.CopySign(sqrt squares, get v k)
            lower[k, k] <- -norm
            put v k (get v k + norm)
            setScaled (1.0 / sqrt (norm * get v k)) (v +> first) (v +> first) (width - first)
            Householder.reflect (v +> first) (width - first) (v +> (stride + first)) stride (rank - k - 1)
            k <- k + 1

        independent

    member private _.Reflect(k: int, rows: Matrix) : unit =
        Jit.optimize ()
        use data = fixed reflectors.Data
        use target = fixed rows.Data
        let first = roundDown k
        let v = data +> (k * reflectors.Stride + first)
        Householder.reflect v (roundUp dimension - first) (target +> first) rows.Stride rows.Rows

    /// rows ← rows·Q: from coordinates, those of the span first, to vectors.
    member this.Expand(rows: Matrix) : unit =
        for k in rank - 1 .. -1 .. 0 do
            this.Reflect(k, rows)

    /// With the reflectors as rows of Y, the complement's basis is B = [0 I] − X′Y, where X solves
    /// (I + the strict upper triangle of YY′)·X = the last columns of Y. That turns reflections into matrix products.
    member private _.Shares() : Matrix =
        Jit.optimize ()
        let x, gram = shares.Value, square.Value
        Matrix.transposeInto transposed.Value reflectors
        gram.Clear()
        Products.addLowerCross gram 1.0 transposed.Value
        Matrix.copyColumns x 0 reflectors rank rest
        use rows = fixed x.Data
        use weights = fixed gram.Data

        for i in rank - 2 .. -1 .. 0 do
            let row = rows +> i * x.Stride
            let below = weights +> ((i + 1) * gram.Stride + i)
            subtractRows row x.Stride below gram.Stride (row +> x.Stride) x.Stride (rank - 1 - i)

        x

    /// Writes B, an orthonormal basis of the complement, one vector a row.
    member this.Complement(basis: Matrix) : unit =
        basis.Clear()

        for i in 0 .. rest - 1 do
            basis[i, rank + i] <- 1.0

        Products.addTransposedProduct basis -1.0 (this.Shares()) reflectors

    /// Writes BΓB′ without forming B: it is Γ₂₂ − X′N − N′X, with N = (YΓ)₂ − ½(YΓY′)X.
    member this.Compress(target: Matrix, gamma: Matrix) : unit =
        let x, n = this.Shares(), blend.Value
        Products.multiply image.Value reflectors gamma
        square.Value.Clear()
        Products.addLowerProduct square.Value 1.0 image.Value transposed.Value
        Matrix.mirror square.Value
        Matrix.copyColumns n 0 image.Value rank rest
        Products.addProduct n -0.5 square.Value x

        for i in 0 .. rest - 1 do
            gamma.Row(rank + i).Slice(rank).CopyTo(target.Row i)

        Products.addLowerTransposedProduct target -1.0 x n
        Products.addLowerTransposedProduct target -1.0 n x
        Matrix.mirror target

    /// The K that minimizes ‖targets − K·A‖. Overwrites the targets.
    member this.Regress(targets: Matrix) : Matrix =
        for k in 0 .. rank - 1 do
            this.Reflect(k, targets)

        let coefficients = Matrix(targets.Rows, rank)

        for i in 0 .. targets.Rows - 1 do
            let residual = targets.Row i

            for k in rank - 1 .. -1 .. 0 do
                let value = residual[k] / lower[k, k]
                coefficients[i, k] <- value

                for j in 0 .. k - 1 do
                    residual[j] <- residual[j] - value * lower[k, j]

        coefficients
