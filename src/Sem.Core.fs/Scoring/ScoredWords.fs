/// Gives the words in new data the numbers that they had in the fit.
module internal SemFunctional.Core.ScoredWords

open System

let private refuse (levels: string[]) (column: Column) (stray: Answer) : Column =
    Refuse.With(ErrorKind.Data, "{0}", Answers.strayFault levels column stray)

/// The column as ranks among the fit's levels. Numbers in place of words are taken to be those ranks already.
let ranks (levels: string[]) (column: Column) : Column =
    if levels.Length = 0 then
        column
    elif not column.Coding.HasWords && column.Coding.Levels.Length > 0 then
        if Array.map Answers.key column.Coding.Levels <> Array.map Answers.key levels then
            Refuse.With(
                ErrorKind.Data,
                "The levels stated for '{0}' are not those of the fit: {1}. Leave them out, since the fit knows them.",
                column.Name,
                Text.List(Array.map Text.Quote levels)
            )

        column
    else
        let isRank (value: float) =
            Double.IsNaN value || Double.IsInteger value && value >= 1.0 && value <= float levels.Length

        match Answers.rank levels column with
        | Ok ranked -> ranked
        | Error _ when
            column.Labels.Count = 0
            && Array.forall (Answers.numberOf >> Double.IsNaN) levels
            && Array.forall isRank column.Values
            ->
            column
        | Error stray -> refuse levels column stray

/// Refuses a column whose labels stand for other numbers than they did in the fit, as after a level was dropped.
let requireLabels (fitted: (float * string)[]) (column: Column) : unit =
    let numbers = fitted |> Array.groupBy (snd >> Answers.key) |> Map.ofArray

    for KeyValue(value, label) in column.Labels do
        match numbers.TryFind(Answers.key label) with
        | Some known when not (Array.exists (fst >> (=) value) known) && Array.contains value column.Values ->
            Refuse.With(
                ErrorKind.Data,
                "In '{0}', {1} stands for {2}, and it stood for {3} when the model was fitted. Number the answers as they were then.",
                column.Name,
                Text.Quote label,
                value,
                fst known[0]
            )
        | _ -> ()

/// The dummy of one level. A level that the fit did not see must not pass for the reference.
let dummy (name: string) (levels: string[]) (column: Column, level: string) : Column =
    match Answers.rank levels column with
    | Ok ranked ->
        let own = float (Array.IndexOf(levels, level) + 1)

        let indicator (rank: float) =
            if Double.IsNaN rank then nan
            elif rank = own then 1.0
            else 0.0

        { Column.ofNumbers name (Array.map indicator ranked.Values) with
            Notes = column.Notes
        }
    | Error stray -> refuse levels column stray
