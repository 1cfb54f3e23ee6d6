namespace SemFunctional.Core

/// The rows of one group's table that belong to ordinal items, by the sample's variables.
[<NoEquality; NoComparison>]
type internal ItemRows =
    {
        /// Empty for a continuous variable.
        Thresholds: int[][]
        /// −1 for a continuous variable.
        Scales: int[]
        Variances: int[]
    }

module internal ItemRows =
    let ofGroup (model: PathModel) (group: int) : ItemRows =
        let rows = model.Table.Rows

        let places =
            [|
                for place, row in Array.indexed rows do
                    if row.Group = group then
                        (row.Operator, row.Lhs, row.Rhs), place
            |]
            |> Map.ofArray

        let names = Array.map (Array.get model.Variables) model.Order

        let thresholds (name: string) =
            Array.unfold
                (fun cut ->
                    places.TryFind(Operator.Threshold, name, StatedParameters.thresholdName cut)
                    |> Option.map (fun place -> place, cut + 1))
                1

        let own (operator: Operator) (name: string) =
            if places.ContainsKey(Operator.Scale, name, name) then
                places[operator, name, name]
            else
                -1

        {
            Thresholds = Array.map thresholds names
            Scales = Array.map (own Operator.Scale) names
            Variances = Array.map (own Operator.Covariance) names
        }

