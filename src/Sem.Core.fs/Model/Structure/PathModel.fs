namespace SemFunctional.Core

open System.Collections.Generic

/// A parameter table bound to a kernel. Immutable; `PathStructure` evaluates it.
[<NoEquality; NoComparison>]
type internal PathModel =
    {
        Table: ParameterTable
        Map: ParameterMap
        Kernel: IPathKernel
        /// Observed, then latent.
        Variables: string[]
        /// The cell of each row that has one.
        Cells: Cell option[]
        /// For each group and slot of the kernel, the row that fills it, or −1 for zero.
        SlotRows: int[][]
        /// For each variable of the sample, its number in the model.
        Order: int[]
    }

    member this.Layout: Layout = { Variables = this.Order.Length; HasMeans = this.Table.Means }

module internal PathModel =
    let private cellOf (number: IDictionary<string, int>) (row: TableRow) : Cell option =
        let cell kind target source =
            Some { Kind = kind; Target = target; Source = source }

        match row.Operator with
        | Operator.Loading -> cell CellKind.Path number[row.Rhs] number[row.Lhs]
        | Operator.Regression -> cell CellKind.Path number[row.Lhs] number[row.Rhs]
        | Operator.Covariance ->
            cell CellKind.Covariance (max number[row.Lhs] number[row.Rhs]) (min number[row.Lhs] number[row.Rhs])
        | Operator.Intercept -> cell CellKind.Intercept number[row.Lhs] number[row.Lhs]
        | _ -> None

    /// Cells that every group fixes at one value become constants; the others are slots.
    let private interpret (table: ParameterTable) (cells: Cell option[]) : IPathKernel =
        let byCell =
            Array.zip cells table.Rows
            |> Array.choose (fun (cell, row) -> cell |> Option.map (fun known -> known, row.Status))
            |> Array.groupBy fst
            |> Array.map (fun (cell, uses) ->
                match snd uses[0] with
                | Status.Fixed value as first when uses.Length = table.Groups && Array.forall (snd >> (=) first) uses ->
                    cell, Some value
                | _ -> cell, None)

        InterpretedKernel(
            table.Observed.Length,
            table.Observed.Length + table.Latent.Length,
            [|
                for cell, value in byCell do
                    if value.IsNone then
                        cell
            |],
            [|
                for cell, value in byCell do
                    if value.IsSome && value.Value <> 0.0 then
                        struct (cell, value.Value)
            |]
        )

    let private bind (table: ParameterTable) (cells: Cell option[]) (kernel: IPathKernel) : int[][] =
        let slots = kernel.Slots |> Array.mapi (fun slot cell -> cell, slot) |> dict
        let constants = kernel.Constants |> Array.map (fun (struct (cell, value)) -> cell, value) |> dict
        let slotRows = Array.init table.Groups (fun _ -> Array.create slots.Count -1)

        for index in 0 .. cells.Length - 1 do
            let row = table.Rows[index]

            match cells[index] with
            | Some cell when slots.ContainsKey cell -> slotRows[row.Group][slots[cell]] <- index
            | Some cell when row.Status <> Status.Fixed(if constants.ContainsKey cell then constants[cell] else 0.0) ->
                Refuse.With(
                    ErrorKind.Model,
                    "These options change {0}, which the model's compiled code holds constant. State it in the class.",
                    TableRow.describe table.Groups row
                )
            | _ -> ()

        slotRows

    let create (table: ParameterTable) : PathModel =
        let variables = Array.append table.Observed table.Latent
        let cells = Array.map (cellOf (variables |> Array.mapi (fun i name -> name, i) |> dict)) table.Rows

        let kernel =
            match Option.bind (fun (compiled: Compilation) -> compiled.Kernel) table.Compilation with
            | Some compiled when TableRules.keepsConstants table.Rules -> compiled
            | _ -> interpret table cells

        {
            Table = table
            Map = ParameterMap.create table
            Kernel = kernel
            Variables = variables
            Cells = cells
            SlotRows = bind table cells kernel
            Order = [| 0 .. table.Observed.Length - 1 |]
        }
