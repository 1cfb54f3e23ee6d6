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

    member _.Clear() : unit = sums.Clear()

    /// Adds rows, each with the square of its weight. `block` is room for their z.
    member _.Add(rows: Matrix, weights: float[], block: Matrix) : unit =
        Jit.optimize ()
        Vech.squares block means rows weights
        use z = fixed block.Data
        use c = fixed sums.Data
        let mutable tile = Tiles.create sums 1.0 block.Stride block
        let mutable k = 0

        while k < block.Rows do
            tile.Depth <- min Tiles.PanelDepth (block.Rows - k)
            let panel = z +> k * block.Stride
            let mutable row = 0

            while row < pairs do
                let last, first = min (row + 3) (pairs - 1), columnOf[row]
                tile.Height <- last - row + 1
                tile.A <- panel +> first
                tile.Row1 <- 8n * nativeint (columnOf[min (row + 1) last] - first)
                tile.Row2 <- 8n * nativeint (columnOf[min (row + 2) last] - first)
                tile.Row3 <- 8n * nativeint (columnOf[last] - first)
                let mutable column = 0

                while column < widthOf[last] do
                    tile.B <- panel +> column
                    tile.C <- c +> (row * sums.Stride + column)
                    Tiles.run &tile (widthOf[last] - column)
                    column <- column + Tiles.width ()

                row <- row + 4

            k <- k + Tiles.PanelDepth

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
