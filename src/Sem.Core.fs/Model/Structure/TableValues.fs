namespace SemFunctional.Core

open System
open System.Collections.Generic

/// The value of every row of a parameter table at θ, and its sparse derivatives.
[<Sealed>]
type internal TableValues(table: ParameterTable, map: ParameterMap) =
    let formulas = table.Compilation |> Option.bind _.Formulas
    let arguments = formulas |> Option.fold (fun _ compiled -> compiled.Arguments) [||]
    let firstDerivative = Array.scan (fun at (read: int[]) -> at + read.Length) 0 arguments

    let groupRows =
        let found = Array.init table.Groups (fun _ -> ResizeArray<int>())
        table.Rows |> Array.iteri (fun index row -> found[row.Group].Add index)
        found |> Array.map _.ToArray()

    let rowsWhere (group: int) (wanted: TableRow -> bool) =
        groupRows[group] |> Array.filter (fun row -> wanted table.Rows[row])

    let formulaOf (row: TableRow) =
        match row.Status with
        | Status.Formula formula -> formula
        | _ -> -1

    let groups = if formulas.IsSome then table.Groups else 0

    let namedRows =
        Array.init groups (fun group -> rowsWhere group (fun row -> row.Operator = Operator.Named))

    let formulaRows = Array.init groups (fun group -> rowsWhere group (fun row -> formulaOf row >= 0))

    /// A formula has the terms of each named parameter that it reads, in turn.
    let terms =
        table.Rows
        |> Array.mapi (fun index row ->
            match formulaOf row with
            | -1 -> map.Terms[index]
            | formula -> arguments[formula] |> Array.collect (fun named -> map.Terms[namedRows[row.Group][named]]))

    let starts = Array.scan (fun at (row: struct (int * float)[]) -> at + row.Length) 0 terms
    let coordinates = Array.concat terms |> Array.map (fun (struct (coordinate, _)) -> coordinate)
    let slopes = Array.concat terms |> Array.map (fun (struct (_, coefficient)) -> coefficient)
    let values = Array.copy map.Constants

    let sharing =
        let used = Array.init table.Groups (fun _ -> SortedSet<int>())

        for row in 0 .. terms.Length - 1 do
            for struct (coordinate, _) in terms[row] do
                used[table.Rows[row].Group].Add coordinate |> ignore

        Sharing(map.Coordinates.Length, Array.map Array.ofSeq used)

    let places =
        [|
            for row in 0 .. terms.Length - 1 do
                for struct (coordinate, _) in terms[row] do
                    Array.IndexOf(sharing.Uses table.Rows[row].Group, coordinate)
        |]

    let named = Array.zeroCreate<float> (if groups > 0 then namedRows[0].Length else 0)
    let results = Array.zeroCreate<float> arguments.Length
    let partials = Array.zeroCreate<float> (Array.last firstDerivative)

    let applyFormulas (compiled: IFormulas) (group: int) =
        for i in 0 .. named.Length - 1 do
            named[i] <- values[namedRows[group][i]]

        compiled.Evaluate(ReadOnlySpan named, Span results, Span partials)

        for row in formulaRows[group] do
            let formula = formulaOf table.Rows[row]
            let mutable term = starts[row]
            values[row] <- results[formula]

            for argument in 0 .. arguments[formula].Length - 1 do
                for struct (_, coefficient) in map.Terms[namedRows[group][arguments[formula][argument]]] do
                    slopes[term] <- coefficient * partials[firstDerivative[formula] + argument]
                    term <- term + 1

    member _.Values: float[] = values

    /// The terms of row r are Starts[r] … Starts[r + 1] − 1. Each is a coordinate of θ and the row's slope along it.
    member _.Starts: int[] = starts
    member _.TermCoordinates: int[] = coordinates
    /// Each term's coordinate, by its place among those that the row's group uses.
    member _.TermPlaces: int[] = places
    member _.Sharing: Sharing = sharing
    member _.Slopes: float[] = slopes
    member _.IsLinear: bool = formulas.IsNone

    member _.Assign(group: int, theta: float[]) : unit =
        Jit.optimize ()

        for row in groupRows[group] do
            let mutable value = map.Constants[row]

            for term in starts[row] .. starts[row + 1] - 1 do
                value <- value + slopes[term] * theta[coordinates[term]]

            values[row] <- value

        if formulas.IsSome then
            applyFormulas formulas.Value group

    member _.Jacobian() : Matrix =
        let jacobian = Matrix(map.Coordinates.Length, values.Length)

        for row in 0 .. values.Length - 1 do
            for term in starts[row] .. starts[row + 1] - 1 do
                jacobian[coordinates[term], row] <- jacobian[coordinates[term], row] + slopes[term]

        jacobian
