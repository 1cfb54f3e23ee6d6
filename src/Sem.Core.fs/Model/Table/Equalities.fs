namespace SemFunctional.Core

open System
open System.Collections.Generic
open System.Globalization

/// Finds rows by label, or by the name that `equal()` uses: `f=~x2`, and `f=~x2.g2` in the second group.
[<Sealed>]
type internal RowNames(rows: TableRow[]) =
    let labels = Dictionary<string, int>()

    let spelled =
        lazy
            (let names = Dictionary<string, int>()

             for index in 0 .. rows.Length - 1 do
                 let row = rows[index]
                 let suffix = if row.Group = 0 then "" else ".g" + (row.Group + 1).ToString CultureInfo.InvariantCulture

                 let add (left: string) (right: string) =
                     names.TryAdd((left + Operator.symbol row.Operator + right + suffix).Replace(" ", ""), index)
                     |> ignore

                 add row.Lhs row.Rhs

                 if row.Operator = Operator.Covariance then
                     add row.Rhs row.Lhs

             names)

    do
        for index in 0 .. rows.Length - 1 do
            match rows[index].Label with
            | Some label when not (RowNames.IsReference label) -> labels.TryAdd(label, index) |> ignore
            | _ -> ()

    /// Whether a label spells out another parameter.
    static member IsReference(label: string) : bool =
        label.Contains '~' || label.Contains '|'

    /// Whether a label is one of lavaan's row numbers, such as `.p3.`.
    static member IsRowNumber(label: string) : bool =
        label.Length > 3
        && label.StartsWith(".p", StringComparison.Ordinal)
        && label.EndsWith '.'
        && String.forall Char.IsAsciiDigit (label.Substring(2, label.Length - 3))

    /// The first row that goes by this name.
    member _.TryFind(name: string) : int option =
        let found, row =
            if RowNames.IsReference name then
                spelled.Value.TryGetValue(name.Replace(" ", ""))
            else
                labels.TryGetValue name

        if found then Some row else None

    /// The names that a misspelt one may have meant.
    member _.Candidates(name: string) : seq<string> =
        if RowNames.IsReference name then spelled.Value.Keys else labels.Keys

/// Ties rows together by their labels and across groups, and numbers the free parameters.
module internal Equalities =
    /// Disjoint sets of rows, each known by its first.
    [<Sealed>]
    type private Ties(count: int) =
        let parent = Array.init count id

        member _.First(row: int) : int =
            let mutable current = row

            while parent[current] <> current do
                parent[current] <- parent[parent[current]]
                current <- parent[current]

            current

        member this.Join(one: int, other: int) : unit =
            let left, right = this.First one, this.First other
            parent[max left right] <- min left right

    let private isFree (row: TableRow) : bool = row.Status.IsFree

    let private tieLabels (position: int -> SourcePosition option) (rows: TableRow[]) (ties: Ties) : unit =
        let names = RowNames rows

        for index in 0 .. rows.Length - 1 do
            match rows[index].Label with
            | None -> ()
            | Some label ->
                match names.TryFind label with
                | Some first -> ties.Join(first, index)
                | None ->
                    Refuse.At(
                        ErrorKind.Model,
                        position index,
                        "equal(\"{0}\") matches no parameter of the model.{1}",
                        label,
                        Spelling.suggest (names.Candidates label) (label.Replace(" ", ""))
                    )

    /// A label of the user's takes its row out of `GroupEqual`. A formula is equal where its arguments are.
    let private tieGroups
        (parameters: ModelParameter[])
        (isPresent: int -> bool)
        (formulas: IFormulas option)
        (rows: TableRow[])
        (ties: Ties)
        : unit =
        let size = parameters.Length
        let named = Array.filter (fun index -> rows[index].Operator = Operator.Named) [| 0 .. size - 1 |]

        let share (parameter: int) =
            let members =
                Array.filter
                    (fun row -> rows[row].Label.IsNone && isPresent row)
                    [| parameter..size .. rows.Length - 1 |]

            for row in members do
                ties.Join(members[0], row)

        for parameter in 0 .. size - 1 do
            let isEqual = parameters[parameter].EqualAcrossGroups && not parameters[parameter].IsPartial

            match rows[parameter].Status, formulas with
            | Status.Formula formula, Some compiled when isEqual || rows[parameter].Label.IsSome ->
                for argument in compiled.Arguments[formula] do
                    share named[argument]
            | Status.Derived, _ -> ()
            | _ when isEqual -> share parameter
            | _ -> ()

    /// For the first row of each set, a row of the set that is not free, or -1.
    let private anchors (groups: int) (position: int -> SourcePosition option) (rows: TableRow[]) (ties: Ties) : int[] =
        let anchor = Array.create rows.Length -1
        let describe (row: int) = TableRow.describe groups rows[row]

        for index in 0 .. rows.Length - 1 do
            let first = ties.First index

            if not (isFree rows[index]) && anchor[first] < 0 then
                anchor[first] <- index

        for index in 0 .. rows.Length - 1 do
            let held = anchor[ties.First index]

            if held >= 0 && held <> index then
                match rows[held].Status, rows[index].Status with
                | Status.Fixed _, Status.Free _ -> ()
                | Status.Fixed one, Status.Fixed other when one = other -> ()
                | Status.Formula one, Status.Formula other when one = other -> ()
                | Status.Fixed one, Status.Fixed other ->
                    Refuse.At(
                        ErrorKind.Model,
                        position index,
                        "Two values are fixed for one parameter: '{0}', fixed to {1}, is held equal to '{2}', fixed to {3}.",
                        describe held,
                        one,
                        describe index,
                        other
                    )
                | _ ->
                    Refuse.At(
                        ErrorKind.Model,
                        position index,
                        "'{0}' and '{1}' cannot be held equal, because one of them is computed from other parameters.",
                        describe held,
                        describe index
                    )

        anchor

    /// The rows with their final status, and the number of free parameters. A row tied to a fixed one is fixed.
    /// A row that is not present stands for a parameter that only other groups' blocks have.
    let apply
        (groups: int)
        (parameters: ModelParameter[])
        (isPresent: int -> bool)
        (formulas: IFormulas option)
        (rows: TableRow[])
        : TableRow[] * int =
        let position (row: int) =
            parameters[row % parameters.Length].Relation.RhsPosition

        let ties = Ties rows.Length
        tieLabels position rows ties
        tieGroups parameters isPresent formulas rows ties
        let anchor = anchors groups position rows ties
        let tied = Array.copy rows
        let mutable freeCount = 0

        for index in 0 .. rows.Length - 1 do
            let first = ties.First index

            let status =
                if anchor[first] >= 0 then
                    rows[anchor[first]].Status
                elif first < index then
                    tied[first].Status
                else
                    freeCount <- freeCount + 1
                    Status.Free(freeCount - 1)

            let label = Option.filter (fun label -> not (RowNames.IsReference label)) rows[index].Label
            tied[index] <- { rows[index] with Status = status; Label = label }

        Limits.require "free parameters" Limits.FreeParameters (int64 freeCount)
        tied, freeCount
