namespace SemFunctional.Core

open System.Collections.Generic

/// The implied moments of all variables of a path model, latent ones too, at given values of its rows.
[<Sealed>]
type internal PathPoint(model: PathModel) =
    let structure = PathStructure model
    let number = Dictionary(model.Variables |> Array.mapi (fun i name -> KeyValuePair(name, i)))
    let varianceRows = Array.init model.Table.Groups (fun _ -> Array.create model.Variables.Length -1)

    do
        for row in 0 .. model.Cells.Length - 1 do
            match model.Cells[row] with
            | Some cell when cell.Kind = CellKind.Covariance && cell.Source = cell.Target ->
                varianceRows[model.Table.Rows[row].Group][cell.Target] <- row
            | _ -> ()

    member _.Model: PathModel = model
    member _.Values: float[] = structure.Values
    member _.Number(name: string) : int = number[name]
    member _.State(group: int) : PathState = structure.State group

    member _.Variance(group: int, variable: int) : float =
        structure.State(group).Covariance[variable, variable]

    /// The row that holds a variable's own variance, residual where paths lead to it; −1 where there is none.
    member _.VarianceRow(group: int, variable: int) : int = varianceRows[group][variable]

    member this.ResidualVariance(group: int, variable: int) : float =
        match this.VarianceRow(group, variable) with
        | -1 -> 0.0
        | row -> structure.Values[row]

    member _.MoveTo(values: float[]) : unit =
        values.CopyTo(structure.Values, 0)

        for group in 0 .. model.Table.Groups - 1 do
            structure.EvaluateGroup group |> ignore

module internal PathPoint =
    let atEstimates (what: string) (solution: Solution) : PathPoint =
        let point = PathPoint(Reportable.pathModel what solution)
        point.MoveTo solution.Values
        point

    /// The derivatives of one group's total variances, from those of the rows; both have a row for each direction.
    /// With Ω = ESE′, ∂Ω_kk is 2E_kt·Ω_sk for a path from s to t, and 2E_kt·E_ks for a covariance.
    let varianceSlopes (point: PathPoint) (group: int) (rowSlopes: Matrix) : Matrix =
        let model, state = point.Model, point.State group
        let slopes = Matrix(rowSlopes.Rows, model.Variables.Length)

        for row in model.SlotRows[group] do
            if row >= 0 && model.Cells[row].Value.Kind <> CellKind.Intercept then
                let cell = model.Cells[row].Value
                let other = if cell.Kind = CellKind.Path then state.Covariance else state.Effects
                let factor = if cell.Kind = CellKind.Covariance && cell.Source = cell.Target then 1.0 else 2.0

                for j in 0 .. slopes.Rows - 1 do
                    if rowSlopes[j, row] <> 0.0 then
                        for k in 0 .. slopes.Columns - 1 do
                            let partial = factor * state.Effects[cell.Target, k] * other[cell.Source, k]
                            slopes[j, k] <- slopes[j, k] + rowSlopes[j, row] * partial

        slopes
