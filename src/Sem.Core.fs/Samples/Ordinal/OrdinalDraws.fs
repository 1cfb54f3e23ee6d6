/// The two sources of bootstrap draws.
module internal SemFunctional.Core.OrdinalDraws

/// Rows with replacement.
let resampled (data: OrdinalRows) (random: RandomStream) : OrdinalRows =
    let counts = Array.zeroCreate data.Weights.Length
    random.Resample counts
    let rows = counts |> Array.mapi (fun row count -> Array.create count row) |> Array.concat

    let pick (column: float[]) = Array.map (Array.get column) rows

    { Columns = Array.map pick data.Columns; Weights = pick data.Weights }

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
            let value = intercept + shift + column[row]
            let mutable code = 0

            // The sign bit of cut − value, since a branch here could not be predicted.
            for cut in cuts do
                code <- code + int (uint64 (System.BitConverter.DoubleToInt64Bits(cut - value)) >>> 63)

            column[row] <-
                if System.Double.IsNaN original[row] then nan
                elif cuts.Length = 0 then value
                else float code

        column

    fun random ->
        let residuals =
            Products.product factor (Matrix.init responses.Length count (fun _ _ -> random.Normal()))

        let columns = Array.copy data.Columns

        responses
        |> Array.iteri (fun k variable -> columns[variable] <- observe variable (Matrix.row k residuals))

        { data with Columns = columns }
