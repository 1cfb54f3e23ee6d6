namespace SemFunctional.Core

open System

/// Consecutive rows that lack the same variables.
[<NoEquality; NoComparison>]
type internal Pattern = { Absent: int[]; First: int; Count: int; Share: float }

/// Weighted rows with missing values, sorted by pattern. Immutable.
[<NoEquality; NoComparison>]
type internal PatternRows =
    {
        /// x − origin, with zeros for missing values.
        Values: Matrix
        Origin: float[]
        /// They sum to 1.
        Weights: float[]
        Patterns: Pattern[]
        /// The number of each row's pattern.
        PatternOf: int[]
        /// Each row's place among the rows as they were given.
        Order: int[]
        /// Σ wx and Σ wxx′ of `Values`.
        Sums: float[]
        Squares: Matrix
    }

    member this.Layout: Layout = { Variables = this.Origin.Length; HasMeans = true }

module internal PatternRows =
    /// `runs` has each pattern's missing variables and its number of rows.
    let private create
        (origin: float[])
        (order: int[])
        (runs: (int[] * int)[])
        (weights: float[])
        (values: Matrix)
        : PatternRows =
        let firsts = Array.scan (fun first (_, count) -> first + count) 0 runs
        let patternOf = Array.zeroCreate values.Rows
        let sums, squares = Matrix(1, origin.Length), Matrix(origin.Length, origin.Length)


        let pattern (index: int) (absent: int[], count: int) =
            let mutable share = 0.0

            for row in firsts[index] .. firsts[index + 1] - 1 do
                patternOf[row] <- index
                share <- share + weights[row]
                Matrix.addRow sums 0 weights[row] values row


            { Absent = absent; First = firsts[index]; Count = count; Share = share }

        let patterns = Array.mapi pattern runs

        Products.crossOfBlocks
            squares
            (Matrix(min values.Rows Limits.BlockRows, origin.Length))
            values.Rows
            (fun first block ->
                Matrix.fillBlock values first block
                Matrix.scaleRows (Array.init block.Rows (fun i -> sqrt weights[first + i])) block)

        {
            Values = values
            Origin = origin
            Weights = weights
            Patterns = patterns
            PatternOf = patternOf
            Order = order
            Sums = Matrix.row 0 sums
            Squares = squares
        }

    /// The commonest pattern comes first. Every column must have a value.
    let ofColumns (columns: float[][]) (rows: int[]) : PatternRows =
        let observedMean (column: float[]) =
            rows |> Array.map (Array.get column) |> Array.filter (Double.IsNaN >> not) |> Array.average

        let origin, all = Array.map observedMean columns, [| 0 .. columns.Length - 1 |]

        let absent (row: int) =
            all |> Array.filter (fun j -> Double.IsNaN(columns[j][row]))

        let groups =
            seq { 0 .. rows.Length - 1 }
            |> Seq.groupBy (fun place -> String(Array.map char (absent rows[place])))
            |> Seq.map (snd >> Array.ofSeq)
            |> Seq.sortBy (fun members -> -members.Length)
            |> Array.ofSeq

        let sorted = Array.concat groups

        Matrix.init rows.Length columns.Length (fun i j ->
            let value = columns[j][rows[sorted[i]]]
            if Double.IsNaN value then 0.0 else value - origin[j])
        |> create
            origin
            sorted
            (groups |> Array.map (fun members -> absent rows[members[0]], members.Length))
            (Array.create rows.Length (1.0 / float rows.Length))

    /// The rows by column, with NaN for a missing value.
    let toColumns (rows: PatternRows) : float[][] =
        let value (j: int) (row: int) =
            if Array.contains j rows.Patterns[rows.PatternOf[row]].Absent then
                nan
            else
                rows.Origin[j] + rows.Values[row, j]

        Array.init rows.Origin.Length (value >> Array.init rows.Values.Rows)

    /// Each pattern's missing variables and its number of rows.
    let runs (rows: PatternRows) : (int[] * int)[] =
        rows.Patterns |> Array.map (fun pattern -> pattern.Absent, pattern.Count)

    /// The same patterns with other values, about another origin. Entries at missing values are ignored.
    let withValues (origin: float[]) (values: Matrix) (rows: PatternRows) : PatternRows =
        let cleared = Matrix.copy values

        for row in 0 .. cleared.Rows - 1 do
            for j in rows.Patterns[rows.PatternOf[row]].Absent do
                cleared[row, j] <- 0.0

        create origin rows.Order (runs rows) rows.Weights cleared

    /// The rows of positive weight, under these weights with any sum.
    let private weighted (weights: float[]) (rows: PatternRows) : PatternRows =
        let total, present =
            Array.sum weights, Array.init weights.Length id |> Array.filter (fun row -> weights[row] > 0.0)

        let values, sizes = Matrix(present.Length, rows.Origin.Length), Array.zeroCreate rows.Patterns.Length

        for i in 0 .. present.Length - 1 do
            rows.Values.Row(present[i]).CopyTo(values.Row i)
            sizes[rows.PatternOf[present[i]]] <- sizes[rows.PatternOf[present[i]]] + 1

        let runs =
            Array.map2 (fun pattern size -> pattern.Absent, size) rows.Patterns sizes
            |> Array.filter (fun (_, size) -> size > 0)

        let shares = present |> Array.map (fun row -> weights[row] / total)
        create rows.Origin (Array.map (Array.get rows.Order) present) runs shares values

    /// The same, with one weight for each row in the order in which they were given.
    let reweigh (weights: float[]) (rows: PatternRows) : PatternRows =
        weighted (Array.map (Array.get weights) rows.Order) rows

    /// A draw with replacement: the rows that appear, weighted by their counts. It is for rows of equal weight.
    let resample (random: RandomStream) (rows: PatternRows) : PatternRows =
        let counts = Array.zeroCreate rows.Values.Rows
        random.Resample counts
        weighted (Array.map float counts) rows

    /// The rows for scores that leave out the weights. Their sums and their patterns' shares keep them.
    let unweighted (rows: PatternRows) : PatternRows =
        { rows with
            Weights = Array.create rows.Values.Rows (1.0 / float rows.Values.Rows)
        }

    let observed (rows: PatternRows) (pattern: Pattern) : int[] =
        Array.except pattern.Absent [| 0 .. rows.Origin.Length - 1 |]

    /// The maximum-likelihood moments of uncorrelated variables: each one's mean and variance where it is observed.
    let independence (rows: PatternRows) : float[] =
        let size = rows.Origin.Length
        let shares = Array.create size 1.0

        for pattern in rows.Patterns do
            for j in pattern.Absent do
                shares[j] <- shares[j] - pattern.Share

        let means = Array.map2 (/) rows.Sums shares

        Matrix.init size size (fun i j -> if i = j then rows.Squares[i, i] / shares[i] - means[i] * means[i] else 0.0)
        |> Layout.pack rows.Layout (Array.map2 (+) rows.Origin means)
