/// The origins and scales of ordinal items where groups share thresholds, after Wu and Estabrook (2016). An item has
/// intercept 0 and residual variance 1 in the first group. In the others each is freed as soon as equalities determine it,
/// so that an equality which only identifies the model costs no degree of freedom.
module internal SemFunctional.Core.ItemScales

/// What one later group shares with the first of one item.
[<NoComparison>]
type private Shared =
    {
        Item: string
        Thresholds: int
        /// The factors on which its loading is the same.
        Factors: string list
        HasOwnIntercept: bool
    }

/// The sets of factors that items with equal loadings on several of them link.
let private linked (items: Shared list) : Set<string> list =
    let join (sets: Set<string> list) (item: Shared) =
        let touched, others = sets |> List.partition (fun set -> List.exists set.Contains item.Factors)
        Set.unionMany (Set.ofList item.Factors :: touched) :: others

    items |> List.filter (fun item -> not item.Factors.IsEmpty) |> List.fold join []

/// The places, within a group's rows, of the intercepts and residual variances to free in this group.
let private determined (options: TableOptions) (table: ParameterTable) (group: int) : int[] =
    let size = ParameterTable.groupSize table
    let first = Array.take size table.Rows

    let same (operator: Operator) =
        first
        |> Array.indexed
        |> Array.filter (fun (place, row) ->
            row.Operator = operator
            && row.Status = table.Rows[group * size + place].Status
            && (operator <> Operator.Loading || row.Status <> Status.Fixed 0.0))
        |> Array.map snd

    let thresholds, loadings, covariances =
        same Operator.Threshold, same Operator.Loading, same Operator.Covariance

    let isHeld (kind: GroupEqual) (item: string) (operator: Operator) (right: string) =
        options.GroupEqual.HasFlag kind
        && not (List.exists (TableRules.names item operator right) options.Rules.GroupPartial)

    let share (item: string) =
        let count = thresholds |> Array.filter (fun row -> row.Lhs = item) |> Array.length

        {
            Item = item
            Thresholds = count
            Factors =
                [
                    for row in loadings do
                        if row.Rhs = item then
                            row.Lhs
                ]
            HasOwnIntercept = count > 0 && not (isHeld GroupEqual.Intercepts item Operator.Intercept "")
        }

    let items =
        table.Observed |> List.ofArray |> List.filter options.Categories.ContainsKey |> List.map share

    // Two equal thresholds set an item's scale. With fewer it takes its factors' scale, through its equal loadings.
    let firm, loose = items |> List.partition (fun item -> item.Thresholds >= 2)

    let isLocated (item: Shared) =
        item.Thresholds = 1 && not item.HasOwnIntercept

    // Where nothing else sets that scale, the first such item does, and keeps its variance.
    let anchor (factors: Set<string>) =
        let members = loose |> List.filter (fun item -> List.exists factors.Contains item.Factors)

        let isLoose (name: string) =
            loose
            |> List.exists (fun item ->
                item.Item = name && not (isHeld GroupEqual.Residuals name Operator.Covariance name))

        let isSet =
            loadings |> Array.exists (fun row -> factors.Contains row.Lhs && not (isLoose row.Rhs))
            || covariances |> Array.exists (fun row -> row.Lhs = row.Rhs && factors.Contains row.Lhs)
            || (List.filter isLocated members).Length > factors.Count

        if isSet then None else Some members.Head.Item

    let anchors = List.choose anchor (linked loose)

    let scaled =
        firm
        @ List.filter
            (fun item -> (isLocated item || not item.Factors.IsEmpty) && not (List.contains item.Item anchors))
            loose

    let isFreed (row: TableRow) =
        match row.Operator with
        | Operator.Intercept -> items |> List.exists (fun item -> item.Item = row.Lhs && item.HasOwnIntercept)
        | Operator.Covariance ->
            row.Lhs = row.Rhs
            && scaled |> List.exists (fun item -> item.Item = row.Lhs)
            && not (isHeld GroupEqual.Residuals row.Lhs Operator.Covariance row.Lhs)
        | _ -> false

    [| table.StatedCount .. size - 1 |] |> Array.filter (fun place -> isFreed first[place])

/// The table with those rows free. What the model states of them stays as it is.
let release (options: TableOptions) (table: ParameterTable) : ParameterTable =
    let rows, size = Array.copy table.Rows, ParameterTable.groupSize table

    let freed =
        [| 1 .. table.Groups - 1 |]
        |> Array.collect (fun group -> determined options table group |> Array.map ((+) (group * size)))

    freed
    |> Array.iteri (fun index row -> rows[row] <- { rows[row] with Status = Status.Free(table.FreeCount + index) })

    { table with Rows = rows; FreeCount = table.FreeCount + freed.Length }
