namespace SemFunctional.Core

#nowarn "9"

open SemFunctional.Core.Simd

/// The covariance matrix of z = (y, vech yy′) for centred rows y, with y only where there are means.
/// E(yᵢyⱼyₖyₗ) is the same in any order of its indices, so only i ≥ j ≥ k ≥ l is summed: a third of Z′Z for 25 variables.
[<Sealed>]
type internal FourthMoments(size: int, means: bool) =
    let offset, pairs = (if means then size else 0), Vech.length size

    /// The pairs (i, j) by j, so that neighbours need about the same leading columns of Z: those with k ≤ j.
    let rowPairs =
        [|
            for j in 0 .. size - 1 do
                for i in j .. size - 1 -> struct (i, j)
        |]

    let columnOf = rowPairs |> Array.map (fun (struct (i, j)) -> offset + Vech.index i j)
    let widthOf = rowPairs |> Array.map (fun (struct (_, j)) -> offset + Vech.length (j + 1))
    let sums = Matrix.buffer pairs (offset + pairs)
    /// The rows that are taken at a time. Sums that have left the caches are read less often with more.
    let depth = if size < 50 then Tiles.PanelDepth else Limits.BlockRows
    /// Their z, and their products in the order of `rowPairs`.
    let byRow, byColumn = Matrix.buffer depth sums.Columns, Matrix.buffer depth pairs
    let centre, scales = Array.zeroCreate<float> pairs, Array.create pairs 1.0

    let rowStart (i: int) (j: int) =
        (j * size - Vech.length j + i) * sums.Stride

    /// For each entry of the lower triangle among the pairs, where its moment lies in `sums`.
    let places =
        let table = Array.zeroCreate<int> (Vech.length pairs)
        let mutable at = 0

        for i in 0 .. size - 1 do
            scales[Vech.index i i] <- Vech.RootHalf

            for j in 0..i do
                for k in 0..i do
                    for l in 0 .. (if k = i then j else k) do
                        let second, least = max j k, min j l
                        let third = j + k + l - second - least
                        table[at] <- rowStart i second + offset + Vech.index third least
                        at <- at + 1

        table

    /// Most of a large matrix of sums is never touched, and so takes no memory.
    member _.Clear() : unit =
        for row in 0 .. pairs - 1 do
            sums.Row(row).Slice(0, widthOf[row]).Clear()

    /// Writes the products of some rows in both orders. Each line's overhang is overwritten by the next.
    member private _.Multiply(rows: Matrix, weights: float[], first: int, count: int) : unit =
        Jit.optimize ()
        use source = fixed rows.Data
        use left = fixed byColumn.Data
        use right = fixed byRow.Data

        for r in 0 .. count - 1 do
            let y, weight = source +> (first + r) * rows.Stride, weights[first + r]
            let mutable column = left +> r * byColumn.Stride
            let mutable row = right +> (r * byRow.Stride + offset)
            setScaled weight y (row +> -offset) offset

            for j in 0 .. size - 1 do
                setScaled (weight * get y j) (y +> j) column (size - j)
                setScaled (weight * get y j) y row (j + 1)
                column <- column +> (size - j)
                row <- row +> (j + 1)

            store row 0 (splat 0.0)

    /// Adds rows, each with the square of its weight.
    member this.Add(rows: Matrix, weights: float[]) : unit =
        let left, right = Part.transposed (Part.at byColumn 0 0), Part.at byRow 0 0

        for first in 0 .. byRow.Capacity .. rows.Rows - 1 do
            let count = min byRow.Capacity (rows.Rows - first)
            this.Multiply(rows, weights, first, count)

            Panels.add
                { Panels.rectangle (Part.at sums 0 0) 1.0 left right (pairs, sums.Columns, count) with
                    Columns = Array.get widthOf
                }

    /// Writes the covariance matrix of z with the diagonal of yy′ times √½, given the mean of yy′.
    member _.Covariance(target: Matrix, second: Matrix) : unit =
        Jit.optimize ()
        Vech.pack (System.Span centre) 1.0 1.0 second
        use moments = fixed sums.Data
        use data = fixed target.Data
        use scaleOf = fixed scales
        use meanOf = fixed centre

        for a in 0 .. pairs - 1 do
            let line = data +> ((offset + a) * target.Stride + offset)
            let sources = System.ReadOnlySpan(places, Vech.length a, a + 1)
            let scale, mean = scales[a], centre[a]

            for b in 0 .. sources.Length - 1 do
                put line b (scale * get scaleOf b * (get moments sources[b] - mean * get meanOf b))

        for k in 0 .. offset - 1 do
            second.Row(k).CopyTo(target.Row k)

            for row in 0 .. pairs - 1 do
                target[columnOf[row], k] <- scales[columnOf[row] - offset] * sums[row, k]

        Matrix.mirror target
