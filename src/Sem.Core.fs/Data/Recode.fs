namespace SemFunctional.Core

/// Says what the answers in a dataset mean. A list of columns may hold ranges such as `q1-q20`.
/// Words match in any letter case, and a value with a label goes by its label or its number.
[<RequireQualifiedAccess>]
module Recode =
    let private columnsOf (data: Dataset) : Column[] =
        match data.Content with
        | DataContent.Rows columns -> columns
        | DataContent.Summary _ -> Refuse.With(ErrorKind.Data, "A covariance matrix has no answers to recode.")

    /// Changes the listed columns, or all where none is listed.
    let private change (purpose: string) (listed: string list) (recode: Column -> Column) (data: Dataset) : Dataset =
        let columns = columnsOf data
        let places = Set.ofList (ColumnRange.places purpose (Column.names columns) listed)

        columns
        |> Array.mapi (fun place column -> if listed.IsEmpty || places.Contains place then recode column else column)
        |> Dataset.create

    let private rankListed (levels: string[]) (column: Column) : Column =
        match column.NotNumeric, Answers.rank levels column with
        | Some fault, _ when not column.Coding.HasWords -> Refuse.With(ErrorKind.Data, "{0}", fault)
        | _, Ok ranked -> ranked
        | _, Error stray -> Refuse.With(ErrorKind.Data, "{0}", Answers.strayFault levels column stray)

    /// Whether the column has words, and most of its rows hold one of the levels.
    let private suits (levels: string[]) (column: Column) : bool =
        let find = Answers.finder levels
        let answers = if column.Coding.HasWords then Answers.distinct column else [||]
        let known = answers |> Array.filter (find >> Option.isSome)
        2L * Array.sumBy (_.Rows >> int64) known > Array.sumBy (_.Rows >> int64) answers

    /// A stray answer matters only once a model uses the column.
    let private rankIfSuited (levels: string[]) (column: Column) : Column =
        if suits levels column then
            match Answers.rank levels column with
            | Ok ranked -> ranked
            | Error stray ->
                let fault = Answers.strayFault levels column stray
                { Answers.withRanking fault column with NotNumeric = Some fault }
        else
            column

    /// Numbers the answers of these columns from 1, in the order of the levels, and keeps the words as labels.
    /// With no columns listed, it does so in every column of text that holds these levels.
    let levels (columns: seq<string>) (levels: seq<string>) (data: Dataset) : Result<Dataset, SemError> =
        Refusal.catch (fun () ->
            let listed, words = List.ofSeq columns, Array.ofSeq levels
            let keys = Array.map Answers.key words

            if words.Length < 2 || Array.contains "" keys || (Array.distinct keys).Length < keys.Length then
                Refuse.With(
                    ErrorKind.Option,
                    "There must be two or more levels, none empty and none twice. These are {0}.",
                    Text.List(Array.map Text.Quote words)
                )

            if listed.IsEmpty && not (Array.exists (suits words) (columnsOf data)) then
                Refuse.With(
                    ErrorKind.Data,
                    "No column of text holds the levels {0} in most of its rows. Check their spelling, or name the columns.",
                    Text.List(Array.map Text.Quote words)
                )

            change "to order the answers of" listed ((if listed.IsEmpty then rankIfSuited else rankListed) words) data)

    /// Makes these numbers, words or labels missing values in these columns, or in all where none is listed.
    let missing (columns: seq<string>) (codes: seq<string>) (data: Dataset) : Result<Dataset, SemError> =
        Refusal.catch (fun () ->
            change "to declare missing codes for" (List.ofSeq columns) (Answers.without (Array.ofSeq codes)) data)

    /// Has a predictor coded as dummies that compare each of its other values with this one. It may hold words or numbers.
    let reference (column: string) (level: string) (data: Dataset) : Result<Dataset, SemError> =
        let choose (source: Column) =
            let answers = Answers.distinct source

            answers
            |> Array.tryFind (fun answer -> answer.Shown = level)
            |> Option.orElse (Array.tryFind (Answers.finder [| level |] >> Option.isSome) answers)
            |> Option.map (fun answer -> { source with Coding = { source.Coding with Reference = Some answer.Code } })
            |> Option.defaultWith (fun () ->
                Refuse.With(
                    ErrorKind.Data,
                    "Column '{0}' never holds {1}, so that cannot be its reference level. It holds {2}.",
                    source.Name,
                    Text.Quote level,
                    Text.List(answers |> Array.map (_.Shown >> Text.Quote))
                ))

        Refusal.catch (fun () -> change "to code as dummies" [ column ] choose data)
