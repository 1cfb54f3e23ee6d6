/// Finds the categories of ordinal items and makes a group's sample, or says which items stand in the way.
module internal SemFunctional.Core.OrdinalIntake

open System
open System.Collections.Generic

/// The distinct values in the rows used, ascending. The search stops at one more than `limit`.
let private distinctValues (limit: int) (selection: Selection) (column: Column) : float[] =
    let found = HashSet<float>()

    for _, rows in selection.Groups do
        let mutable i = 0

        while i < rows.Length && found.Count <= limit do
            if not (Double.IsNaN column.Values[rows[i]]) then
                found.Add column.Values[rows[i]] |> ignore

            i <- i + 1

    Array.sort (Array.ofSeq found)

/// An item's categories are the values that it takes, in numerical order.
let categories (selection: Selection) (column: Column) : float[] =
    let values = distinctValues Limits.Categories selection column

    if values.Length > Limits.Categories then
        Refuse.With(
            ErrorKind.Data,
            "'{0}' is declared as ordered, but has more than {1} different values. Leave it continuous, or merge its values.",
            column.Name,
            Limits.Categories
        )

    values

/// One warning about those of these continuous columns that hold at most seven whole numbers.
let hint (selection: Selection) (columns: Column[]) : string list =
    let looksOrdinal (column: Column) =
        let values = distinctValues 7 selection column
        values.Length <= 7 && Array.forall Double.IsInteger values

    match columns |> Array.filter looksOrdinal |> Array.map _.Name with
    | [||] -> []
    | names ->
        [
            Text.Format(
                "Treated as continuous, though with at most 7 whole values they may be ordinal ({0}): {1}.",
                Term.Ordered,
                Text.List names
            )
        ]

let private codes (label: string) (rows: int[]) (column: Column) (categories: float[]) : float[] =
    let coded =
        rows |> Array.map (fun row -> float (Array.BinarySearch<float>(categories, column.Values[row])))

    let seen = Array.create categories.Length false

    for code in coded do
        seen[int code] <- true

    if Array.contains false seen then
        Refuse.With(
            ErrorKind.Data,
            "Category {0} of '{1}' is empty{2}, so its threshold cannot be estimated there. Merge it with a neighbouring category in all groups.",
            categories[Array.IndexOf(seen, false)],
            column.Name,
            Selection.inGroup label
        )

    coded

/// The sample and its warnings. `categories` is empty for a continuous column.
let create (selection: Selection) (categories: float[][]) (label: string, rows: int[]) : GroupSample * string list =
    let names, place = selection.Columns |> Array.map _.Name, Selection.inGroup label
    let layout = OrdinalLayout(Array.map Array.length categories)

    let read (column: Column) (values: float[]) =
        if values.Length = 0 then
            Array.map (Array.get column.Values) rows
        else
            codes label rows column values

    let columns = Array.map2 read selection.Columns categories
    let margins = (TwoStep.margins layout columns).Value
    let found = TwoStep.estimates layout margins

    let pairsWhere (wanted: int -> int -> Estimate option -> bool) =
        [
            for moment, estimate in Array.zip layout.Moments found do
                match moment with
                | OrdinalMoment.Covariance(i, j) when i <> j && wanted i j estimate ->
                    Text.Format("'{0}' with '{1}'", names[j], names[i])
                | _ -> ()
        ]

    let perfect = pairsWhere (fun _ _ estimate -> estimate.IsNone)

    if not perfect.IsEmpty then
        Refuse.With(
            ErrorKind.Data,
            "The correlation is estimated at ±1{0} for {1}: one variable orders the rows as the other does, or in reverse. Leave one out, or merge rare categories.",
            place,
            Text.List perfect
        )

    let estimates = Array.map Option.get found

    let sample =
        OrdinalSample(
            label,
            rows.Length,
            layout,
            margins,
            estimates,
            estimates |> Array.map _.Value,
            OrdinalDraws.resampled columns
        )

    let correlations = Matrix.correlations (snd sample.Description.Value)

    let corrected =
        pairsWhere (fun i j _ ->
            match margins[i], margins[j] with
            | Margin.Item first, Margin.Item second when first.Categories * second.Categories = 4 ->
                Polychoric.needsCorrection (Polychoric.counts first second)
            | _ -> false)

    let warn (template: string) (subjects: string list) =
        if subjects.IsEmpty then [] else [ Text.Format(template, place, Text.List subjects) ]

    sample,
    warn
        "A 2 × 2 table has an empty cell{0}, and half a row was moved into it to keep the correlation from ±1: {1}."
        corrected
    @ warn "The correlation is beyond ±0.99{0} for {1}." (pairsWhere (fun i j _ -> abs correlations[i, j] > 0.99))
    @ warn
        "The polychoric correlations{0} are not positive definite, because of those among {1}."
        (Cholesky.dependentRows 1e-11 correlations |> List.map (Array.get names))
