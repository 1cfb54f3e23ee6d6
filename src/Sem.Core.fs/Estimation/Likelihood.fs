namespace SemFunctional.Core

open System

/// F = log|Σ| − log|S| + tr(Σ⁻¹S) − p + e′Σ⁻¹e, with e = x̄ − μ.
type internal Likelihood(sample: GroupSample, moments: SampleMoments, layout: Layout) =
    inherit Discrepancy(sample, moments)

    let size = layout.Variables
    let square () = Matrix.buffer size size
    let whitener = NormalWhitener layout
    let sampleUpper, scratch, covariance, withMeans = square (), square (), square (), square ()
    let misfit, whitenedMisfit = Array.zeroCreate<float> size, Array.zeroCreate<float> size
    let mutable sampleLogDeterminant = 0.0
    let mutable isDefinite = false

    member _.Normal: NormalWhitener = whitener

    /// L⁻¹(S + ee′)L⁻ᵀ
    member _.WhitenedSample: Matrix = if layout.HasMeans then withMeans else covariance

    /// L⁻¹SL⁻ᵀ
    member _.WhitenedCovariance: Matrix = covariance

    override _.Multiplier = sample.Mass
    override _.Target = moments.Vector
    override _.Whitener = whitener

    /// False unless S is positive definite. F is then still defined but for its constant.
    override this.Prepare() =
        Layout.unpackInto layout sampleUpper this.Target
        isDefinite <- Cholesky.factor sampleUpper
        sampleLogDeterminant <- if isDefinite then Cholesky.logDeterminant sampleUpper else 0.0
        isDefinite

    override this.Evaluate implied =
        if whitener.MoveTo implied then
            if isDefinite then
                Products.multiply scratch sampleUpper whitener.InverseTransposed
                Products.cross covariance scratch
            else
                Products.multiply scratch (Layout.covariance layout this.Target) whitener.InverseTransposed
                Products.multiply covariance whitener.Inverse scratch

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

    override this.Factored(factors, group) =
        Some(RankTwoDerivatives(factors, group, whitener, this.WhitenedSample, whitenedMisfit))

module internal Likelihood =
    /// The Cholesky factor of S with zeros for all pairs but those of covariates: ML's Σ for the independence model.
    let independentFactor (isCovariate: bool[]) (covariance: Matrix) : Matrix =
        Matrix.init covariance.Rows covariance.Rows (fun i j ->
            if i = j || (isCovariate[i] && isCovariate[j]) then covariance[i, j] else 0.0)
        |> Cholesky.tryFactor
        |> Option.get

    /// T = n·log(|Σ|/|S|) of that model.
    let independence (isCovariate: bool[]) (count: int) (covariance: Matrix) : float =
        float count
        * (Cholesky.logDeterminant (independentFactor isCovariate covariance)
           - Cholesky.logDeterminant (Cholesky.tryFactor covariance).Value)
