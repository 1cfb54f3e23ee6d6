namespace SemFunctional.Core

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// The E-step for normal rows with missing values, and their likelihood, on one thread.
/// With K = Σ⁻¹, a row's missing part m has covariance K_mm⁻¹ and mean K_mm⁻¹((Kμ)_m − K_mo·x_o) given the rest,
/// and log|Σ_oo| = log|Σ| + log|K_mm|. So a step costs O(p) for each missing value, and nothing for a complete row.
[<Sealed>]
type internal Expectation(size: int) =
    let layout = { Variables = size; HasMeans = true }
    let square () = Matrix(size, size)
    let vector () = Array.zeroCreate<float> size
    let upper, inverse, precision, conditional = square (), square (), square (), square ()
    let covariance, scratch, product = square (), square (), square ()
    let centre, natural, pull, imputed = vector (), vector (), vector (), vector ()
    let means, misfit = vector (), vector ()

    /// conditional ← K_mm⁻¹, by Gauss–Jordan elimination. Returns log|K_mm|.
    member private _.Condition(absent: int[]) : float =
        Jit.optimize ()
        use block = fixed conditional.Data
        let count, stride = absent.Length, conditional.Stride
        let mutable determinant = 1.0
        let mutable logarithm = 0.0

        for a in 0 .. count - 1 do
            for b in 0 .. count - 1 do
                put block (a * stride + b) precision[absent[a], absent[b]]

        for a in 0 .. count - 1 do
            let line = block +> a * stride
            let pivot = get line a
            let reciprocal = 1.0 / pivot
            determinant <- determinant * pivot
            put line a 1.0

            if determinant > 1e100 || determinant < 1e-100 then
                logarithm <- logarithm + log determinant
                determinant <- 1.0

            for j in 0 .. count - 1 do
                put line j (reciprocal * get line j)

            for b in 0 .. count - 1 do
                if b <> a then
                    let other = block +> b * stride
                    let factor = get other a
                    put other a 0.0

                    for j in 0 .. count - 1 do
                        put other j (get other j - factor * get line j)

        logarithm + log determinant

    /// Adds what a pattern's missing values contribute to Σ wx, and half of what they do to Σ wxx′ + its transpose.
    member private _.Impute(rows: PatternRows, pattern: Pattern) : unit =
        Jit.optimize ()
        use values = fixed rows.Values.Data
        use weights = fixed precision.Data
        use block = fixed conditional.Data
        use squares = fixed covariance.Data
        let absent, stride, width = pattern.Absent, precision.Stride, roundUp size

        for row in pattern.First .. pattern.First + pattern.Count - 1 do
            let x = values +> row * stride

            for a in 0 .. absent.Length - 1 do
                pull[a] <- natural[absent[a]] - dot (weights +> absent[a] * stride) x width

            for a in 0 .. absent.Length - 1 do
                let mutable value = 0.0

                for b in 0 .. absent.Length - 1 do
                    value <- value + get block (a * stride + b) * pull[b]

                imputed[a] <- value

            for a in 0 .. absent.Length - 1 do
                let weighted, line = rows.Weights[row] * imputed[a], squares +> absent[a] * stride
                means[absent[a]] <- means[absent[a]] + weighted
                addScaled weighted x line width

                for b in 0 .. absent.Length - 1 do
                    put line absent[b] (get line absent[b] + 0.5 * weighted * imputed[b])

        for a in 0 .. absent.Length - 1 do
            let line = squares +> absent[a] * stride

            for b in 0 .. absent.Length - 1 do
                put line absent[b] (get line absent[b] + 0.5 * pattern.Share * get block (a * stride + b))

    /// Moves to σ, and returns −2/n times the log-likelihood without its terms in log 2π. NaN unless Σ is positive definite.
    member this.Deviance(rows: PatternRows, moments: float[]) : float =
        Jit.optimize ()
        Layout.unpackInto layout upper moments

        if Cholesky.factor upper then
            Cholesky.invertLower inverse upper
            Products.cross precision inverse
            covariance.Clear()

            for j in 0 .. size - 1 do
                centre[j] <- moments[j] - rows.Origin[j]
                means[j] <- rows.Sums[j]

            Products.apply natural precision centre
            let mutable deviance = Cholesky.logDeterminant upper

            for pattern in rows.Patterns do
                if pattern.Absent.Length > 0 then
                    deviance <- deviance + pattern.Share * (this.Condition pattern.Absent - float pattern.Absent.Length)
                    this.Impute(rows, pattern)

            Matrix.addTranspose covariance
            Matrix.add covariance 1.0 rows.Squares
            Matrix.addOuter covariance -1.0 means

            for j in 0 .. size - 1 do
                misfit[j] <- means[j] - centre[j]

            Products.apply pull precision misfit
            deviance + Matrix.inner precision covariance + Products.inner pull misfit
        else
            nan

    /// The means and covariances that complete rows are expected to have, at the last σ: the next step of EM.
    member _.Moments(rows: PatternRows) : float[] =
        Layout.pack layout (Array.map2 (+) means rows.Origin) covariance

    /// The deviance's gradient at the last σ. By Fisher's identity it is that of complete rows with the expected
    /// moments: −2Ke for μ, and K − K(S + ee′)K for Σ.
    member _.Gradient(target: float[]) : unit =
        Products.multiply product covariance precision
        Matrix.copyInto scratch precision
        Products.addProduct scratch -1.0 precision product
        Matrix.addOuter scratch -1.0 pull
        Vech.pack (target.AsSpan size) 1.0 2.0 scratch

        for j in 0 .. size - 1 do
            target[j] <- -2.0 * pull[j]
