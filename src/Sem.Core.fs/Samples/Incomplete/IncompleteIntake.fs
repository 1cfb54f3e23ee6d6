/// Makes the sample of a group with missing values, or says which variables stand in the way.
module internal SemFunctional.Core.IncompleteIntake

/// The share of rows below which a pair's coverage gets a warning.
[<Literal>]
let private LowCoverage = 0.1

/// Each pair of variables with the number of rows that have both, fewest first.
let private pairs (names: string[]) (rows: PatternRows) : (string * int) list =
    let counts = Coverage.jointCounts names.Length (PatternRows.runs rows)

    [
        for i in 0 .. names.Length - 1 do
            for j in i + 1 .. names.Length - 1 -> Text.Format("'{0}' with '{1}'", names[i], names[j]), int counts[i, j]
    ]
    |> List.sortBy snd

/// The sample and its warnings.
let create (selection: Selection) (label: string, members: int[]) : GroupSample * string list =
    let names, place = selection.Columns |> Array.map _.Name, Selection.inGroup label

    let rows =
        PatternRows.ofColumns (selection.Columns |> Array.map _.Values) members
        |> Option.foldBack PatternRows.reweigh (SampleDesign.weightsOf selection.Design members)

    Limits.requireMemory "The information of the saturated model" (4.0 * float rows.Layout.Count ** 2.0)
    let coverage = pairs names rows

    let below (limit: float) =
        coverage |> List.takeWhile (fun (_, count) -> float count < limit) |> List.map fst

    if not (below 1.0).IsEmpty then
        Refuse.With(
            ErrorKind.Data,
            "Some variables are never observed together{0}: {1}. Their covariance is unknown, so the saturated model has no estimate and there is no test. Leave out one of each pair.",
            place,
            Text.List(below 1.0)
        )

    match Saturated.estimate rows (PatternRows.independence rows) with
    | Ok saturated ->
        let sample, rare = IncompleteSample(label, saturated), below (LowCoverage * float members.Length)
        Screening.requirePositiveDefinite names label (snd sample.Description.Value)

        sample,
        [
            if not rare.IsEmpty then
                Text.Format("Fewer than 10% of the rows{0} have both variables of: {1}.", place, Text.List rare)
        ]
    | Error last ->
        let involved =
            Cholesky.dependentRows 1e-7 (Layout.covariance rows.Layout last) |> List.map (Array.get names)

        let cause =
            if involved.IsEmpty then
                "too few rows have the same variables"
            else
                Text.Format("{0} are collinear in the rows that have them all, or too few rows do", Text.List involved)

        let rarest =
            coverage
            |> List.truncate 1
            |> List.map (fun (pair, count) -> Text.Format(" The rarest pair is {0}, in {1} rows.", pair, count))

        Refuse.With(
            ErrorKind.Data,
            "The means and covariances cannot be estimated from the incomplete rows{0}: {1}.{2}",
            place,
            cause,
            String.concat "" rarest
        )
