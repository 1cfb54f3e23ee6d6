namespace SemFunctional.Core

open System

/// The means and covariances that a path model keeps in `joint`, as a regression on the covariates x, whose own moments
/// are fixed. B = Σ_yx Σ_xx⁻¹ takes the place of Σ_yx, μ_y − Bμ_x that of μ_y, and Σ_yy − BΣ_xy that of Σ_yy.
[<Sealed>]
type internal Partialling(layout: OrdinalLayout, joint: float[]) =
    let covariates, responses, size = layout.Covariates, layout.Responses, layout.Categories.Length
    let moments = if covariates.Length = 0 then joint else Array.copy joint
    let factor = lazy (Matrix(covariates.Length, covariates.Length))
    let slopes = Array.zeroCreate<float> covariates.Length

    let at (i: int) (j: int) = size + Vech.index i j

    /// Turns Σ_yx into B and μ_y into the intercepts. Both are linear, so it serves their derivatives too.
    let regress (line: Span<float>) =
        for i in responses do
            for k in 0 .. covariates.Length - 1 do
                slopes[k] <- line[at i covariates[k]]

            Cholesky.solve factor.Value slopes

            for k in 0 .. covariates.Length - 1 do
                line[at i covariates[k]] <- slopes[k]
                line[i] <- line[i] - slopes[k] * joint[covariates[k]]

    /// As of the last `Update`. Without covariates they are `joint` itself.
    member _.Moments: float[] = moments

    /// Takes in the current joint moments. False where the covariates are collinear.
    member _.Update() : bool =
        for k in 0 .. covariates.Length - 1 do
            for l in 0 .. covariates.Length - 1 do
                factor.Value[k, l] <- joint[at covariates[k] covariates[l]]

        if covariates.Length = 0 then
            true
        elif Cholesky.factor factor.Value then
            joint.CopyTo(moments, 0)
            regress (Span moments)

            for i in responses do
                for j in responses do
                    if j <= i then
                        for x in covariates do
                            moments[at i j] <- moments[at i j] - moments[at i x] * joint[at j x]

            true
        else
            false

    /// Turns rows of derivatives of the joint moments into those of these: ∂Ψ = ∂Σ_yy − B∂Σ_xy − ∂Σ_yx B′.
    member _.Differentiate(jacobian: Matrix) : unit =
        Jit.optimize ()

        for row in 0 .. (if covariates.Length = 0 then -1 else jacobian.Rows - 1) do
            let line = jacobian.Row row

            for i in responses do
                for j in responses do
                    if j <= i then
                        for x in covariates do
                            line[at i j] <-
                                line[at i j] - moments[at i x] * line[at j x] - moments[at j x] * line[at i x]

            regress line
