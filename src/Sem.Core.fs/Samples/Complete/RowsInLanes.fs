/// Complete rows as the draws in lanes take them.
module internal SemFunctional.Core.RowsInLanes

let private standardize (view: RowView) (deviations: float[]) : StandardRows =
    Jit.optimize ()
    let count, size = view.Rows.Length, deviations.Length
    let centred = Matrix(count, size)

    for j in 0 .. size - 1 do
        for i in 0 .. count - 1 do
            centred[i, j] <- view.Columns[j][view.Rows[i]] - view.Origin[j]

    let mapped = Option.fold Products.product centred view.Map
    let values = Matrix(count, size + 1)

    for i in 0 .. count - 1 do
        values[i, 0] <- 1.0

        for j in 0 .. size - 1 do
            values[i, j + 1] <- mapped[i, j] / deviations[j]

    { Values = values; Centre = view.Centre; Deviations = deviations }

/// None unless a group has plain ML on complete, independent rows. Their units must keep powers in range, and no
/// variable may nearly follow from the others.
let tryCreate (problem: Problem) (group: int) : StandardRows option =
    match problem.Samples[group] with
    | :? CompleteSample as sample when
        sample.View.Weights.IsNone
        && (problem.Discrepancy group sample (sample.CreateMoments()) :? RowLikelihood)
        ->
        let covariance = snd sample.Description.Value
        let deviations = Matrix.diagonal covariance |> Array.map sqrt

        if
            deviations |> Array.forall (fun deviation -> deviation > 1e-20 && deviation < 1e20)
            && Cholesky.factorUntil (2.0 * LaneNewton.LeastVariance) (Matrix.copy covariance) < 0
        then
            Some(standardize sample.View deviations)
        else
            None
    | _ -> None
