namespace SemFunctional.Core

/// The independent units of one group that has clusters, strata or weights. A unit is a cluster, or else a row.
/// Rows are in the order of the kind's own `Influence`.
[<NoEquality; NoComparison>]
type internal Sampling =
    {
        UnitOf: int[]
        /// Each row's weight, with a mean of 1.
        Weights: float[]
        /// The group's share of all weights, times the rows of all groups.
        Mass: float
        /// The first unit of each stratum, and then the number of units. A unit may have no row in this group.
        Strata: int[]
        /// Whether there are weights alone. Each row is then the unit of its own number, and Γ has no factor m/(m − 1).
        IsByRow: bool
        /// Whether groups share clusters or strata. They then all have the same units, and Γ is not block diagonal.
        IsJoint: bool
    }

    member this.Count: int = Array.last this.Strata
    member this.IsStratified: bool = this.Strata.Length > 2

module internal Sampling =
    /// The sum of the weights in each unit.
    let masses (sampling: Sampling) : float[] =
        let sums = Array.zeroCreate<float> sampling.Count
        sampling.UnitOf |> Array.iteri (fun row unit -> sums[unit] <- sums[unit] + sampling.Weights[row])
        sums

    /// Adds a block of rows, from `first` on and each times its weight and the factor, to the totals of their units.
    let addRows (sampling: Sampling) (totals: Matrix) (factor: float) (first: int) (block: Matrix) : unit =
        for i in 0 .. block.Rows - 1 do
            Matrix.addRow totals sampling.UnitOf[first + i] (factor * sampling.Weights[first + i]) block i

    /// The weighted total of each unit's rows, in a new matrix.
    let totals (sampling: Sampling) (rows: Matrix) : Matrix =
        let result = Matrix(sampling.Count, rows.Columns)
        addRows sampling result 1.0 0 rows
        result

    /// Turns totals into rows whose products sum to Γ, where each unit was drawn this often, with a mean of 1.
    let private spread (sampling: Sampling) (drawn: float[] option) (totals: Matrix) : unit =
        let counts = drawn |> Option.defaultWith (fun () -> Array.create totals.Rows 1.0)
        let scales, mean = Array.zeroCreate totals.Rows, Matrix(1, totals.Columns)

        for first, next in Array.pairwise sampling.Strata do
            let m = float (next - first)
            // A draw has m − 1 units. Fewer than three say too little of their own spread, and take the sample's centre.
            let hasOwnCentre = drawn.IsSome && m >= 4.0
            let factor = if hasOwnCentre then m / (m - 2.0) else m / (m - 1.0)
            mean.Clear()

            if sampling.IsStratified then
                for unit in first .. next - 1 do
                    Matrix.addRow mean 0 ((if hasOwnCentre then counts[unit] else 1.0) / m) totals unit

            for unit in first .. next - 1 do
                Matrix.addRow totals unit -1.0 mean 0
                scales[unit] <- sqrt (factor * counts[unit])

        Matrix.scaleRows scales totals

    /// From a way to fill blocks with the rows' influence or scores over √n, the same for the units. Their products
    /// sum to the covariance matrix of √Mass times the weighted mean.
    let ofRows
        (sampling: Sampling)
        (drawn: float[] option)
        (width: int)
        (fill: int -> Matrix -> unit)
        : int -> Matrix -> unit =
        let rows = sampling.Weights.Length
        let total = drawn |> Option.fold (fun _ counts -> Products.inner counts (masses sampling)) (float rows)
        let scale = sqrt (sampling.Mass * float rows) / total

        if sampling.IsByRow then
            let scales =
                sampling.Weights
                |> Array.mapi (fun row weight -> scale * weight * (if drawn.IsSome then sqrt drawn.Value[row] else 1.0))

            fun first block ->
                fill first block
                Matrix.scaleRows (Array.sub scales first block.Rows) block
        else
            Limits.requireMemory "The totals of the clusters" (float sampling.Count * float width)
            let units, source = Matrix(sampling.Count, width), Matrix(min rows Limits.BlockRows, width)

            for first in 0 .. source.Capacity .. rows - 1 do
                fill first source
                addRows sampling units scale first source

            spread sampling drawn units

            Matrix.fillBlock units

    /// How often each unit is drawn, with a mean of 1. As Rao and Wu (1988) have it, a stratum of m units gives m − 1.
    let draw (sampling: Sampling) (random: RandomStream) : float[] =
        let counts = Array.zeroCreate<float> sampling.Count

        for first, next in Array.pairwise sampling.Strata do
            let m = next - first
            let taken = if sampling.IsByRow then m else m - 1

            for _ in 1..taken do
                let unit = first + random.Below m
                counts[unit] <- counts[unit] + float m / float taken

        counts
