/// The two sources of bootstrap draws.
module internal SemFunctional.Core.OrdinalDraws

open System
open System.Numerics

/// Rows with replacement.
let resampled (data: OrdinalRows) (random: RandomStream) : OrdinalRows =
    let counts = Array.zeroCreate data.Weights.Length
    random.Resample counts
    let rows = counts |> Array.mapi (fun row count -> Array.create count row) |> Array.concat

    let pick (column: float[]) = Array.map (Array.get column) rows

    { Columns = Array.map pick data.Columns; Weights = pick data.Weights }

/// The number of cuts below each of the first `count` values, or NaN for NaN. The values must fill whole vectors.
let private codes (cuts: float[]) (count: int) (values: float[]) : float[] =
    Jit.optimize ()

    for vector in 0 .. Lane.covering count - 1 do
        let value = Vector<float>(values, vector * Simd.lanes ())
        let mutable code = Vector.AndNot(value, Vector.Equals<float>(value, value))

        for cut in cuts do
            code <- code + (Vector<float>.One &&& Vector.GreaterThan<float>(value, Simd.splat cut))

        code.CopyTo(values, vector * Simd.lanes ())

    Array.take count values

/// Rows from the normal law with these moments, with the items cut at their thresholds. Each row keeps its weight, the
/// covariates that are conditioned on, and the places of its missing values.
let fromLatentNormal (layout: OrdinalLayout) (data: OrdinalRows) (moments: float[]) : RandomStream -> OrdinalRows =
    let latent, responses, count = layout.Unpack moments, layout.Responses, data.Weights.Length
    let covariates = Array.map (Array.get data.Columns) layout.Covariates

    let factor =
        match Cholesky.tryFactor (Matrix.columns responses (Matrix.rows responses latent.Residual)) with
        | Some upper when latent.Thresholds |> Array.forall (fun cuts -> cuts = Array.sort cuts) ->
            Matrix.transpose upper
        | _ ->
            Refuse.With(
                ErrorKind.Computation,
                "The implied correlations are not positive definite, or the thresholds are out of order, so no data can be drawn from the model."
            )

    let observe (variable: int) (column: float[]) =
        Jit.optimize ()
        let cuts, original = latent.Thresholds[variable], data.Columns[variable]
        let intercept, slopes = latent.Intercepts[variable], latent.Slopes[variable]

        for row in 0 .. count - 1 do
            let shift = if covariates.Length = 0 then 0.0 else Regressors.combine covariates slopes row
            column[row] <- if Double.IsNaN original[row] then nan else intercept + shift + column[row]

        if cuts.Length = 0 then Array.take count column else codes cuts count column

    fun random ->
        let normals = Matrix(responses.Length, count)

        for k in 0 .. responses.Length - 1 do
            random.Normals(normals.Row k)

        let residuals = Products.product factor normals
        let columns = Array.copy data.Columns

        responses
        |> Array.iteri (fun k variable ->
            columns[variable] <-
                observe variable (residuals.Data.Slice(k * residuals.Stride, residuals.Stride).ToArray()))

        { data with Columns = columns }
