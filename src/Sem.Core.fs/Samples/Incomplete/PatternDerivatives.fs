namespace SemFunctional.Core

open System

/// Derivatives in σ of the normal log-likelihood of rows with missing values, at one σ and on one thread.
/// They are built from each pattern's Kⱼ, which is Σ_oo⁻¹ padded with zeros, and each row's a = Kⱼ(x − μ).
[<Sealed>]
type internal PatternDerivatives(rows: PatternRows, moments: float[]) =
    let layout, size = rows.Layout, rows.Origin.Length
    let pairs = Vech.length size
    let whole = Cholesky.inverse (Cholesky.tryFactor (Layout.covariance layout moments)).Value
    let precision, pivot, square = Matrix(size, size), Matrix(1, size), Matrix(size, size)
    let deviation, residual = Array.zeroCreate<float> size, Array.zeroCreate<float> size
    let mutable current = -1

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

        for j in 0 .. size - 1 do
            deviation[j] <- rows.Values[row, j] - (moments[j] - rows.Origin[j])

        Products.apply residual precision deviation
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
    member private this.PatternSums(observed: bool) : Matrix =
        Jit.optimize ()
        let capacity = min rows.Patterns.Length Limits.BlockRows
        let left, right = Matrix(capacity, pairs), Matrix(capacity, pairs + size + 1)
        let sums = Matrix(pairs, right.Columns)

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

        sums

    /// Σ w·uu′ of the rows' scores u. With z = (a, vech aa′), that is Σ w·zz′ less terms of the patterns alone.
    /// `fourth` and `block` are scratch memory.
    member this.ScoreProducts(fourth: FourthMoments, block: Matrix) : Matrix =
        Jit.optimize ()
        let sums, result = this.PatternSums true, Matrix(layout.Count, layout.Count)
        let residuals, second = Matrix(block.Capacity, size), Matrix(size, size)
        fourth.Clear()

        for first in 0 .. block.Capacity .. this.Rows - 1 do
            residuals.Rows <- min block.Capacity (this.Rows - first)
            let roots = Array.sub rows.Weights first residuals.Rows |> Array.map sqrt

            for i in 0 .. residuals.Rows - 1 do
                Span(this.Residual(first + i)).CopyTo(residuals.Row i)

            fourth.Add(residuals, roots, block)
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

            for c in 0 .. size - 1 do
                line[c] <- rest[r] * line[c] - halves[r] * sums[r, pairs + c]

            for c in 0..r do
                line[size + c] <-
                    rest[r] * rest[c] * line[size + c]
                    + halves[r] * halves[c] * (mean[r] * mean[c] - sums[r, c] - sums[c, r])

        Matrix.mirror result
        result

    /// The information in one row, observed or expected: Σⱼ of wⱼKⱼ for μ, D′(Kⱼ ⊗ Bⱼ)D for Σ, and D′(Kⱼ ⊗ Σ wa) between.
    member this.Information(observed: bool) : Matrix =
        Jit.optimize ()
        let sums, result = this.PatternSums observed, Matrix(layout.Count, layout.Count)
        let inline half (a: int) (b: int) = if a = b then 0.5 else 1.0

        for a in 0 .. size - 1 do
            for b in 0..a do
                let line = result.Row(size + Vech.index a b)
                result[a, b] <- sums[Vech.index a b, pairs + size]

                for c in 0 .. size - 1 do
                    line[c] <- half a b * (sums[Vech.index a c, pairs + b] + sums[Vech.index b c, pairs + a])

                for c in 0..a do
                    for d in 0..c do
                        let ac, ad, bc, bd = Vech.index a c, Vech.index a d, Vech.index b c, Vech.index b d

                        line[size + Vech.index c d] <-
                            half a b * half c d * (sums[ac, bd] + sums[bd, ac] + sums[ad, bc] + sums[bc, ad])

        Matrix.mirror result
        result
