namespace SemFunctional.Core

/// The moments of one group, before any item is cut or any value deleted.
[<NoEquality; NoComparison>]
type internal PopulationGroup =
    {
        Label: string
        Means: float[]
        Covariance: Matrix
        /// For each variable, ascending. A continuous variable has none.
        Thresholds: float[][]
    }

/// Reads a model whose parameters all have values as the moments that it implies.
module internal PopulationModel =
    let private isOrdinal (relation: Relation) : bool =
        relation.Operator = Operator.Threshold || relation.Operator = Operator.Scale

    let private unvalued (relation: Relation) : 'T =
        Refuse.At(
            ErrorKind.Model,
            Option.orElse relation.LhsPosition relation.RhsPosition,
            "The population gives no value for {0}. Write one before it, as in 0.7*x or start(0.7)*x.",
            Operator.describe relation.Lhs relation.Operator relation.Rhs
        )

    let private valueIn (group: int) (relation: Relation) : float =
        match Modifiers.inGroup group relation.Modifiers with
        | { Setting = Setting.Fixed value }
        | { Start = Some value } -> value
        | _ -> unvalued relation

    let private about (item: string) (operator: Operator) (relations: Relation[]) : Relation[] =
        relations |> Array.filter (fun relation -> relation.Lhs = item && relation.Operator = operator)

    let private thresholds (relations: Relation[]) (group: int) (item: string) : float[] =
        let stated = about item Operator.Threshold relations

        let cuts =
            Array.init stated.Length (fun index ->
                stated
                |> Array.tryFind (fun relation -> relation.Rhs = StatedParameters.thresholdName (index + 1))
                |> Option.fold (fun _ -> valueIn group) nan)

        if
            Array.exists System.Double.IsNaN cuts
            || cuts |> Array.pairwise |> Array.exists (fun (a, b) -> a >= b)
        then
            Refuse.At(
                ErrorKind.Model,
                stated[0].LhsPosition,
                "The thresholds of '{0}' must be named t1, t2, … without a gap, each once, and their values must increase.",
                item
            )

        cuts

    /// The model of the variables behind the items. An item that only has thresholds stays in it, with mean 0.
    let private underlying (specification: Specification) : Specification =
        let ordinal, others = Array.partition isOrdinal specification.Relations

        let intercepts =
            ordinal
            |> Array.distinctBy _.Lhs
            |> Array.filter (fun item ->
                others |> Array.forall (fun other -> other.Lhs <> item.Lhs && other.Rhs <> item.Lhs))
            |> Array.map (fun item ->
                { item with
                    Operator = Operator.Intercept
                    Rhs = ""
                    Modifiers = [| { Modifiers.unspecified with Setting = Setting.Fixed 0.0 } |]
                })

        { specification with Relations = Array.append others intercepts }

    /// For each coordinate of θ, the value that the model gives it. None where the model never mentions it.
    let private statedValues (relations: Relation[]) (model: PathModel) : float option[] =
        let stated =
            dict
                [
                    for relation in relations do
                        (relation.Lhs, relation.Operator, relation.Rhs), relation

                        if relation.Operator = Operator.Covariance then
                            (relation.Rhs, relation.Operator, relation.Lhs), relation
                ]

        let starts =
            model.Table.Rows
            |> Array.choose (fun row -> row.Start |> Option.map (fun start -> row.Status, start))
            |> dict

        model.Map.Coordinates
        |> Array.map (fun index ->
            let row = model.Table.Rows[index]

            match starts.TryGetValue row.Status, stated.TryGetValue((row.Lhs, row.Operator, row.Rhs)) with
            | (true, start), _ -> Some start
            | _, (true, relation) -> unvalued relation
            | _ -> None)

    /// Moves to θ, after giving each listed residual variance the value that makes its item's variance the target.
    let private evaluate (structure: PathStructure) (theta: float[]) (residuals: (int * int * int * float)[]) : unit =
        // One pass settles one more link of a chain of items. A loop converges geometrically.
        let rec settle (passes: int) =
            if not (structure.Evaluate theta) then
                Refuse.With(
                    ErrorKind.Model,
                    "The population's paths form a loop that implies no moments: I − A is singular."
                )

            let mutable change = 0.0

            for coordinate, group, item, target in residuals do
                let gap = target - structure.State(group).Covariance[item, item]
                theta[coordinate] <- theta[coordinate] + gap
                change <- max change (abs gap / target)

            if not (change < 1e-13) then
                if passes = 0 then
                    Refuse.With(
                        ErrorKind.Model,
                        "No residual variances give the ordinal items unit variance. State them."
                    )

                settle (passes - 1)

        settle (200 + residuals.Length)

    let private requireConsistent (table: ParameterTable) (structure: PathStructure) : unit =
        for row, value in Array.zip table.Rows structure.Values do
            if
                row.Status.IsFree
                && row.Start |> Option.exists (fun start -> abs (start - value) > 1e-8 * abs start)
            then
                Refuse.With(
                    ErrorKind.Model,
                    "The population gives {0} the value {1}, but a shared label or a constraint makes it {2}.",
                    TableRow.describe table.Groups row,
                    row.Start.Value,
                    value
                )

        for equation in table.Constraints do
            if not (abs (Expression.evaluate structure.Values equation.Body) < 1e-8) then
                Refuse.At(ErrorKind.Model, equation.Position, "The population's values break '{0}'.", equation.Name)

        match structure.Faults() with
        | [] -> ()
        | faults -> Refuse.With(ErrorKind.Model, "No population has these values: {0}.", String.concat "; " faults)

    /// The variables, each group's moments, and warnings. Unstated variances are 1, and other unstated parameters 0.
    /// An ordinal item without a stated residual variance has variance 1, or 1/scale², as in the delta parametrization.
    let moments (groups: int) (specification: Specification) : string[] * PopulationGroup[] * string list =
        if specification.Call.IsSome || specification.GroupBlocks.Length > 0 then
            Refuse.With(
                ErrorKind.Model,
                "A population takes no lavaan call and no 'group:' blocks. Let c() vary it by group."
            )

        let relations = specification.Relations
        let options = { FitOptions.defaults with Means = true }
        let withMeans = { options with Means = options.Means || groups > 1 }
        let table = Fit.tableOf withMeans groups Map.empty (underlying specification)
        let model = PathModel.create table
        let structure, stated = PathStructure model, statedValues relations model
        let coordinates = model.Map.Coordinates |> Array.map (Array.get table.Rows)

        for relation in Array.filter isOrdinal relations do
            if
                not (Array.contains relation.Lhs table.Observed)
                || Array.isEmpty (about relation.Lhs Operator.Threshold relations)
            then
                Refuse.At(
                    ErrorKind.Model,
                    relation.LhsPosition,
                    "'{0}' is no observed variable with thresholds.",
                    relation.Lhs
                )

            if relation.Modifiers.Length <> 1 && relation.Modifiers.Length <> groups then
                Refuse.At(
                    ErrorKind.Model,
                    relation.LhsPosition,
                    "c(…) needs one value for each of the {0} groups.",
                    groups
                )

        let isVariance (row: TableRow) =
            row.Operator = Operator.Covariance && row.Lhs = row.Rhs

        let theta =
            Array.map2 (fun value row -> defaultArg value (if isVariance row then 1.0 else 0.0)) stated coordinates

        let ofItems, ofOthers =
            Array.indexed coordinates
            |> Array.filter (fun (index, row) -> stated[index].IsNone && isVariance row)
            |> Array.partition (fun (_, row) -> (about row.Lhs Operator.Threshold relations).Length > 0)

        ofItems
        |> Array.map (fun (index, row) ->
            let scale = about row.Lhs Operator.Scale relations |> Array.fold (fun _ -> valueIn row.Group) 1.0
            index, row.Group, System.Array.IndexOf(table.Observed, row.Lhs), 1.0 / (scale * scale))
        |> evaluate structure theta

        requireConsistent table structure

        let group (index: int) =
            {
                Label = if groups = 1 then "" else Text.Format("{0}", index + 1)
                Means = Layout.means model.Layout (structure.Implied index)
                Covariance = Layout.covariance model.Layout (structure.Implied index)
                Thresholds = Array.map (thresholds relations index) table.Observed
            }

        let assumed = ofOthers |> Array.map (fun (_, row) -> row.Lhs) |> Array.distinct

        table.Observed,
        Array.init groups group,
        [
            if assumed.Length > 0 then
                Text.Format(
                    "The population states no variance or residual variance for {0}, so each is 1.",
                    Text.List assumed
                )
        ]

    /// A fitted table as a model with every parameter fixed at its estimate.
    let ofEstimates (table: ParameterTable) (values: float[]) : Specification =
        // Conditional on covariates, a scale factor does not give an item's whole variance, so the residual one is stated.
        let isStated (row: TableRow) =
            not row.Status.IsDerived
            || (table.Rules.ConditionalCovariates && row.Operator = Operator.Covariance)

        let relations =
            Array.zip table.Rows values
            |> Array.filter (fun (row, _) -> isStated row && row.Operator <> Operator.Named)
            |> Array.groupBy (fun (row, _) -> row.Lhs, row.Operator, row.Rhs)
            |> Array.map (fun ((left, operator, right), byGroup) ->
                {
                    Lhs = left
                    Operator = operator
                    Rhs = right
                    Modifiers =
                        [| for _, value in byGroup -> { Modifiers.unspecified with Setting = Setting.Fixed value } |]
                    LhsPosition = None
                    RhsPosition = None
                })

        Specification.ofRelations relations
