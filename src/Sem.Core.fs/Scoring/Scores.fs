namespace SemFunctional.Core

open System
open System.Collections.Generic
open System.Threading

/// Factor scores or predicted outcomes, for each row of the data in order. NaN is a value that the row does not determine.
[<Sealed>]
type ScoreTable
    internal (names: string[], description: string, values: float[][], errors: float[][], warnings: string list) =
    let named (columns: float[][]) =
        [
            for name, column in Array.zip names columns -> name, Array.AsReadOnly column :> IReadOnlyList<float>
        ]

    /// What the values are, such as "regression scores".
    member _.Description: string = description
    /// Each factor or outcome, with its value in each row.
    member _.Values: (string * IReadOnlyList<float>) list = named values
    /// The same for the standard errors, which take the model's estimates as known.
    member _.StandardErrors: (string * IReadOnlyList<float>) list = named errors
    /// What the user should know about the rows and the values.
    member _.Warnings: string list = List.map Terms.FSharp.Say warnings
    /// The warnings with their terms still open.
    member internal _.Wordings: string list = warnings

    /// What the values are, and of what.
    override _.ToString() : string =
        Text.Format("{0} of {1}", description, Text.List names)

/// Factor scores and predicted outcomes of rows, which need not be those that the model was fitted to.
[<RequireQualifiedAccess>]
module Scores =
    let private gaps (scorer: Scorer) (groups: int[]) (isEmpty: bool[]) (values: float[][]) : string list =
        let tell (template: string) (subject: string) (isMeant: int -> bool) =
            match Seq.filter isMeant (seq { 0 .. groups.Length - 1 }) |> Array.ofSeq with
            | [||] -> []
            | rows -> [ Text.Format(template, subject, rows.Length, rows[0] + 1) ]

        let undetermined (name: string) (column: float[]) =
            tell
                "'{0}' has no Bartlett score in {1:N0} of the rows, first in row {2}: they have no observed indicators that determine it. Regression scores exist."
                name
                (fun row -> groups[row] >= 0 && not isEmpty[row] && Double.IsNaN column[row])

        tell
            "'{0}' is missing in {1:N0} of the rows, first in row {2}. Without a group they get no values."
            (defaultArg scorer.Plan.Model.GroupedBy "")
            (fun row -> groups[row] < 0)
        @ tell "Every variable is missing in {1:N0} of the rows, first in row {2}. They get no values." "" (fun row ->
            groups[row] >= 0 && isEmpty[row])
        @ List.concat (Array.map2 undetermined scorer.Names values)

    let internal ofRows (cancellation: CancellationToken) (data: Dataset) (scorer: Scorer) : ScoreTable =
        let plan, all, rows = scorer.Plan, ScoredRows.columnsOf data, data.RowCount
        let reads, count = Array.append plan.Numbers plan.Items, plan.Targets.Length

        let columns =
            reads
            |> Array.map (fun variable -> ScoredRows.column all plan.Model.Variables plan.Model.Variables[variable])

        let groups, groupNotes = ScoredRows.groups scorer all rows
        Limits.requireMemory "The table of scores" (2.0 * float rows * float count)

        let values, errors =
            Array.init count (fun _ -> Array.create rows nan), Array.init count (fun _ -> Array.create rows nan)

        let line, isEmpty = Array.create plan.Model.Variables.Length nan, Array.create rows true
        let ownValues, ownErrors = Array.zeroCreate<float> count, Array.zeroCreate<float> count

        for row in 0 .. rows - 1 do
            cancellation.ThrowIfCancellationRequested()

            if groups[row] >= 0 then
                for k in 0 .. reads.Length - 1 do
                    line[reads[k]] <- columns[k].Values[row]
                    isEmpty[row] <- isEmpty[row] && Double.IsNaN line[reads[k]]

                ScoredRows.inRow row (fun () ->
                    scorer.Groups[groups[row]].Score(ReadOnlySpan line, Span ownValues, Span ownErrors))

                for k in 0 .. count - 1 do
                    values[k][row] <- ownValues[k]
                    errors[k][row] <- ownErrors[k]

        let far =
            plan.Numbers
            |> Array.mapi (fun k variable -> ScoredRows.farValues scorer groups variable columns[k].Values)

        let notes =
            Array.concat [ Array.collect _.Notes columns; groupNotes; Array.choose id far ] |> Array.distinct

        let warnings = scorer.Warnings @ List.ofArray notes @ gaps scorer groups isEmpty values
        ScoreTable(scorer.Names, scorer.Description, values, errors, warnings)

    let private run (plan: ScoringModel -> Scorer) (data: Dataset) (fit: Fit) : Result<ScoreTable, SemError> =
        Refusal.catch (fun () -> ofRows CancellationToken.None data (plan (ScoringModel.ofFit fit)))

    /// Each factor's score in each row, from the variables that the row has.
    let factors (method: ScoreMethod) (data: Dataset) (fit: Fit) : Result<ScoreTable, SemError> =
        run (Scorer.ofFactors method) data fit

    /// The expected value of these observed variables in each row, given its others. The data need not have them.
    /// Without names, they are all that a regression leads to, directly or through other variables.
    let outcomes (names: seq<string>) (data: Dataset) (fit: Fit) : Result<ScoreTable, SemError> =
        run (Scorer.ofOutcomes names) data fit
