namespace SemFunctional.Core

/// One moment of variables of which some are ordinal. The normal variable behind an item has mean 0 and variance 1.
/// Conditional on covariates, all are those of the regression on them: where they are zero, and of the residuals.
[<RequireQualifiedAccess; NoComparison>]
type internal OrdinalMoment =
    /// Cuts count from 1.
    | Threshold of variable: int * cut: int
    | Mean of variable: int
    | Covariance of row: int * column: int
    | Slope of variable: int * covariate: int

/// What a vector of moments says of each variable. A covariate is its own regression: slope 1, and no residual.
[<NoEquality; NoComparison>]
type internal LatentRegression =
    {
        /// None for a continuous variable.
        Thresholds: float[][]
        Intercepts: float[]
        /// On each covariate that is conditioned on.
        Slopes: float[][]
        Residual: Matrix
    }

/// The moments as one vector: each variable's thresholds or mean, then vech of the covariances less the items' variances.
/// A covariate that is conditioned on has no moments of its own, and slopes in place of its covariances.
[<Sealed>]
type internal OrdinalLayout(categories: int[], isConditioned: bool[]) =
    let size = categories.Length
    let covariates, responses = Array.partition (Array.get isConditioned) [| 0 .. size - 1 |]

    let moments =
        [|
            for i in responses do
                if categories[i] = 0 then
                    OrdinalMoment.Mean i

                for cut in 1 .. categories[i] - 1 do
                    OrdinalMoment.Threshold(i, cut)

            for i in 0 .. size - 1 do
                for j in 0..i do
                    match isConditioned[i], isConditioned[j] with
                    | false, false when i <> j || categories[i] = 0 -> OrdinalMoment.Covariance(i, j)
                    | false, true -> OrdinalMoment.Slope(i, j)
                    | true, false -> OrdinalMoment.Slope(j, i)
                    | _ -> ()
        |]

    /// The number of categories of each variable; 0 for a continuous one.
    member _.Categories: int[] = categories
    member _.Moments: OrdinalMoment[] = moments
    /// The variables that are conditioned on, and the others.
    member _.Covariates: int[] = covariates
    member _.Responses: int[] = responses

    /// A covariate's place among the covariates.
    member _.Place(covariate: int) : int =
        System.Array.IndexOf(covariates, covariate)

    member this.Unpack(vector: float[]) : LatentRegression =
        let thresholds = categories |> Array.map (fun count -> Array.zeroCreate (max 0 (count - 1)))
        let slopes = Array.init size (fun i -> covariates |> Array.map (fun j -> if i = j then 1.0 else 0.0))
        let intercepts, residual = Array.zeroCreate size, Matrix(size, size)

        for i in responses do
            residual[i, i] <- 1.0

        for k in 0 .. moments.Length - 1 do
            match moments[k] with
            | OrdinalMoment.Threshold(i, cut) -> thresholds[i][cut - 1] <- vector[k]
            | OrdinalMoment.Mean i -> intercepts[i] <- vector[k]
            | OrdinalMoment.Covariance(i, j) -> residual[i, j] <- vector[k]
            | OrdinalMoment.Slope(i, j) -> slopes[i][this.Place j] <- vector[k]

        Matrix.mirror residual

        {
            Thresholds = thresholds
            Intercepts = intercepts
            Slopes = slopes
            Residual = residual
        }

    /// The means and covariances of the continuous variables and of those behind the items, which are centred:
    /// α + Bμ and Ψ + BΣB′ for covariates with these rows' μ and Σ.
    member this.Latent(rows: Regressors, vector: float[]) : float[] * Matrix =
        let latent = this.Unpack vector

        if covariates.Length > 0 then
            let standard = Matrix.init size covariates.Length (fun i j -> latent.Slopes[i][j] * rows.Deviations[j])

            Products.addProduct
                latent.Residual
                1.0
                (Products.product standard rows.Correlations)
                (Matrix.transpose standard)

            for i in 0 .. size - 1 do
                if categories[i] = 0 then
                    latent.Intercepts[i] <- latent.Intercepts[i] + Products.inner latent.Slopes[i] rows.Means

        latent.Intercepts, latent.Residual

    /// The implied moments, with each item's thresholds moved together to where the sample has them at the covariates'
    /// means. Thresholds are fitted where the covariates are zero, so far from there any misfit in a slope displaces them.
    member this.Recentred(rows: Regressors, sample: float[], implied: float[]) : float[] =
        let location (latent: LatentRegression) (i: int) =
            Array.average latent.Thresholds[i] - Products.inner latent.Slopes[i] rows.Means

        let own, fitted = this.Unpack sample, this.Unpack implied

        (moments, implied)
        ||> Array.map2 (fun moment value ->
            match moment with
            | OrdinalMoment.Threshold(i, _) when covariates.Length > 0 -> value + location own i - location fitted i
            | _ -> value)

    member this.Units(rows: Regressors, vector: float[]) : float[] =
        let deviations = this.Unpack(vector).Residual |> Matrix.diagonal |> Array.map sqrt

        moments
        |> Array.map (function
            | OrdinalMoment.Threshold _ -> 1.0
            | OrdinalMoment.Mean i -> deviations[i]
            | OrdinalMoment.Covariance(i, j) -> deviations[i] * deviations[j]
            | OrdinalMoment.Slope(i, j) -> deviations[i] / rows.Deviations[this.Place j])
