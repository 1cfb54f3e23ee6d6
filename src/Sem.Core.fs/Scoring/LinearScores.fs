namespace SemFunctional.Core

#nowarn "9"

open System
open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd

/// Estimates that are linear in the variables that a row has: μ_t + W′(y − μ_y).
[<Sealed>]
type internal LinearScores(reads: int[], centres: float[], means: float[], weights: Matrix, errors: Matrix) =
    // W has a row for each variable read, and then the row μ_t.
    let rule =
        Matrix.init (reads.Length + 1) means.Length (fun i j -> if i < reads.Length then weights[i, j] else means[j])

    let needed = 1 + Array.fold max -1 reads

    /// The number of estimates.
    member _.Count: int = means.Length
    /// The covariance matrix of their errors.
    member _.Errors: Matrix = errors

    /// Writes the estimates from one row of all observed variables.
    member _.Apply(row: ReadOnlySpan<float>, target: Span<float>) : unit =
        use values = fixed row.Slice(0, needed)
        use first = fixed rule.Data
        use places = fixed reads
        use middles = fixed centres
        let count, stride, width = reads.Length, rule.Stride, means.Length
        let sums = NativePtr.stackalloc<float> (stride + lanes ())
        let mutable j = 0

        // Two vectors of estimates at a time, of which the second may overhang the row and is then not used.
        // Even and odd variables have their own sums, which overlap.
        while j < width do
            let mutable low = load first (count * stride + j)
            let mutable high = load first (count * stride + j + lanes ())
            let mutable oddLow = splat 0.0
            let mutable oddHigh = splat 0.0
            let mutable line = first +> j
            let mutable i = 0

            while i < count do
                let even = splat (get values (NativePtr.get places i) - get middles i)
                low <- fma even (load line 0) low
                high <- fma even (load line (lanes ())) high
                line <- line +> stride

                if i + 1 < count then
                    let odd = splat (get values (NativePtr.get places (i + 1)) - get middles (i + 1))
                    oddLow <- fma odd (load line 0) oddLow
                    oddHigh <- fma odd (load line (lanes ())) oddHigh
                    line <- line +> stride

                i <- i + 2

            store sums j (low + oddLow)
            store sums (j + lanes ()) (high + oddHigh)
            j <- j + 2 * lanes ()

        for k in 0 .. width - 1 do
            target[k] <- get sums k

/// A group's measurement model: v = Λs + ε, where s are the factors and the observed variables that no factor
/// has a path to. The other observed variables are its indicators.
[<NoEquality; NoComparison>]
type internal Measurement =
    {
        /// The variables s.
        Sources: int[]
        /// Λ, with each source in its standard deviations.
        Loadings: Matrix
        Deviations: float[]
        /// Θ = Cov(ε)
        Noise: Matrix
        /// ΛΦΛ′ + Θ. It weighs as Θ does, and is regular also where a residual variance is zero.
        Total: Matrix
    }

module internal LinearScores =
    let block (rows: int[]) (columns: int[]) (matrix: Matrix) : Matrix =
        Matrix.init rows.Length columns.Length (fun i j -> matrix[rows[i], columns[j]])

    /// BAB′
    let private sandwich (outer: Matrix) (inner: Matrix) : Matrix =
        Products.product (Products.product outer inner) (Matrix.transpose outer)

    /// A⁻¹B, where A is the covariance matrix of the variables that a row has.
    let private divide (group: ScoredGroup) (covariance: Matrix) (right: Matrix) : Matrix =
        match Cholesky.tryFactor covariance with
        | Some upper ->
            let whitener = Cholesky.lowerInverse upper
            Products.product (Matrix.transpose whitener) (Products.product whitener right)
        | None ->
            Refuse.With(
                ErrorKind.Computation,
                "The covariance matrix that the estimates imply{0} is not positive definite, so rows cannot be scored.",
                Selection.inGroup group.Label
            )

    /// E(t | y) = μ_t + Ω_ty·Ω_yy⁻¹(y − μ_y), whose errors have covariance Ω_tt − Ω_ty·Ω_yy⁻¹·Ω_yt.
    let regression (group: ScoredGroup) (covariance: Matrix) (reads: int[]) (targets: int[]) : LinearScores =
        let cross, errors = block reads targets covariance, block targets targets covariance
        let weights = if reads.Length = 0 then cross else divide group (block reads reads covariance) cross

        if reads.Length > 0 then
            Products.addTransposedProduct errors -1.0 cross weights

        let means = Array.map (Array.get group.Means)
        LinearScores(reads, means reads, means targets, weights, errors)

    let measurement (observed: int) (group: ScoredGroup) (covariance: Matrix) : Measurement =
        let size = group.Means.Length
        let ofFactors = ScoringModel.paths group |> Array.filter (fun path -> path.Source >= observed)
        let loaded = ofFactors |> Array.map _.Target |> Set.ofArray

        let isIndicator (variable: int) =
            variable < observed && loaded.Contains variable

        let sources = [| 0 .. size - 1 |] |> Array.filter (isIndicator >> not)

        let deviations =
            sources |> Array.map (fun s -> if covariance[s, s] > 0.0 then sqrt covariance[s, s] else 1.0)

        let effects =
            ScoringModel.effects size (ScoringModel.paths group |> Array.filter (_.Target >> isIndicator))

        let loadings = Matrix.columns sources effects

        let noise =
            group.Covariances
            |> Array.filter (fun link -> isIndicator link.Target && isIndicator link.Source)
            |> ScoringModel.spread effects

        let total = sandwich loadings (block sources sources covariance)
        Matrix.add total 1.0 noise
        Matrix.scaleColumns deviations loadings

        {
            Sources = sources
            Loadings = loadings
            Deviations = deviations
            Noise = noise
            Total = total
        }

    /// H⁺ of a positive semidefinite H, and for each coordinate whether H determines it.
    let private pseudoInverse (information: Matrix) : Matrix * bool[] =
        let values, vectors = Decompositions.symmetricEigen information
        let inverse, shares = Matrix(values.Length, values.Length), Array.zeroCreate<float> values.Length

        for j in 0 .. values.Length - 1 do
            if values[j] > 1e-10 then
                let vector = Matrix.row j vectors
                Matrix.addOuter inverse (1.0 / values[j]) vector
                Matrix.addColumnSquares shares (Matrix.ofRow vector)

        inverse, shares |> Array.map (fun share -> share > 1.0 - 1e-8)

    /// Bartlett's μ_s + (Λ′Θ⁻¹Λ)⁻¹Λ′Θ⁻¹(y − μ_y), which is unbiased for each value of the factors.
    /// A factor that the row's variables do not determine is NaN.
    let bartlett (group: ScoredGroup) (measured: Measurement) (reads: int[]) (factors: int[]) : LinearScores =
        let loadings = Matrix.rows reads measured.Loadings
        let weighted = divide group (block reads reads measured.Total) loadings
        let information = Products.product (Matrix.transpose loadings) weighted
        Matrix.mirror information
        let inverse, isDetermined = pseudoInverse information
        let places = factors |> Array.map (fun factor -> Array.IndexOf(measured.Sources, factor))
        let weights = Products.product weighted (Matrix.columns places inverse)
        Matrix.scaleColumns (Array.map (Array.get measured.Deviations) places) weights

        LinearScores(
            reads,
            Array.map (Array.get group.Means) reads,
            Array.map2 (fun factor place -> if isDetermined[place] then group.Means[factor] else nan) factors places,
            weights,
            sandwich (Matrix.transpose weights) (block reads reads measured.Noise)
        )
