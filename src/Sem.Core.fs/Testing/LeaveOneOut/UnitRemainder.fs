namespace SemFunctional.Core

module private Recentring =
    /// What centring at the sample's mean takes from each unit's products: tt′/(n − a), where t is the weighted sum of
    /// its centred rows and a that of its weights. Zero where the moments are not means and covariances.
    let losses (sample: GroupSample) (masses: float[]) (totals: Matrix) : Matrix =
        let sampling, n, result = sample.Sampling.Value, float sample.Count, Matrix(totals.Rows, totals.Columns)

        for layout in Option.toList sample.Continuous do
            let places = sample.Places

            let sums =
                if layout.HasMeans then
                    totals
                else
                    let columns, means = sample.Columns.Value(), fst sample.Description.Value

                    Matrix.init sample.Count layout.Variables (fun i j -> columns[j][i] - means[j])
                    |> Sampling.totals sampling

            for unit in 0 .. totals.Rows - 1 do
                for i in 0 .. layout.Variables - 1 do
                    for j in 0..i do
                        let place = System.Array.BinarySearch<int>(places, layout.Offset + Vech.index i j)

                        if place >= 0 then
                            result[unit, place] <- sums[unit, i] * sums[unit, j] / (n - masses[unit])

        result

/// The units of a design. With units of one row and equal weights it is `RowRemainder`.
[<Sealed>]
type internal UnitRemainder(estimator: Estimator, sample: GroupSample, fitted: float[]) =
    inherit Remainder()

    let sampling, votes, n, size =
        sample.Sampling.Value, sample.Votes fitted, float sample.Count, fitted.Length

    let masses, departures = Sampling.masses sampling, votes.Departures
    let totals, scale = Sampling.totals sampling departures, sqrt sampling.Mass / n

    /// Takes from each unit its share of the sum over all, and returns the mean for a row.
    let centre (units: Matrix) =
        let mean = Matrix.columnSums units
        Matrix.scale (1.0 / n) mean
        masses |> Array.iteri (fun unit mass -> Matrix.addRow units unit -mass mean 0)
        mean

    let mean = centre totals
    let drops = Recentring.losses sample masses totals
    let loss = centre drops
    let whole = Array.init size (fun j -> fitted[j] + mean[0, j] + loss[0, j])

    // Without a unit the others' mean moves too, which takes its loss from their products once more.
    do
        Matrix.add totals 1.0 drops
        Matrix.scaleRows (masses |> Array.map (fun a -> n / ((n - a) * max (n - 2.0 * a) (0.5 * (n - a))))) drops
        masses |> Array.iteri (fun unit a -> Matrix.addRow drops unit (1.0 / (n - a)) totals unit)

    let target = Array.copy whole
    let judge = Judge(estimator, sample, target)

    /// Where the weight is estimated, each unit's weighted sum of squared deviations.
    let squares =
        if judge.IsWeighted && votes.Variances.IsNone then
            Some(
                Sampling.totals
                    sampling
                    (Matrix.init sample.Count size (fun i j -> pown (departures[i, j] - mean[0, j]) 2))
            )
        else
            None

    let variances =
        match squares with
        | Some each -> Matrix.row 0 (Matrix.columnSums each) |> Array.map (fun sum -> sum / n)
        | None -> defaultArg votes.Variances [||]

    do judge.Reset(whole, variances)

    override _.Discrepancy = judge.Discrepancy
    override _.WeighsByFit = judge.IsNormal
    override _.Drops = drops
    override _.Shrinkage = Array.create size 1.0
    override _.Restore() = judge.Reset(whole, variances)

    override _.Own(unit, implied, line) =
        for j in 0 .. size - 1 do
            line[j] <- scale * (masses[unit] * (whole[j] - implied[j]) + totals[unit, j])

    override _.Others(unit, implied, line) =
        for j in 0 .. size - 1 do
            line[j] <- scale * (n - masses[unit]) * (target[j] - implied[j])

    override _.Omit unit =
        let rest = n - masses[unit]

        for j in 0 .. size - 1 do
            target[j] <- whole[j] - drops[unit, j]

        for each in Option.toList squares do
            for j in 0 .. size - 1 do
                let others = n * variances[j] - each[unit, j] - totals[unit, j] * totals[unit, j] / rest
                judge.SetVariance(j, max others (1e-3 * n * variances[j]) / rest)

        judge.Discrepancy.Prepare() |> ignore

/// Groups that share their units, side by side as one.
[<Sealed>]
type internal JoinedRemainder(groups: Remainder[]) =
    inherit Remainder()
    let parts = groups |> Array.map _.Discrepancy
    let discrepancy, starts, roots = Joined.discrepancy parts, Joined.offsets parts, Joined.roots parts
    let drops = Matrix.sideBySide (groups |> Array.map _.Drops)

    /// From each group's √n_g to the √n of all.
    let rescale (line: System.Span<float>) =
        for k in 0 .. groups.Length - 1 do
            for j in starts[k] .. starts[k + 1] - 1 do
                line[j] <- line[j] / roots[k]

    override _.Discrepancy = discrepancy
    override _.WeighsByFit = groups[0].WeighsByFit
    override _.Drops = drops
    override _.Shrinkage = groups |> Array.collect _.Shrinkage

    override _.Omit unit =
        groups |> Array.iter (fun group -> group.Omit unit)
        discrepancy.Prepare() |> ignore

    override _.Restore() =
        groups |> Array.iter _.Restore()
        discrepancy.Prepare() |> ignore

    override _.Own(unit, implied, line) =
        for k in 0 .. groups.Length - 1 do
            groups[k].Own(unit, implied[starts[k] .. starts[k + 1] - 1], line.Slice starts[k])

        rescale line

    override _.Others(unit, implied, line) =
        for k in 0 .. groups.Length - 1 do
            groups[k].Others(unit, implied[starts[k] .. starts[k + 1] - 1], line.Slice starts[k])

        rescale line
