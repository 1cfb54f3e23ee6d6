/// Chooses the columns that FIML uses beside the model's variables.
module internal SemFunctional.Core.Auxiliary

/// The listed columns that the model lacks, with dummies for those of words.
let columns (options: FitOptions) (all: Column[]) (modelled: Column[]) : Column[] =
    let isModelled (column: Column) =
        modelled
        |> Array.exists (fun own ->
            own.Name = column.Name || own.Coding.Contrast |> Option.exists (fst >> (=) column.Name))

    let chosen =
        ColumnRange.places "to use as an auxiliary variable" (Column.names all) options.Auxiliary
        |> List.map (Array.get all)
        |> List.filter (isModelled >> not)
        |> Array.ofList
        |> Array.collect (fun column ->
            if Dummies.isNominal column then Dummies.ofColumn (fun _ -> true) column else [| column |])

    if chosen.Length = 0 && not options.Auxiliary.IsEmpty then
        Refuse.With(
            ErrorKind.Option,
            "The auxiliary variables are all in the model already. List other columns, or none."
        )

    Limits.require "variables with the auxiliary ones" Limits.Variables (int64 (modelled.Length + chosen.Length))
    chosen

/// A selection that was made of the model's `size` columns and then the auxiliary ones, with the two apart.
let separate (size: int) (selection: Selection) : Selection =
    { selection with
        Columns = Array.take size selection.Columns
        Auxiliary = Array.skip size selection.Columns
    }
