namespace SemFunctional.Core

/// A matrix of symbols, by row and column.
type internal Symbols = int -> int -> Symbol

/// A = LDL′, with ones on the diagonal of L.
[<NoEquality; NoComparison>]
type internal SymbolicFactor = { Lower: Symbol[][]; Pivots: Symbol[]; Reciprocals: Symbol[] }

/// The vectors orthogonal to a matrix's columns: for each free row f, the unit vector at f less Σ Shares[f][k] times
/// the unit vector at Pivots[k]. Rows in neither list are zero in all of them.
[<NoEquality; NoComparison>]
type internal SymbolicComplement =
    {
        Pivots: int[]
        Free: int[]
        Shares: Symbol[][]
        /// The sum of the elimination's squared multipliers. Where it is large, digits were lost.
        Growth: Symbol
    }

/// Linear algebra on a tape.
module internal Symbolic =
    /// A matrix whose entries are recorded when first asked for. An entry may ask for others.
    let onDemand (rows: int) (columns: int) (entry: Symbols -> int -> int -> Symbol) : Symbols =
        let known = Array.zeroCreate<Symbol> (rows * columns)

        let rec find (i: int) (j: int) : Symbol =
            if isNull known[i * columns + j] then
                known[i * columns + j] <- entry find i j

            known[i * columns + j]

        find

    /// The same for a symmetric matrix, of which only entries with i ≥ j are recorded.
    let symmetric (size: int) (entry: Symbols -> int -> int -> Symbol) : Symbols =
        let ordered (lower: Symbols) : Symbols = fun i j -> lower (max i j) (min i j)
        ordered (onDemand size size (fun lower i j -> entry (ordered lower) i j))

    /// Records every entry now, so that later recordings share them.
    let force (size: int) (matrix: Symbols) : Symbols =
        for i in 0 .. size - 1 do
            for j in 0 .. size - 1 do
                matrix i j |> ignore

        matrix

    let factor (tape: Tape) (size: int) (matrix: Symbols) : SymbolicFactor =
        let lower = Array.init size Array.zeroCreate<Symbol>

        let pivots, reciprocals, scaled =
            Array.zeroCreate size, Array.zeroCreate size, Array.zeroCreate<Symbol> size

        for i in 0 .. size - 1 do
            for j in 0..i do
                scaled[j] <- tape.Sum((matrix i j, tape.One) :: [ for k in 0 .. j - 1 -> minus scaled[k], lower[j][k] ])

                if j < i then
                    lower[i][j] <- tape.Product(scaled[j], reciprocals[j])

            pivots[i] <- scaled[i]
            reciprocals[i] <- tape.Reciprocal scaled[i]

        { Lower = lower; Pivots = pivots; Reciprocals = reciprocals }

    /// A⁻¹ = L⁻ᵀD⁻¹L⁻¹
    let inverse (tape: Tape) (factor: SymbolicFactor) : Symbols =
        let size = factor.Pivots.Length

        let unit =
            onDemand size size (fun unit i j ->
                if i = j then
                    tape.One
                else
                    tape.Sum [ for k in j .. i - 1 -> minus (factor.Lower[i][k]), unit k j ])

        let scaled = onDemand size size (fun _ i j -> tape.Product(unit i j, factor.Reciprocals[i]))

        symmetric size (fun _ i j -> tape.Sum [ for k in i .. size - 1 -> unit k i, scaled k j ])
        |> force size

    /// The entries that are not always zero, with their places.
    let support (vector: Symbol[]) : (int * Symbol) list =
        [
            for i in 0 .. vector.Length - 1 do
                if not vector[i].IsZero then
                    i, vector[i]
        ]

    /// u′Av for any two of these sparse vectors, and a symmetric A of this size.
    let gram (tape: Tape) (vectors: (int * Symbol) list[]) (size: int) (matrix: Symbols) : Symbols =
        let image =
            onDemand vectors.Length size (fun _ v i -> tape.Sum [ for k, entry in vectors[v] -> entry, matrix i k ])

        symmetric vectors.Length (fun _ u v ->
            let short, long = if vectors[u].Length <= vectors[v].Length then u, v else v, u
            tape.Sum [ for k, entry in vectors[short] -> entry, image long k ])

    /// Gaussian elimination, the sparsest columns first. Each pivot is the largest of its column at the probes.
    let complement (tape: Tape) (columns: Symbol[][]) : SymbolicComplement =
        let rows = columns[0].Length
        let pivots, isPivot = Array.zeroCreate<int> columns.Length, Array.zeroCreate<bool> rows
        // For each row, its multipliers that are not zero, with their steps.
        let multipliers = Array.create<(int * Symbol) list> rows []

        for step, column in columns |> Array.sortBy (fun column -> (support column).Length) |> Array.indexed do
            let upper = Array.zeroCreate<Symbol> step

            let reduced (row: int) =
                tape.Sum((column[row], tape.One) :: [ for k, share in multipliers[row] -> minus share, upper[k] ])

            for k in 0 .. step - 1 do
                upper[k] <- reduced pivots[k]

            let rest = support (Array.init rows (fun row -> if isPivot[row] then tape.Zero else reduced row))
            let pivot, largest = rest |> List.maxBy (fun (_, entry) -> abs entry.Probe)
            let reciprocal = tape.Reciprocal largest
            pivots[step] <- pivot
            isPivot[pivot] <- true

            for row, entry in rest do
                if row <> pivot then
                    multipliers[row] <- (step, tape.Product(entry, reciprocal)) :: multipliers[row]

        // The shares x of a row with multipliers l solve xL = l, where L holds the multipliers of the pivots' rows.
        let sharesOf (row: int) =
            let pending = Array.create<(Symbol * Symbol) list> pivots.Length []
            let shares = Array.zeroCreate<Symbol> pivots.Length

            for k, multiplier in multipliers[row] do
                pending[k] <- [ multiplier, tape.One ]

            for step in pivots.Length - 1 .. -1 .. 0 do
                shares[step] <- tape.Sum pending[step]

                if not shares[step].IsZero then
                    for k, multiplier in multipliers[pivots[step]] do
                        pending[k] <- (minus shares[step], multiplier) :: pending[k]

            shares

        let free = [| 0 .. rows - 1 |] |> Array.filter (fun row -> not isPivot[row])
        let shares = Array.map sharesOf free

        let used =
            [| 0 .. pivots.Length - 1 |]
            |> Array.filter (fun k -> shares |> Array.exists (fun row -> not row[k].IsZero))

        {
            Pivots = Array.map (Array.get pivots) used
            Free = free
            Shares = shares |> Array.map (fun row -> Array.map (Array.get row) used)
            Growth =
                tape.Sum
                    [
                        for row in multipliers do
                            for _, multiplier in row -> multiplier, multiplier
                    ]
        }
