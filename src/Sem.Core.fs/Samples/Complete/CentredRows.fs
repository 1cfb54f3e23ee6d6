namespace SemFunctional.Core

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// Rows of a dataset, seen as centre + (x − origin)·map. Nothing is copied, not even for the Bollen–Stine transform.
[<NoEquality; NoComparison>]
type internal RowView =
    {
        Columns: float[][]
        Rows: int[]
        /// Those of the rows, where they differ.
        Weights: float[] option
        /// The means of the rows as stored.
        Origin: float[]
        Map: Matrix option
        Centre: float[]
    }

/// Means and covariances of complete rows. A draw is a vector of counts, and rows are read in blocks.
[<Sealed>]
type internal CentredRows(view: RowView, layout: Layout) as this =

    let size, count = layout.Variables, view.Rows.Length
    let counts = Array.create count 1
    let present = Array.copy view.Rows
    /// √(count/n) of each row that is present.
    let weights = Array.create count (sqrt (1.0 / float count))
    let mutable rows = count
    let block = Matrix.buffer (min count Limits.BlockRows) size
    let mutable blockStart = -1
    let mapped = Matrix.buffer block.Capacity size
    let blockWeights = Array.zeroCreate<float> block.Capacity
    let shift, mappedShift = Matrix(1, size), Matrix(1, size)
    let covariance, scratch, fullMap = Matrix(size, size), Matrix(size, size), Matrix(size, size)
    let centre = Matrix(1, Vech.length size)
    let means, shiftVector = Array.zeroCreate<float> size, Array.zeroCreate<float> size
    let vector = Array.zeroCreate<float> layout.Count
    let identity = Matrix.identity size
    let mapTransposed = Option.map Matrix.transpose view.Map

    do
        match view.Weights with
        | Some given -> this.Reweigh given
        | None -> this.Estimate()

    member _.Means: float[] = means
    member _.Covariance: Matrix = covariance

    /// block ← weight · (x − origin)
    member private _.Gather(first: int) : unit =
        Jit.optimize ()

        if blockStart <> first then
            blockStart <- first
            block.Rows <- min block.Capacity (rows - first)
            use data = fixed block.Data
            let indices = present.AsSpan(first, block.Rows)
            let scales = weights.AsSpan(first, block.Rows)
            let stride = block.Stride

            for j in 0 .. size - 1 do
                let column, origin = view.Columns[j], view.Origin[j]
                let mutable entry = data +> j

                for i in 0 .. indices.Length - 1 do
                    put entry 0 (scales[i] * (column[indices[i]] - origin))
                    entry <- entry +> stride

    member private _.Estimate() : unit =
        Jit.optimize ()
        covariance.Clear()
        shift.Clear()
        blockStart <- -1
        use total = fixed shift.Data
        use data = fixed block.Data
        use scales = fixed weights

        for first in 0 .. block.Capacity .. rows - 1 do
            this.Gather first
            Products.addLowerCross covariance 1.0 block
            subtractRows total shift.Stride (scales +> first) 1 data block.Stride block.Rows

        Matrix.scale -1.0 shift
        Matrix.mirror covariance
        shift.Row(0).CopyTo(shiftVector.AsSpan())
        Matrix.addOuter covariance -1.0 shiftVector

        match view.Map, mapTransposed with
        | Some map, Some transposed ->
            Products.multiply scratch covariance map
            Products.multiply covariance transposed scratch
            Products.apply means transposed shiftVector
        | _ -> shiftVector.CopyTo(means, 0)

        for j in 0 .. size - 1 do
            means[j] <- means[j] + view.Centre[j]

        Layout.packInto layout vector means covariance

    /// y = (x − x̄)·transform for a block of rows from `first` on, and each row's weight √(count/n).
    member _.Centred(first: int, transform: Matrix) : struct (Matrix * float[]) =
        Jit.optimize ()

        match view.Map with
        | Some map -> Products.multiply fullMap map transform
        | None -> Matrix.copyInto fullMap transform

        this.Gather first
        Products.multiply mapped block fullMap
        Products.multiply mappedShift shift fullMap
        use data = fixed mapped.Data
        use offset = fixed mappedShift.Data

        for i in 0 .. mapped.Rows - 1 do
            let row = data +> i * mapped.Stride
            blockWeights[i] <- weights[first + i]
            setScaled (1.0 / blockWeights[i]) row row mapped.Stride
            addScaled -1.0 offset row mapped.Stride

        struct (mapped, blockWeights)

    member _.Vector: float[] = vector
    /// The number of distinct rows.
    member _.Rows: int = rows

    /// `Centred` for every block in turn, with the number of its first row.
    member _.Blocks(transform: Matrix) : seq<struct (int * Matrix * float[])> =
        seq {
            for first in 0 .. block.Capacity .. rows - 1 do
                let struct (centred, scales) = this.Centred(first, transform)
                struct (first, centred, scales)
        }

    member _.Influence(first: int, target: Matrix) : unit =
        let struct (centred, scales) = this.Centred(first, identity)
        Vech.pack (centre.Row 0) 1.0 1.0 covariance
        Vech.centredSquares target layout.HasMeans 1.0 centred scales centre

    member _.Redraw(random: RandomStream) : unit =
        Jit.optimize ()
        random.Resample counts
        let share = 1.0 / float count
        let mutable kept = 0

        // Every row is written and only those drawn are kept, since a branch here could not be predicted.
        for i in 0 .. count - 1 do
            present[kept] <- view.Rows[i]
            weights[kept] <- sqrt (share * float counts[i])
            kept <- kept + (-counts[i] >>> 31 &&& 1)

        rows <- kept
        this.Estimate()

    /// The moments under these weights. The rows that follow are centred at those, but have equal weights again.
    member _.Reweigh(given: float[]) : unit =
        let total = Array.sum given
        given |> Array.iteri (fun i weight -> weights[i] <- sqrt (weight / total))
        this.Estimate()
        Array.Fill(weights, sqrt (1.0 / float count))
        blockStart <- -1
