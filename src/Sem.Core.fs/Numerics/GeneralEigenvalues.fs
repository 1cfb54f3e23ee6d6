/// Eigenvalues of a square matrix that is not symmetric, without the vectors that MathNet always computes.
module internal SemFunctional.Core.GeneralEigenvalues

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// A similar matrix that is zero above its first superdiagonal, by Householder reflections.
let private reduce (matrix: Matrix) : unit =
    Jit.optimize ()
    let size, stride = matrix.Rows, matrix.Stride
    let scratch = Matrix(2, size)
    use a = fixed matrix.Data
    use v = fixed scratch.Data
    let product = v +> stride

    for k in 0 .. size - 3 do
        scratch.Clear()
        matrix.Row(k).Slice(k + 1).CopyTo(scratch.Row(0).Slice(k + 1))
        let squares = dot v v stride

        if squares > 1e-290 then
            let norm = Math.CopySign(sqrt squares, get v (k + 1))
            put v (k + 1) (get v (k + 1) + norm)
            setScaled (1.0 / sqrt (norm * get v (k + 1))) v v stride
            Householder.reflect v stride (a +> k * stride) stride (size - k)
            subtractRows product stride (v +> (k + 1)) 1 (a +> (k + 1) * stride) stride (size - k - 1)

            for i in k + 1 .. size - 1 do
                addScaled (get v i) product (a +> i * stride) stride

            matrix.Row(k).Slice(k + 2).Clear()

/// Francis's double-shift step on rows first..last of an upper Hessenberg matrix; the shifts have this sum and product.
let private sweep (h: Pointer) (stride: int) (first: int) (last: int) (sum: float) (product: float) : unit =
    Jit.optimize ()
    let inline at i j = get h (i * stride + j)

    let mutable x =
        at first first * (at first first - sum) + product + at first (first + 1) * at (first + 1) first

    let mutable y = at (first + 1) first * (at first first + at (first + 1) (first + 1) - sum)
    let mutable z = at (first + 1) first * at (first + 2) (first + 1)

    for k in first .. last - 1 do
        let norm = Math.CopySign(sqrt (x * x + y * y + z * z), x)
        // The last reflection has two rows: its third is the second again, with weight zero.
        let third = if k + 2 <= last then 2 else 1

        if norm <> 0.0 then
            let scale, v1, v2 = (x + norm) / norm, y / (x + norm), z / (x + norm)
            let r0, r1, r2 = h +> k * stride, h +> (k + 1) * stride, h +> (k + third) * stride

            for j in max first (k - 1) .. last do
                let w = scale * (get r0 j + v1 * get r1 j + v2 * get r2 j)
                put r0 j (get r0 j - w)
                put r1 j (get r1 j - w * v1)
                put r2 j (get r2 j - w * v2)

            for i in first .. min last (k + 3) do
                let row = h +> (i * stride + k)
                let w = scale * (get row 0 + v1 * get row 1 + v2 * get row third)
                put row 0 (get row 0 - w)
                put row 1 (get row 1 - w * v1)
                put row third (get row third - w * v2)

        if k + 2 <= last then
            x <- at (k + 1) k
            y <- at (k + 2) k
            z <- if k + 3 <= last then at (k + 3) k else 0.0

/// The real parts of the eigenvalues, descending; None if they do not settle. Spoils the matrix.
let realParts (matrix: Matrix) : float[] option =
    Jit.optimize ()
    reduce matrix
    let h = Matrix.transpose matrix
    use data = fixed h.Data
    let negligible = 1e-15 * sqrt (Matrix.sumOfSquares h)
    let values = Array.zeroCreate h.Rows
    let mutable last = h.Rows - 1
    let mutable sweeps = 0

    while last >= 0 && sweeps < 200 do
        let mutable first = last

        while first > 0 && not (abs h[first, first - 1] <= negligible) do
            first <- first - 1

        if first = last then
            values[last] <- h[last, last]
            last <- last - 1
            sweeps <- 0
        else
            let a, b, c, d = h[last - 1, last - 1], h[last - 1, last], h[last, last - 1], h[last, last]

            if first = last - 1 then
                let spread = sqrt (max 0.0 (0.25 * (a - d) * (a - d) + b * c))
                values[last] <- 0.5 * (a + d) + spread
                values[first] <- 0.5 * (a + d) - spread
                last <- last - 2
                sweeps <- 0
            else
                sweeps <- sweeps + 1
                // Every tenth step moves the shifts aside, to break a cycle.
                let aside = if sweeps % 10 = 0 then abs c + abs h[last - 1, last - 2] else 0.0
                sweep data h.Stride first last (a + d + 2.0 * aside) ((a + aside) * (d + aside) - b * c)

    if last < 0 then Some(Array.sortDescending values) else None
