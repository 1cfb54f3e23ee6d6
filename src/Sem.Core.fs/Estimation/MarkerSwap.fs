/// A weak marker indicator puts the solution near, or beyond, an infinite loading. The same model with each factor's
/// strongest indicator as its marker is easy to fit, and rescaling its factors gives a start for the model as stated.
module internal SemFunctional.Core.MarkerSwap

/// For each factor and group, the row of its only fixed loading and the row of a stronger free one.
let swaps (model: PathModel) (guess: Guess) : (int * int) list =
    let table = model.Table
    let hasFormulas = table.Rows |> Array.exists _.Status.IsFormula

    let byGroup (loadings: int list) =
        loadings |> List.groupBy (fun row -> table.Rows[row].Group) |> List.map snd

    let swapsOf (loadings: int list) =
        let isFixed row =
            match table.Rows[row].Status with
            | Status.Fixed value -> value <> 0.0
            | _ -> false

        let strength (rows: int list) =
            rows |> List.sumBy (fun row -> abs guess.Values[row] / guess.Units[row])

        let markers = List.filter isFixed loadings

        let candidates =
            loadings
            |> List.filter (fun row -> table.Rows[row].Status.IsFree)
            |> List.groupBy (fun row -> table.Rows[row].Rhs)
            |> List.map snd
            |> List.filter (fun rows -> rows.Length = table.Groups)

        if
            not hasFormulas
            && markers.Length = table.Groups
            && (byGroup markers).Length = table.Groups
            && not candidates.IsEmpty
        then
            let best = List.maxBy strength candidates
            if strength best > strength markers then List.zip markers best else []
        else
            []

    [ 0 .. table.Rows.Length - 1 ]
    |> List.filter (fun row -> table.Rows[row].Operator = Operator.Loading)
    |> List.groupBy (fun row -> table.Rows[row].Lhs)
    |> List.collect (snd >> swapsOf)

/// The model with those markers exchanged. It only supplies a start, so it leaves out constraints and compiled code.
let swapped (model: PathModel) (swaps: (int * int) list) : PathModel =
    let rows = model.Table.Rows |> Array.map (fun row -> { row with Start = None })

    for marker, strongest in swaps do
        rows[marker] <- { rows[marker] with Status = rows[strongest].Status }
        rows[strongest] <- { rows[strongest] with Status = Status.Fixed 1.0 }

    let table = { model.Table with Rows = rows; Constraints = [||]; Compilation = None }
    { PathModel.create table with Order = model.Order }

/// The values of the swapped model, with each factor rescaled so that its own marker has its fixed value again.
let restore (model: PathModel) (swaps: (int * int) list) (values: float[]) : float[] =
    let scales = Array.init model.Table.Groups (fun _ -> Array.create model.Variables.Length 1.0)
    let markers = List.map fst swaps

    // A marker may itself be a factor that is rescaled; each round settles one more order of factors.
    for _ in model.Table.Latent do
        for marker in markers do
            let cell, scale = model.Cells[marker].Value, scales[model.Table.Rows[marker].Group]
            scale[cell.Source] <- values[marker] * scale[cell.Target] / model.Map.Constants[marker]

    values
    |> Array.mapi (fun row value ->
        let scale = scales[model.Table.Rows[row].Group]

        match model.Cells[row] with
        | Some cell when cell.Kind = CellKind.Path -> value * scale[cell.Target] / scale[cell.Source]
        | Some cell when cell.Kind = CellKind.Covariance -> value * scale[cell.Target] * scale[cell.Source]
        | Some cell -> value * scale[cell.Target]
        | None -> value)
