namespace SemFunctional.Core

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// Derivatives in σ of the normal log-likelihood of rows with missing values, at one σ and on one thread.
/// They are built from each pattern's Kⱼ, which is Σ_oo⁻¹ padded with zeros, and each row's a = Kⱼ(x − μ).
/// The large matrices come from `matrices`.
[<Sealed>]
type internal PatternDerivatives(rows: PatternRows, moments: float[], matrices: Recycler) =
    let layout, size = rows.Layout, rows.Origin.Length
    let pairs = Vech.length size
    let whole = Cholesky.inverse (Cholesky.tryFactor (Layout.covariance layout moments)).Value
    let precision, pivot, square = Matrix(size, size), Matrix(1, size), Matrix(size, size)
    let deviation, solved, residual = Matrix(1, size), Matrix(1, size), Array.zeroCreate<float> size
    let centre = Matrix.init 1 size (fun _ j -> moments[j] - rows.Origin[j])
    let mutable current = -1
    let mutable observedSums: Matrix option = None

    new(rows: PatternRows, moments: float[]) = PatternDerivatives(rows, moments, Recycler())

    member _.Rows: int = rows.Values.Rows

    /// precision ← Kⱼ: the Schur complement of K, one missing variable at a time.
    member private _.Enter(pattern: int) : unit =
        Jit.optimize ()

        if pattern <> current then
            current <- pattern
            Matrix.copyInto precision whole

            for absent in rows.Patterns[pattern].Absent do
                precision.Row(absent).CopyTo(pivot.Row 0)
                let factor = -1.0 / pivot[0, absent]

                for i in 0 .. size - 1 do
                    Matrix.addRow precision i (factor * pivot[0, i]) pivot 0
                    precision[i, absent] <- 0.0

                precision.Row(absent).Clear()

    /// A row's a, in a buffer that the next call overwrites.
    member this.Residual(row: int) : float[] =
        Jit.optimize ()
        this.Enter rows.PatternOf[row]

        use values = fixed rows.Values.Data
        use mean = fixed centre.Data
        use negated = fixed deviation.Data
        use k = fixed precision.Data
        use a = fixed solved.Data
        let width = roundUp size
        setScaled 1.0 mean negated width
        addScaled -1.0 (values +> row * rows.Values.Stride) negated width
        clear a width
        subtractRows a width negated 1 k precision.Stride size
        solved.Row(0).CopyTo(Span residual)
        residual

    /// Fills the block with √w times the scores of the rows from `first` on: a, then vech(aa′ − Kⱼ) with the diagonal halved.
    member this.Scores(first: int, block: Matrix) : unit =
        Jit.optimize ()
        block.Rows <- min block.Capacity (rows.Values.Rows - first)

        for i in 0 .. block.Rows - 1 do
            let a, scale = this.Residual(first + i), sqrt rows.Weights[first + i]
            let line = block.Row i
            Matrix.copyInto square precision
            Matrix.addOuter square -1.0 a
            Vech.pack (line.Slice size) (-0.5 * scale) -scale square

            for j in 0 .. size - 1 do
                line[j] <- scale * a[j]

    /// Σⱼ vech(Kⱼ)·(vech Bⱼ, Σ wa, wⱼ)′, with Bⱼ = Σ waa′ − ½wⱼKⱼ over the pattern's rows, or its expectation.
    /// The leading square has its transpose added.
    member private this.PatternSums(observed: bool) : Matrix =
        Jit.optimize ()
        let capacity = min rows.Patterns.Length Limits.BlockRows
        let left, right = matrices.Take(capacity, pairs), matrices.Take(capacity, pairs + size + 1)
        let sums = matrices.Take(pairs, right.Columns)

        for first in 0..capacity .. rows.Patterns.Length - 1 do
            left.Rows <- min capacity (rows.Patterns.Length - first)
            right.Rows <- left.Rows
            right.Clear()

            for i in 0 .. left.Rows - 1 do
                let pattern = rows.Patterns[first + i]
                let line = right.Row i
                this.Enter(first + i)
                square.Clear()
                Matrix.add square ((if observed then -0.5 else 0.5) * pattern.Share) precision

                if observed then
                    for row in pattern.First .. pattern.First + pattern.Count - 1 do
                        let a = this.Residual row
                        Matrix.addOuter square rows.Weights[row] a

                        for j in 0 .. size - 1 do
                            line[pairs + j] <- line[pairs + j] + rows.Weights[row] * a[j]

                Vech.pack (left.Row i) 1.0 1.0 precision
                Vech.pack line 1.0 1.0 square
                line[pairs + size] <- pattern.Share

            Products.addTransposedProduct sums 1.0 left right

        use data = fixed sums.Data
        Transposition.addTranspose data sums.Stride pairs
        sums

    /// `PatternSums`, of which both the information and the scores' products need the observed ones.
    member private this.Sums(observed: bool) : Matrix =
        if observed && observedSums.IsNone then
            observedSums <- Some(this.PatternSums true)

        if observed then observedSums.Value else this.PatternSums false

    /// Writes Σ w·uu′ of the rows' scores u. With z = (a, vech aa′), that is Σ w·zz′ less terms of the patterns alone.
    /// `fourth` is scratch memory.
    member this.ScoreProducts(result: Matrix, fourth: FourthMoments) : unit =
        Jit.optimize ()
        let sums = this.Sums true
        let residuals, second = Matrix(Limits.BlockRows, size), Matrix(size, size)
        fourth.Clear()

        for first in 0 .. residuals.Capacity .. this.Rows - 1 do
            residuals.Rows <- min residuals.Capacity (this.Rows - first)
            let roots = Array.sub rows.Weights first residuals.Rows |> Array.map sqrt

            for i in 0 .. residuals.Rows - 1 do
                Span(this.Residual(first + i)).CopyTo(residuals.Row i)

            fourth.Add(residuals, roots)
            Matrix.scaleRows roots residuals
            Products.addLowerCross second 1.0 residuals

        Matrix.mirror second
        fourth.Covariance(result, second)
        let mean, halves, rest = Array.zeroCreate pairs, Array.create pairs 1.0, Array.create pairs 1.0
        Vech.pack (Span mean) 1.0 1.0 second

        // `Covariance` has centred the products, and given those on the diagonal √½ of the ½ that they need.
        for a in 0 .. size - 1 do
            halves[Vech.index a a] <- 0.5
            rest[Vech.index a a] <- Vech.RootHalf

        for r in 0 .. pairs - 1 do
            let line = result.Row(size + r)
            let own = sums.Row r
            let scale, half, ownMean = rest[r], halves[r], mean[r]

            for c in 0 .. size - 1 do
                line[c] <- scale * line[c] - half * own[pairs + c]

            for c in 0..r do
                line[size + c] <- scale * rest[c] * line[size + c] + half * halves[c] * (ownMean * mean[c] - own[c])

        Matrix.mirror result

    /// The information in one row, observed or expected: Σⱼ of wⱼKⱼ for μ, D′(Kⱼ ⊗ Bⱼ)D for Σ, and D′(Kⱼ ⊗ Σ wa) between.
    member this.Information(observed: bool) : Matrix =
        Jit.optimize ()
        let sums, result = this.Sums observed, matrices.Take(layout.Count, layout.Count)
        let places = Array.init size (Vech.index >> Array.init size)
        let inline half (a: int) (b: int) = if a = b then 0.5 else 1.0

        for a in 0 .. size - 1 do
            for b in 0..a do
                let line = result.Row(size + Vech.index a b)
                result[a, b] <- sums[Vech.index a b, pairs + size]

                for c in 0 .. size - 1 do
                    line[c] <- half a b * (sums[Vech.index a c, pairs + b] + sums[Vech.index b c, pairs + a])

                for c in 0..a do
                    let withA = sums.Row(Vech.index a c)
                    let withB = sums.Row(Vech.index b c)
                    let target = line.Slice(size + Vech.length c, c + 1)
                    let ofA, ofB, scale = Vech.length a, places[b], half a b

                    for d in 0..c do
                        target[d] <- scale * (withA[ofB[d]] + withB[ofA + d])

                    target[c] <- 0.5 * target[c]

        Matrix.mirror result
        result
