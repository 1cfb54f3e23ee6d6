namespace SemFunctional.Core

#nowarn "9"

open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd
open SemFunctional.Core.Lane

/// The means of monomials in resamples of the same rows. A row's monomials are the same in every resample, so they are
/// formed once for all, in a panel that stays in the first-level cache. Each resample then adds the rows that it drew.
[<Sealed>]
type internal ResampledSums(rows: Matrix, monomials: Monomials, draws: int) =
    /// The rows of a panel.
    [<Literal>]
    let Depth = 64

    /// The strips of a panel, whose sums are held in registers.
    [<Literal>]
    let Strips = 12

    let count, variables = rows.Rows, rows.Columns
    let blocks = (monomials.Starts.Length + Strips - 1) / Strips
    let counts = Array.init draws (fun _ -> Array.zeroCreate<int> count)
    let shares = Array.init (count + 1) (fun times -> float times / float count)
    let pairs = Matrix.buffer Depth (Vech.length variables + rows.Stride)
    let panel, sums = LaneMatrix(1, Depth * Strips), LaneMatrix(blocks, draws * Strips)

    /// For each resample, the rows of the panel that it drew: how often in the upper half, and their offset in the lower.
    let drawn, lengths = Array.zeroCreate<int> (draws * Depth), Array.zeroCreate<int> draws

    /// Lists who drew which of these rows, and forms their products of two variables.
    let prepare (first: int) (depth: int) (resamples: int) =
        Jit.optimize ()
        use x = fixed rows.Data
        use z = fixed pairs.Data

        for draw in 0 .. resamples - 1 do
            let times = counts[draw]
            let mutable next = draw * Depth

            for r in 0 .. depth - 1 do
                drawn[next] <- (times[first + r] <<< 16) ||| (r * Strips * lanes ())
                next <- next + (-times[first + r] >>> 31 &&& 1)

            lengths[draw] <- next - draw * Depth

        for r in 0 .. depth - 1 do
            let row = x +> (first + r) * rows.Stride

            for i in 0 .. variables - 1 do
                setScaled (get row i) row (z +> (r * pairs.Stride + Vech.length i)) (roundUp (i + 1))

    let form (block: int) (depth: int) =
        Jit.optimize ()
        use z = fixed pairs.Data
        use data = fixed panel.Data
        let step, first = nativeint pairs.Stride * 8n, block * Strips

        for strip in first .. min (first + Strips) monomials.Starts.Length - 1 do
            let mutable factor = z +> monomials.Factors[strip]
            let mutable others = z +> monomials.Starts[strip]
            let mutable target = data ++ (strip - first)

            // An odd depth takes a spent row along.
            for _ in 0 .. (depth - 1) / 2 do
                write target 0 (splat (get factor 0) * load others 0)
                write target Strips (splat (get (Tiles.skip factor step) 0) * load (Tiles.skip others step) 0)
                factor <- Tiles.skip factor (2n * step)
                others <- Tiles.skip others (2n * step)
                target <- target ++ 2 * Strips

    let add (block: int) (resamples: int) =
        Jit.optimize ()
        use data = fixed panel.Data
        use totals = fixed sums.Data
        use entries = fixed drawn
        use weights = fixed shares

        for draw in 0 .. resamples - 1 do
            let c = totals ++ (block * sums.Stride + draw * Strips)
            let mutable c0 = read c 0
            let mutable c1 = read c 1
            let mutable c2 = read c 2
            let mutable c3 = read c 3
            let mutable c4 = read c 4
            let mutable c5 = read c 5
            let mutable c6 = read c 6
            let mutable c7 = read c 7
            let mutable c8 = read c 8
            let mutable c9 = read c 9
            let mutable c10 = read c 10
            let mutable c11 = read c 11

            for k in draw * Depth .. draw * Depth + lengths[draw] - 1 do
                let entry = NativePtr.get entries k
                let row, weight = data +> (entry &&& 0xFFFF), splat (get weights (int (uint32 entry >>> 16)))
                c0 <- fma weight (read row 0) c0
                c1 <- fma weight (read row 1) c1
                c2 <- fma weight (read row 2) c2
                c3 <- fma weight (read row 3) c3
                c4 <- fma weight (read row 4) c4
                c5 <- fma weight (read row 5) c5
                c6 <- fma weight (read row 6) c6
                c7 <- fma weight (read row 7) c7
                c8 <- fma weight (read row 8) c8
                c9 <- fma weight (read row 9) c9
                c10 <- fma weight (read row 10) c10
                c11 <- fma weight (read row 11) c11

            write c 0 c0
            write c 1 c1
            write c 2 c2
            write c 3 c3
            write c 4 c4
            write c 5 c5
            write c 6 c6
            write c 7 c7
            write c 8 c8
            write c 9 c9
            write c 10 c10
            write c 11 c11

    /// The most rows, since how often one was drawn must fit in 16 bits.
    static member MostRows: int = 65_535

    /// The entries of all strips.
    member _.Length: int = blocks * Strips * Lane.count ()

    /// Draws a resample from each stream and computes its means. Gives the number of distinct rows in each.
    member _.Resample(streams: RandomStream[]) : int[] =
        let distinct = Array.zeroCreate streams.Length
        sums.Data.Clear()

        for draw in 0 .. streams.Length - 1 do
            streams[draw].Resample counts[draw]

        for index in 0 .. (count - 1) / Depth do
            let depth = min Depth (count - index * Depth)
            prepare (index * Depth) depth streams.Length

            for draw in 0 .. streams.Length - 1 do
                distinct[draw] <- distinct[draw] + lengths[draw]

            for block in 0 .. blocks - 1 do
                form block depth
                add block streams.Length

        distinct

    /// Writes the means of these resamples into the lanes of a row. The last fills any that are left.
    member _.CopyTo(chosen: int[], target: LaneMatrix) : unit =
        Jit.optimize ()
        use totals = fixed sums.Data
        use data = fixed target.Data
        let length = Strips * lanes ()

        for block in 0 .. blocks - 1 do
            for lane in 0 .. lanes () - 1 do
                let source = totals ++ (block * sums.Stride + chosen[min lane (chosen.Length - 1)] * Strips)
                let into = data ++ block * length +> lane

                for k in 0 .. length / 2 - 1 do
                    put into (2 * k * lanes ()) (get source (2 * k))
                    put into ((2 * k + 1) * lanes ()) (get source (2 * k + 1))
