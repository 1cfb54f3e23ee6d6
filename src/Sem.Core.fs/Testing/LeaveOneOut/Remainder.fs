namespace SemFunctional.Core

/// One group's units, and the discrepancy of all of them or of all but one. On one thread.
/// The moments are the mean of the units' votes, so that leaving one out is a subtraction for every kind of data.
[<Sealed>]
type internal Remainder(estimator: Estimator, sample: GroupSample, implied: float[]) =
    let votes, n, size = sample.Votes implied, float sample.Count, implied.Length
    let departures, first = votes.Departures, sample.FirstRescaled
    let centre = Matrix.columnSums departures
    /// Products about the mean of the others are unbiased with one row fewer in each divisor.
    let growth = Array.init size (fun j -> if j >= first then n / (n - 1.0) else 1.0)
    let shrinkage = Array.init size (fun j -> 1.0 / (if j >= first then n - 2.0 else n - 1.0))
    let whole = Array.init size (fun j -> growth[j] * (implied[j] + centre[0, j] / n))
    let squares = Array.zeroCreate<float> size

    do
        Matrix.addToRows departures (-1.0 / n) centre

        Matrix.scaleColumns growth departures
        Matrix.addColumnSquares squares departures

    let target, units = Array.copy whole, sample.Units
    let isNormal = estimator = Estimator.ML || estimator = Estimator.GLS
    let isWeighted = not isNormal && estimator <> Estimator.ULS

    let scale (j: int) (variance: float) =
        if variance > 1e-20 * units[j] * units[j] then 1.0 / sqrt variance else 1.0 / units[j]

    let variances = defaultArg votes.Variances (squares |> Array.map (fun sum -> sum / n))
    let scales = if isWeighted then Array.mapi scale variances else Array.create size 1.0

    /// The normal weight at σ for ML and GLS, none for ULS, and the votes' precisions for DWLS and WLS.
    let discrepancy: Discrepancy =
        let stated = StatedSample.like sample sample.Layout target

        if isNormal then
            Likelihood(stated, stated.CreateMoments(), sample.Layout.Value)
        else
            let unit = if isWeighted then 1.0 else Array.min units ** 2.0
            LeastSquares(stated, stated.CreateMoments(), unit, (fun _ -> Some(DiagonalWhitener scales)))

    do discrepancy.Prepare() |> ignore

    member _.Count: int = sample.Count
    member _.Discrepancy: Discrepancy = discrepancy
    /// The mean of all votes.
    member _.Mean: float[] = whole
    /// Each unit's vote less that mean.
    member _.Deviations: Matrix = departures
    /// Without a unit, each moment falls by this share of the unit's deviation.
    member _.Shrinkage: float[] = shrinkage

    /// Whether the weight is that of the fitted σ, and so moves with a refit.
    member _.WeighsByFit: bool = isNormal

    /// Each unit's vote less σ, over √n, in a new matrix.
    member _.Residuals(moments: float[]) : Matrix =
        let residuals = Matrix.copy departures
        Matrix.addToRows residuals 1.0 (Matrix.ofRow (Array.map2 (-) whole moments))
        Matrix.scale (1.0 / sqrt n) residuals
        residuals

    /// Makes the discrepancy that of all units again.
    member _.Restore() : unit =
        whole.CopyTo(target, 0)

        if isWeighted then
            variances |> Array.iteri (fun j variance -> scales[j] <- scale j variance)

        discrepancy.Prepare() |> ignore

    /// Makes the discrepancy that of the other units, with their own weight where the weight is estimated from them.
    member _.Omit(unit: int) : unit =
        Jit.optimize ()
        let deviation = departures.Row unit

        for j in 0 .. size - 1 do
            target[j] <- whole[j] - shrinkage[j] * deviation[j]

        if isWeighted && votes.Variances.IsNone then
            for j in 0 .. size - 1 do
                let others = squares[j] - deviation[j] * deviation[j] * n / (n - 1.0)
                scales[j] <- scale j (max others (1e-3 * squares[j]) / (n - 1.0))

        discrepancy.Prepare() |> ignore
