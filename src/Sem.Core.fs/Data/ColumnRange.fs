/// Lists of columns in which `q1-q20` stands for many.
module internal SemFunctional.Core.ColumnRange

open System
open System.Globalization

[<Literal>]
let private Longest = 100_000

/// A name as its runs of digits and of other characters.
let private runs (name: string) : string[] =
    let starts =
        [| 0 .. name.Length |]
        |> Array.filter (fun i ->
            i = 0 || i = name.Length || Char.IsAsciiDigit name[i] <> Char.IsAsciiDigit name[i - 1])

    Array.pairwise starts |> Array.map (fun (first, next) -> name.Substring(first, next - first))

/// The names from one to another that differs from it only in one number, which rises. Leading zeros are kept.
let numbered (first: string) (last: string) : string[] option =
    let from, upTo = runs first, runs last

    let number (run: string) =
        match Int32.TryParse(run, NumberStyles.None, CultureInfo.InvariantCulture) with
        | true, value -> Some value
        | _ -> None

    let differing =
        if from.Length = upTo.Length then
            [ 0 .. from.Length - 1 ]
            |> List.filter (fun i -> not (from[i].Equals(upTo[i], StringComparison.OrdinalIgnoreCase)))
        else
            []

    match differing |> List.map (fun i -> i, number from[i], number upTo[i]) with
    | [ place, Some low, Some high ] when low < high ->
        Limits.require "columns in a range" Longest (int64 high - int64 low + 1L)

        let spell (value: int) =
            value.ToString(CultureInfo.InvariantCulture).PadLeft(from[place].Length, '0')

        if spell high = upTo[place] then
            Some(Array.init (high - low + 1) (fun k -> String.Concat(Array.updateAt place (spell (low + k)) from)))
        else
            None
    | _ -> None

/// Every way to read an item as two names around a hyphen.
let private ends (item: string) : (string * string) list =
    [
        for i in 1 .. item.Length - 2 do
            if item[i] = '-' || item[i] = '\u2013' then
                item.Substring(0, i).Trim(), item.Substring(i + 1).Trim()
    ]

/// A list of new names, with its numbered ranges written out.
let ofNewNames (items: seq<string>) : string[] =
    [|
        for item in items do
            yield!
                ends item
                |> List.tryPick (fun (first, last) -> numbered first last)
                |> Option.defaultValue [| item |]
    |]

let private between (names: string[]) (item: string) (first: int, last: int) : string[] =
    match numbered names[first] names[last] with
    | Some all ->
        for name in all do
            if (Selection.tryFind names name).IsNone then
                Refuse.With(
                    ErrorKind.Data,
                    "The range '{0}' includes '{1}', which the data lack. Give two ranges that leave it out.",
                    item,
                    name
                )

        all
    | None when first <= last && (numbered names[last] names[first]).IsNone -> names[first..last]
    | None -> Refuse.With(ErrorKind.Option, "The range '{0}' runs backwards. Swap its ends.", item)

/// The list with its ranges written out. An item that is a column's name, or that is no range of columns, stays.
/// Numbered names run by their numbers, and others in the order of the data.
let expand (names: string[]) (items: seq<string>) : string list =
    let ranges (item: string) =
        if (Selection.tryFind names item).IsSome then
            []
        else
            ends item
            |> List.choose (fun (first, last) ->
                Option.map2 (fun a b -> a, b) (Selection.tryFind names first) (Selection.tryFind names last))

    [
        for item in items do
            match ranges item with
            | [] -> item
            | [ only ] -> yield! between names item only
            | _ ->
                Refuse.With<string>(
                    ErrorKind.Option,
                    "The range '{0}' can be read in several ways, since names have hyphens. List its columns.",
                    item
                )
    ]

/// The places of the listed columns, each once. `purpose` ends the sentence "The data have no column 'x'".
let places (purpose: string) (names: string[]) (items: seq<string>) : int list =
    let find (name: string) =
        Selection.tryFind names name
        |> Option.defaultWith (fun () ->
            let absent =
                match ends name with
                | [ first, last ] when (Selection.tryFind names first).IsSome -> last
                | [ first, last ] when (Selection.tryFind names last).IsSome -> first
                | _ -> name

            Refuse.With(
                ErrorKind.Data,
                "The data have no column '{0}' {1}.{2}",
                absent,
                purpose,
                Selection.hint names absent
            ))

    expand names items |> List.map find |> List.distinct
