/// Parameter tables in a compact notation, for literal expectations.
module internal PropertyTests.Syntax.Tables

open System
open SemFunctional.Core

let plain =
    {
        Groups = 1
        Means = false
        StandardizeLatents = false
        GroupEqual = GroupEqual.None
        Categories = Map.empty
        Rules = TableRules.standard
    }

let tryBuild options text =
    Refusal.catch (fun () -> TableBuilder.build options (Parser.parse text))

/// One line for each group. `@` gives a fixed value, `#` the number of a free parameter that several rows share,
/// and `$` a formula. `@derived` is an ordinal item's residual variance.
let render (table: ParameterTable) =
    let shared =
        table.Rows
        |> Array.countBy _.Status
        |> Array.filter (fun (status, count) -> status.IsFree && count > 1)
        |> Array.map fst

    let cell (row: TableRow) =
        let status =
            match row.Status with
            | Status.Fixed value -> $"@{Math.Round(value, 6)}"
            | Status.Formula formula -> $"${formula}"
            | Status.Derived -> "@derived"
            | free when Array.contains free shared -> $"#{Array.IndexOf(shared, free) + 1}"
            | _ -> ""

        (TableRow.describe 1 row).Replace(" ", "") + status

    [
        for _, rows in Array.groupBy (fun (row: TableRow) -> row.Group) table.Rows ->
            String.Join(" ", Array.map cell rows)
    ]

/// Options from words such as `groups=2 equal=Loadings,Means std.lv means ordered=u1:3,u2:2`.
let readOptions (words: string) =
    let apply (options: TableOptions) (word: string) =
        match word.Split '=' with
        | [| "groups"; count |] -> { options with Groups = int count; Means = true }
        | [| "equal"; kinds |] -> { options with GroupEqual = Enum.Parse<GroupEqual> kinds }
        | [| "ordered"; items |] ->
            let counts = [ for item in items.Split ',' -> item.Split(':')[0], int (item.Split(':')[1]) ]
            { options with Categories = Map counts }
        | [| "std.lv" |] -> { options with StandardizeLatents = true }
        | [| "means" |] -> { options with Means = true }
        | _ -> failwith $"Unknown option {word}."

    Array.fold apply plain (words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
