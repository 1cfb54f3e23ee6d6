namespace SemFunctional.Core

/// One moment of variables of which some are ordinal. The normal variable behind an item has mean 0 and variance 1.
[<RequireQualifiedAccess; NoComparison>]
type internal OrdinalMoment =
    /// Cuts count from 1.
    | Threshold of variable: int * cut: int
    | Mean of variable: int
    | Covariance of row: int * column: int

/// The moments as one vector: each variable's thresholds or mean, then vech of the covariances less the items' variances.
[<Sealed>]
type internal OrdinalLayout(categories: int[]) =
    let size = categories.Length

    let moments =
        [|
            for i in 0 .. size - 1 do
                if categories[i] = 0 then
                    OrdinalMoment.Mean i

                for cut in 1 .. categories[i] - 1 do
                    OrdinalMoment.Threshold(i, cut)

            for i in 0 .. size - 1 do
                for j in 0..i do
                    if i <> j || categories[i] = 0 then
                        OrdinalMoment.Covariance(i, j)
        |]

    /// The number of categories of each variable; 0 for a continuous one.
    member _.Categories: int[] = categories
    member _.Moments: OrdinalMoment[] = moments

    /// The means and covariances of the continuous variables and of those behind the items.
    member _.Latent(vector: float[]) : float[] * Matrix =
        let means, covariance = Array.zeroCreate size, Matrix.identity size

        for moment, value in Array.zip moments vector do
            match moment with
            | OrdinalMoment.Threshold _ -> ()
            | OrdinalMoment.Mean i -> means[i] <- value
            | OrdinalMoment.Covariance(i, j) -> covariance[i, j] <- value

        Matrix.mirror covariance
        means, covariance

    /// Each variable's thresholds; none for a continuous one.
    member _.Thresholds(vector: float[]) : float[][] =
        let thresholds = categories |> Array.map (fun count -> Array.zeroCreate (max 0 (count - 1)))

        for moment, value in Array.zip moments vector do
            match moment with
            | OrdinalMoment.Threshold(i, cut) -> thresholds[i][cut - 1] <- value
            | _ -> ()

        thresholds

    member this.Units(vector: float[]) : float[] =
        let deviations = snd (this.Latent vector) |> Matrix.diagonal |> Array.map sqrt

        moments
        |> Array.map (function
            | OrdinalMoment.Threshold _ -> 1.0
            | OrdinalMoment.Mean i -> deviations[i]
            | OrdinalMoment.Covariance(i, j) -> deviations[i] * deviations[j])
