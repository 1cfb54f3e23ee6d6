namespace SemFunctional.Core

open System
open System.Globalization

/// What kind of thing went wrong. Later versions may add kinds.
type ErrorKind =
    /// The model's text cannot be read.
    | Syntax = 0
    /// The model contradicts itself or the data's names.
    | Model = 1
    /// The moments do not determine some parameters.
    | NotIdentified = 2
    /// The data cannot be analysed as they are.
    | Data = 3
    /// Two fits cannot be compared by a nested test.
    | NotNested = 4
    /// An option is invalid, or does not go with the estimator or the data.
    | Option = 5
    /// The job is past a stated limit, or would not fit in memory.
    | Limit = 6
    /// The input was valid, but the computation failed.
    | Computation = 7
    /// The caller's cancellation token was cancelled.
    | Cancelled = 8

/// A place in a model's text.
[<Struct>]
type SourcePosition =
    {
        /// The line, from 1.
        Line: int
        /// The column, from 1.
        Column: int
    }

/// Why there is no result.
[<Sealed>]
type SemError internal (kind: ErrorKind, wording: string, position: SourcePosition option) =
    /// The message with its terms still open, for another caller to name or a longer message to quote.
    member internal _.Wording: string = wording
    /// What kind of thing went wrong.
    member _.Kind: ErrorKind = kind
    /// The cause and its place, in words for the user.
    member _.Message: string = Terms.FSharp.Say wording
    /// The place in the model's text, where there is one.
    member _.Position: SourcePosition option = position
    /// The message.
    override this.ToString() : string = this.Message

/// Carries an error to the nearest public function, which returns it as a `Result`.
[<Sealed>]
type internal RefusalException(error: SemError) =
    inherit Exception(error.Message)
    member _.Error: SemError = error

/// Formatting without `printf` or interpolation, whose reflection fails under Native AOT.
[<AbstractClass; Sealed>]
type internal Text =
    static member Format(template: string, [<ParamArray>] values: obj[]) : string =
        String.Format(CultureInfo.InvariantCulture, template, values)

    /// Three decimals, or the word for no value.
    static member Optional(value: float option) : string =
        value |> Option.fold (fun _ known -> Text.Format("{0:F3}", known)) "undefined"

    /// A text of the user's, short, on one line and in quotes.
    static member Quote(text: string) : string =
        let shown = if text.Length > 60 then text.Substring(0, 60) + "..." else text
        "'" + String.map (fun letter -> if Char.IsControl letter then ' ' else letter) shown + "'"

    /// The items with commas, cut short after twelve.
    static member List(items: seq<string>) : string =
        let all = Array.ofSeq items
        let shown = String.Join(", ", Array.truncate 12 all)
        if all.Length > 12 then Text.Format("{0} and {1} more", shown, all.Length - 12) else shown

/// Stops the work in hand with an error.
[<AbstractClass; Sealed>]
type internal Refuse =
    static member With<'T>(kind: ErrorKind, template: string, [<ParamArray>] values: obj[]) : 'T =
        raise (RefusalException(SemError(kind, Text.Format(template, values), None)))

    /// As `With`, led by the line and column where the model came from text.
    static member At<'T>
        (kind: ErrorKind, position: SourcePosition option, template: string, [<ParamArray>] values: obj[])
        : 'T =
        let cause = Text.Format(template, values)

        let message =
            match position with
            | Some place -> Text.Format("Line {0}, column {1}: {2}", place.Line, place.Column, cause)
            | None -> cause

        raise (RefusalException(SemError(kind, message, position)))

module internal Refusal =
    /// The boundary of every public function: a refusal, a cancellation or a lack of memory becomes an `Error`.
    let catch (work: unit -> 'T) : Result<'T, SemError> =
        try
            Ok(work ())
        with
        | :? RefusalException as refusal -> Error refusal.Error
        | :? OutOfMemoryException -> Error(SemError(ErrorKind.Limit, "The memory ran out.", None))
        | :? OperationCanceledException -> Error(SemError(ErrorKind.Cancelled, "The work was cancelled.", None))

    /// The value of a public function's result, for use inside `catch`.
    let unwrap (result: Result<'T, SemError>) : 'T =
        match result with
        | Ok value -> value
        | Error error -> raise (RefusalException error)

module internal Spelling =
    /// The fewest letters to add, drop, replace or swap with a neighbour.
    let private editDistance (left: string) (right: string) : int =
        let step (before: int[], previous: int[]) (i: int) =
            let current = Array.create previous.Length (i + 1)

            for j in 1 .. right.Length do
                let substitution = previous[j - 1] + (if left[i] = right[j - 1] then 0 else 1)
                current[j] <- min substitution (1 + min previous[j] current[j - 1])

                if i > 0 && j > 1 && left[i] = right[j - 2] && left[i - 1] = right[j - 1] then
                    current[j] <- min current[j] (before[j - 2] + 1)

            previous, current

        Seq.fold step ([||], [| 0 .. right.Length |]) (seq { 0 .. left.Length - 1 }) |> snd |> Array.last

    /// " Did you mean 'x'?" for the nearest candidate, or nothing where none is near.
    let suggest (candidates: seq<string>) (name: string) : string =
        let reach = min 4 (max 1 ((name.Length + 1) / 3))

        candidates
        |> Seq.filter (fun candidate -> abs (candidate.Length - name.Length) <= reach && name.Length <= 200)
        |> Seq.map (fun candidate -> candidate, editDistance (name.ToUpperInvariant()) (candidate.ToUpperInvariant()))
        |> Seq.filter (fun (_, distance) -> distance <= reach)
        |> Seq.sortBy snd
        |> Seq.tryHead
        |> Option.map (fun (nearest, _) -> Text.Format(" Did you mean '{0}'?", nearest))
        |> Option.defaultValue ""
