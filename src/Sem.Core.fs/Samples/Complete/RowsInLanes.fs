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

/// None unless this is plain ML on complete, independent rows, in units whose powers stay in range.
let tryCreate (group: Discrepancy) : StandardRows option =
    match group, group.Sample with
    | :? RowLikelihood, (:? CompleteSample as sample) when sample.View.Weights.IsNone ->
        let deviations = Matrix.diagonal (snd sample.Description.Value) |> Array.map sqrt

        if deviations |> Array.forall (fun deviation -> deviation > 1e-20 && deviation < 1e20) then
            Some(standardize sample.View deviations)
        else
            None
    | _ -> None
