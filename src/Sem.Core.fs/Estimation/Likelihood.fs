namespace SemFunctional.Core

open System

/// F = log|Σ| − log|S| + tr(Σ⁻¹S) − p + e′Σ⁻¹e, with e = x̄ − μ.
[<Sealed>]
type internal Likelihood(sample: GroupSample, moments: SampleMoments, layout: Layout) =
    inherit Discrepancy(sample, moments)

    let size = layout.Variables
    let square () = Matrix.buffer size size
    let whitener = NormalWhitener layout
    let sampleUpper, scratch, covariance, withMeans = square (), square (), square (), square ()
    let misfit, whitenedMisfit = Array.zeroCreate<float> size, Array.zeroCreate<float> size
    let centre = Matrix(1, Vech.length size)
    let fourth = lazy (FourthMoments(size, layout.HasMeans))
    let mutable sampleLogDeterminant = 0.0

    member _.Normal: NormalWhitener = whitener

    /// L⁻¹(S + ee′)L⁻ᵀ
    member _.WhitenedSample: Matrix = if layout.HasMeans then withMeans else covariance

    /// L⁻¹e
    member _.WhitenedMisfit: float[] = whitenedMisfit

    override _.Multiplier = float sample.Count
    override _.Target = moments.Vector
    override _.Whitener = whitener

    override _.Prepare() =
        Layout.unpackInto layout sampleUpper moments.Vector
        let definite = Cholesky.factor sampleUpper
        sampleLogDeterminant <- Cholesky.logDeterminant sampleUpper
        definite

    override this.Evaluate implied =
        if whitener.MoveTo implied then
            Products.multiply scratch sampleUpper whitener.InverseTransposed
            Products.cross covariance scratch

            if layout.HasMeans then
                for i in 0 .. size - 1 do
                    misfit[i] <- moments.Vector[i] - implied[i]

                Products.apply whitenedMisfit whitener.Inverse misfit
                Matrix.copyInto withMeans covariance
                Matrix.addOuter withMeans 1.0 whitenedMisfit

            Cholesky.logDeterminant whitener.Upper - sampleLogDeterminant + Matrix.trace this.WhitenedSample
            - float size
        else
            nan

    /// −2 times the adjoint of the whitened residual, (L⁻¹e, vech(L⁻¹(S + ee′)L⁻ᵀ − I)).
    override this.Gradient target =
        let residual = Matrix(1, layout.Count)
        Matrix.setIdentity scratch
        Matrix.add scratch -1.0 this.WhitenedSample
        Vech.pack (residual.Row(0).Slice layout.Offset) (2.0 * Vech.RootHalf) 2.0 scratch

        for i in 0 .. layout.Offset - 1 do
            residual[0, i] <- -2.0 * whitenedMisfit[i]

        whitener.Adjoint residual
        residual.Row(0).CopyTo(Span target)

    /// Complete rows are whitened before they are squared: y = L⁻¹(x − x̄), z = (y, vech yy′).
    override _.Influence(first, block) =
        match moments with
        | :? CompleteMoments as complete ->
            let struct (rows, weights) = complete.Centred(first, whitener.InverseTransposed)
            Vech.pack (centre.Row 0) Vech.RootHalf 1.0 covariance
            Vech.centredSquares block layout.HasMeans Vech.RootHalf rows weights centre
        | _ -> base.Influence(first, block)

    override this.WhitenedGamma target =
        match moments with
        | :? CompleteMoments as complete ->
            fourth.Value.Clear()

            for first in 0 .. CompleteMoments.BlockRows .. moments.Rows - 1 do
                let struct (rows, weights) = complete.Centred(first, whitener.InverseTransposed)
                fourth.Value.Add(rows, weights, this.Block)

            fourth.Value.Covariance(target, covariance)
        | _ -> base.WhitenedGamma target

    /// With R the mean of yy′: zᵢ·zⱼ = ½(yᵢ·yⱼ)² − ½yᵢ′Ryᵢ − ½yⱼ′Ryⱼ + ½tr R², plus yᵢ·yⱼ with means.
    override _.InfluenceGram() =
        match moments with
        | :? CompleteMoments as complete ->
            let all, weights = Matrix(moments.Rows, size), Array.zeroCreate<float> moments.Rows

            for first in 0 .. CompleteMoments.BlockRows .. moments.Rows - 1 do
                let struct (rows, blockWeights) = complete.Centred(first, whitener.InverseTransposed)
                Matrix.copyRows all first rows 0 rows.Rows
                Array.Copy(blockWeights, 0, weights, first, rows.Rows)

            let gram, spread = Products.gram all, Products.product all covariance
            let quarterTrace = 0.25 * Matrix.sumOfSquares covariance

            let centring =
                Array.init all.Rows (fun i ->
                    0.5 * Products.inner (Matrix.row i all) (Matrix.row i spread) - quarterTrace)

            let linear = if layout.HasMeans then 1.0 else 0.0

            for i in 0 .. gram.Rows - 1 do
                for j in 0 .. gram.Rows - 1 do
                    let dot = gram[i, j]
                    gram[i, j] <- weights[i] * weights[j] * ((0.5 * dot + linear) * dot - centring[i] - centring[j])

            gram
        | _ -> base.InfluenceGram()
