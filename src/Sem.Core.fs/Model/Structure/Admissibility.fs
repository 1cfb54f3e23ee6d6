namespace SemFunctional.Core

/// Finds variances and covariances of a path model that no population can have.
[<Sealed>]
type internal Admissibility(model: PathModel) =
    let table = model.Table

    let covariances =
        [|
            for row in 0 .. table.Rows.Length - 1 do
                match model.Cells[row] with
                | Some cell when cell.Kind = CellKind.Covariance -> struct (row, cell)
                | _ -> ()
        |]

    let variances =
        [|
            for struct (row, cell) in covariances do
                if cell.Target = cell.Source then
                    row
        |]

    let byGroup = covariances |> Array.groupBy (fun (struct (row, _)) -> table.Rows[row].Group)
    let matrix = Matrix(model.Variables.Length, model.Variables.Length)

    let fill (values: float[]) (cells: struct (int * Cell)[]) =
        matrix.Clear()

        for struct (row, cell) in cells do
            matrix[cell.Target, cell.Source] <- values[row]
            matrix[cell.Source, cell.Target] <- values[row]

        // A variance of zero and a correlation of one are on the boundary, not beyond it.
        for i in 0 .. matrix.Rows - 1 do
            matrix[i, i] <- matrix[i, i] * (1.0 + 1e-8) + 1e-200

    member _.Faults(values: float[]) : string list =
        let mutable faults = []

        for row in variances do
            if values[row] < 0.0 then
                let name = TableRow.describe table.Groups table.Rows[row]
                faults <- Text.Format("the variance {0} is negative ({1:G4})", name, values[row]) :: faults

        if faults.IsEmpty then
            for group, cells in byGroup do
                fill values cells

                match Cholesky.factorUntil 0.0 matrix with
                | -1 -> ()
                | failed ->
                    fill values cells

                    let partners =
                        [
                            for j in 0..failed do
                                if matrix[failed, j] <> 0.0 then
                                    model.Variables[j]
                        ]

                    let place = if table.Groups > 1 then Text.Format(" in group {0}", group + 1) else ""

                    faults <-
                        Text.Format(
                            "the covariance matrix of {0}{1} is not positive definite",
                            Text.List partners,
                            place
                        )
                        :: faults

        List.rev faults