/// σ(θ) of a path model with ordinal items. An item with scale factor δ has variance 1/δ². That fixes its residual
/// variance ψ in the delta parametrization, and δ itself in the theta one. The moments are δ(τ − μ) and δᵢδⱼΣᵢⱼ, with
/// δ = 1 for a continuous variable. Conditional on covariates, μ and Σ are those of `Partialling`.
[<Sealed>]
type internal OrdinalStructure(model: PathModel) =
    inherit MomentStructure()

    let path, order, size = PathStructure model, model.Order, model.Order.Length
    let rows, values = path.Rows, path.Values
    let groups = Array.init model.Table.Groups (ItemRows.ofGroup model)

    /// The share of an item's variance below which its residual counts as gone.
    [<Literal>]
    let Vanishing = 1e-4

    let isTheta = model.Table.Rules.IsTheta

    let layout =
        OrdinalLayout(
            groups[0].Thresholds |> Array.map (fun cuts -> if cuts.Length = 0 then 0 else cuts.Length + 1),
            order |> Array.map (fun v -> ParameterTable.isConditionedOn model.Table model.Variables[v])
        )

    let partialled = Array.init groups.Length (fun group -> Partialling(layout, path.Implied group))

    let items = [| 0 .. size - 1 |] |> Array.filter (fun i -> layout.Categories[i] > 0)
    let implied = groups |> Array.map (fun _ -> Array.zeroCreate<float> layout.Moments.Length)
    let widest = Array.max (Array.init groups.Length (fun group -> (path.Sharing.Uses group).Length))
    let plain, scaleSlopes = lazy (Matrix(widest, model.Layout.Count)), lazy (Matrix(widest, size))

    /// Whether some item has an effect on other variables, which then depend on a ψ that is derived.
    let hasMediators =
        let isItem = Set.ofArray (Array.map (Array.get order) items)

        not isTheta
        && model.Cells
           |> Array.exists (Option.exists (fun cell -> cell.Kind = CellKind.Path && isItem.Contains cell.Source))

    let covarianceAt (i: int) (j: int) = size + Vech.index i j

    /// For each moment, the mean or covariance of the path model that it is made from.
    let sources =
        layout.Moments
        |> Array.map (function
            | OrdinalMoment.Threshold(i, _)
            | OrdinalMoment.Mean i -> i
            | OrdinalMoment.Slope(i, j)
            | OrdinalMoment.Covariance(i, j) -> covarianceAt i j)

    let scale (group: int) (i: int) =
        if groups[group].Scales[i] < 0 then 1.0 else values[groups[group].Scales[i]]

    /// ∂Σᵢⱼ/∂ψ of item k
    let response (group: int) (k: int) (i: int) (j: int) =
        let effects = path.State(group).Effects
        effects[order[items[k]], order[i]] * effects[order[items[k]], order[j]]

    /// For each row of changes in the items' variances, the changes in ψ that bring them about.
    let residualChanges (group: int) (changes: Matrix) : Matrix option =
        if hasMediators then
            let space = RowSpace(items.Length, items.Length)
            let responses = Matrix.init items.Length items.Length (fun k i -> response group k items[i] items[i])
            if space.Factor responses then Some(space.Regress changes) else None
        else
            Some changes

    /// Sets each ψ, on which Σ depends linearly, and evaluates the group again.
    let deriveVariances (group: int) : bool =
        let moments = partialled[group].Moments

        Matrix.init 1 items.Length (fun _ k ->
            1.0 / (scale group items[k] * scale group items[k]) - moments[covarianceAt items[k] items[k]])
        |> residualChanges group
        |> Option.exists (fun variances ->
            items |> Array.iteri (fun k item -> values[groups[group].Variances[item]] <- variances[0, k])
            path.EvaluateGroup group && partialled[group].Update())

    /// Sets each δ. False where an item's variance is not positive.
    let deriveScales (group: int) : bool =
        for item in items do
            values[groups[group].Scales[item]] <- 1.0 / sqrt partialled[group].Moments[covarianceAt item item]

        items |> Array.forall (scale group >> System.Double.IsFinite)

    /// The row that the parametrization derives for an item.
    let derivedRow (group: int) (item: int) =
        if isTheta then groups[group].Scales[item] else groups[group].Variances[item]

    /// Adds factor · ∂(a row's value)/∂θ to one column.
    let addSlopes (target: Matrix) (column: int) (factor: float) (row: int) =
        for term in rows.Starts[row] .. rows.Starts[row + 1] - 1 do
            target[rows.TermPlaces[term], column] <- target[rows.TermPlaces[term], column] + factor * rows.Slopes[term]

    /// Fills `plain` with the derivatives of μ and Σ, at fixed ψ where that is derived, and `scaleSlopes` with those of
    /// log δ. Returns those of the items' derived rows.
    let differentiate (group: int) : Matrix =
        let plain, logScales = plain.Value, scaleSlopes.Value
        plain.Rows <- (path.Sharing.Uses group).Length
        path.Jacobian(group, plain)
        partialled[group].Differentiate plain
        logScales.Clear()

        let inline byItem (entry: int -> int -> float -> float) =
            let result = Matrix(plain.Rows, items.Length)

            for k in 0 .. items.Length - 1 do
                let delta = scale group items[k]

                for j in 0 .. plain.Rows - 1 do
                    result[j, k] <- entry j items[k] delta

            result

        if isTheta then
            for item in items do
                for j in 0 .. plain.Rows - 1 do
                    logScales[j, item] <- -0.5 * scale group item * scale group item * plain[j, covarianceAt item item]

            byItem (fun j item delta -> delta * logScales[j, item])
        else
            for item in items do
                addSlopes logScales item (1.0 / scale group item) groups[group].Scales[item]

            byItem (fun j item delta -> -2.0 * logScales[j, item] / (delta * delta) - plain[j, covarianceAt item item])
            |> residualChanges group
            |> Option.get

    /// The path model of the variables behind the items, with the derived variances in place.
    member _.Latent: PathStructure = path

    override _.Coordinates = path.Coordinates
    override _.Sharing = path.Sharing
    override _.Locations = path.Locations
    override _.Values = values
    override _.Implied group = implied[group]

    override _.EvaluateIn(group, theta) =
        Jit.optimize ()

        let regular =
            path.EvaluateIn(group, theta)
            && partialled[group].Update()
            && (if isTheta then deriveScales group else deriveVariances group)

        let moments = partialled[group].Moments

        for k in 0 .. layout.Moments.Length - 1 do
            implied[group][k] <-
                match layout.Moments[k] with
                | OrdinalMoment.Threshold(i, cut) ->
                    scale group i * (values[groups[group].Thresholds[i][cut - 1]] - moments[i])
                | OrdinalMoment.Mean i -> moments[i]
                | OrdinalMoment.Slope(i, j)
                | OrdinalMoment.Covariance(i, j) -> scale group i * scale group j * moments[covarianceAt i j]

        regular

    override this.Evaluate theta =
        let mutable regular = true

        for group in 0 .. groups.Length - 1 do
            regular <- this.EvaluateIn(group, theta) && regular

        regular

    override _.Jacobian(group, target) =
        Jit.optimize ()
        let variances, plain, logScales = differentiate group, plain.Value, scaleSlopes.Value

        if hasMediators then
            let responses = Matrix(items.Length, plain.Columns)

            for k in 0 .. items.Length - 1 do
                Vech.pack (responses.Row(k).Slice size) 1.0 1.0 (Matrix.init size size (response group k))

            Products.addProduct plain 1.0 variances responses

        // Moment k has the slope factors[k]·(that of sources[k]) + σₖ·(∂log δ of its variables).
        let moments, factors = implied[group], Array.zeroCreate<float> sources.Length

        for k in 0 .. factors.Length - 1 do
            factors[k] <-
                match layout.Moments[k] with
                | OrdinalMoment.Threshold(i, _) -> -(scale group i)
                | OrdinalMoment.Mean _ -> 1.0
                | OrdinalMoment.Slope(i, j)
                | OrdinalMoment.Covariance(i, j) -> scale group i * scale group j

        for t in 0 .. target.Rows - 1 do
            let line = target.Row t
            let source = plain.Row t
            let logs = logScales.Row t

            if Matrix.isZero plain t plain.Columns then
                line.Clear()
            else
                for k in 0 .. line.Length - 1 do
                    line[k] <- factors[k] * source[sources[k]]

            if not (Matrix.isZero logScales t size) then
                for k in 0 .. line.Length - 1 do
                    match layout.Moments[k] with
                    | OrdinalMoment.Threshold(i, _) -> line[k] <- line[k] + moments[k] * logs[i]
                    | OrdinalMoment.Mean _ -> ()
                    | OrdinalMoment.Slope(i, j)
                    | OrdinalMoment.Covariance(i, j) -> line[k] <- line[k] + moments[k] * (logs[i] + logs[j])

        for k in 0 .. factors.Length - 1 do
            match layout.Moments[k] with
            | OrdinalMoment.Threshold(i, cut) ->
                addSlopes target k (scale group i) (groups[group].Thresholds[i][cut - 1])
            | _ -> ()

    override _.ValueJacobian() =
        let jacobian = rows.Jacobian()

        for group in 0 .. groups.Length - 1 do
            let derived = differentiate group

            for t, coordinate in Array.indexed (path.Sharing.Uses group) do
                for k in 0 .. items.Length - 1 do
                    jacobian[coordinate, derivedRow group items[k]] <- derived[t, k]

        jacobian

    override _.Faults() =
        let describe (row: int) =
            TableRow.describe model.Table.Groups model.Table.Rows[row]

        [
            yield! path.Faults()

            for group in groups do
                for item in items do
                    let cuts = group.Thresholds[item]

                    if values[group.Scales[item]] < 0.0 then
                        Text.Format("the scale factor {0} is negative", describe group.Scales[item])

                    let residual = values[group.Variances[item]]

                    // No finite θ gives an item a residual share of zero or less while ψ stays positive.
                    if isTheta && residual > 0.0 && residual * pown values[group.Scales[item]] 2 < Vanishing then
                        Text.Format(
                            "the variance {0} vanishes beside the item's whole variance, so its loadings and thresholds grow without bound (the delta parametrization would show it as negative)",
                            describe group.Variances[item]
                        )

                    for cut in 1 .. cuts.Length - 1 do
                        if values[cuts[cut]] < values[cuts[cut - 1]] then
                            Text.Format("the threshold {0} is below the one before it", describe cuts[cut])
        ]
