namespace SemFunctional.Core

open System.Collections.Generic

/// What freeing one fixed or absent parameter would do.
[<Sealed>]
type ModificationIndex internal (row: TableRow, index: float, change: float) =
    /// The name on the left of the operator.
    member _.Lhs: string = row.Lhs
    /// The kind of parameter.
    member _.Operator: Operator = row.Operator
    /// The name on the right; empty for an intercept.
    member _.Rhs: string = row.Rhs
    /// The group, from 1.
    member _.Group: int = row.Group + 1
    /// The expected fall in T: the score statistic, with no correction for non-normal data.
    member _.Index: float = index
    /// The expected change in the parameter.
    member _.Change: float = change

    /// The parameter and its index.
    override this.ToString() : string =
        Text.Format("{0}: {1:G4}", Operator.spell this.Lhs this.Operator this.Rhs this.Group, this.Index)

/// Score statistics for the parameters that a model lacks.
[<RequireQualifiedAccess>]
module ModificationIndices =
    /// Loadings of any indicator, regressions among the variables of the structural part, and covariances.
    let private conceivable (table: ParameterTable) : (string * Operator * string)[] =
        let named (operator: Operator) (sides: TableRow -> string list) =
            HashSet(table.Rows |> Seq.filter (fun row -> row.Operator = operator) |> Seq.collect sides)

        let indicators = named Operator.Loading (fun row -> [ row.Rhs ])
        let inRegressions = named Operator.Regression (fun row -> [ row.Lhs; row.Rhs ])
        let structural = Array.append table.Latent table.Observed |> Array.filter inRegressions.Contains

        [|
            for factor in table.Latent do
                for name in table.Observed do
                    if indicators.Contains name then
                        factor, Operator.Loading, name

            for names in [ Array.except table.Covariates table.Observed; table.Latent ] do
                for i in 0 .. names.Length - 1 do
                    for j in i + 1 .. names.Length - 1 do
                        names[i], Operator.Covariance, names[j]

            for outcome in structural do
                for predictor in structural do
                    if outcome <> predictor && not (ParameterTable.isConditionedOn table outcome) then
                        outcome, Operator.Regression, predictor
        |]

    /// The rows that the table lacks, in every group.
    let private absent (table: ParameterTable) : TableRow[] =
        let present = HashSet<string * Operator * string>(HashIdentity.Structural)

        for row in table.Rows do
            present.Add((row.Lhs, row.Operator, row.Rhs)) |> ignore

            match row.Operator with
            | Operator.Covariance -> present.Add((row.Rhs, Operator.Covariance, row.Lhs)) |> ignore
            | Operator.Loading -> present.Add((row.Rhs, Operator.Regression, row.Lhs)) |> ignore
            | Operator.Regression -> present.Add((row.Rhs, Operator.Loading, row.Lhs)) |> ignore
            | _ -> ()

        let lacking = conceivable table |> Array.filter (present.Contains >> not)

        [|
            for group in 0 .. table.Groups - 1 do
                for left, operator, right in lacking do
                    {
                        Lhs = left
                        Operator = operator
                        Rhs = right
                        Group = group
                        Status = Status.Fixed 0.0
                        Label = None
                        Start = None
                        IsMarker = false
                    }
        |]

    /// The model with these rows, in which each of `freed` is a parameter of its own, in that order.
    let private release (model: PathModel) (rows: TableRow[]) (freed: int[]) : PathModel =
        let released =
            rows
            |> Array.map (fun row ->
                if row.Operator = Operator.Named then { row with Status = Status.Fixed 0.0 } else row)

        freed
        |> Array.iteri (fun index row -> released[row] <- { released[row] with Status = Status.Free index })

        let table =
            { model.Table with
                Rows = released
                FreeCount = freed.Length
                Constraints = [||]
                Compilation = None
            }

        { PathModel.create table with Order = model.Order }

    /// The expected Hessian of F.
    let internal information (objective: Objective) : Matrix =
        if CasewiseInformation.applies objective then
            let expected = CasewiseInformation.expected objective
            Matrix.scale 2.0 expected
            expected
        else
            ArrowMatrix.dense (Objective.information objective)

    /// For each coordinate past those of the model: its gradient g, and its information v = I₂₂ − I₂₁I₁₁⁻¹I₁₂
    /// given the model's parameters. `tangent` has the model's directions in the leading coordinates.
    /// v is NaN where the parameter would not be identified.
    let private scores (objective: Objective) (tangent: Matrix) : (float * float)[] =
        let size, own = objective.Structure.Dimension, tangent.Columns
        let gradient = Array.zeroCreate size
        objective.Gradient gradient

        let information = information objective
        let cross = Products.product tangent (Matrix.init own size (fun i j -> information[i, j]))
        let leading = Products.product (Matrix.columns [| 0 .. own - 1 |] cross) (Matrix.transpose tangent)
        Cholesky.solveLower (Cholesky.tryFactor leading |> Option.defaultWith Objective.singular) cross
        let explained = Array.zeroCreate size
        Matrix.addColumnSquares explained cross

        [|
            for j in own .. size - 1 do
                let left = information[j, j] - explained[j]
                gradient[j], (if left > 1e-9 * information[j, j] then left else nan)
        |]

    let private compute (solution: Solution) (model: PathModel) : ModificationIndex[] =
        let table, original = model.Table, Solution.objective solution
        let moments = original.Groups |> Array.map _.Moments

        let rowsWhere (wanted: Status -> bool) =
            [| 0 .. table.Rows.Length - 1 |]
            |> Array.filter (fun row -> table.Rows[row].Operator <> Operator.Named && wanted table.Rows[row].Status)

        let own = rowsWhere (fun status -> status.IsFree || status.IsFormula)
        let tangent = Matrix.columns own (original.Structure.ValueJacobian())

        let test (held: int[]) (added: TableRow[]) =
            let rows = Array.append table.Rows added
            let candidates = Array.append held [| table.Rows.Length .. rows.Length - 1 |]
            let larger = release model rows (Array.append own candidates)

            let objective =
                Problem.objectiveOn
                    moments
                    { solution.Problem with
                        Structure = fun () -> solution.Blueprint.Evaluator larger
                    }

            let values = Array.append solution.Values (Array.zeroCreate added.Length)
            Problem.prepare objective |> ignore
            objective.Value(objective.Structure.ThetaOf values) |> ignore

            [|
                for row, (gradient, information) in Array.zip candidates (scores objective tangent) do
                    if information > 0.0 then
                        // lavaan weighs the information by n, where least squares weighs the gradient by n − 1.
                        let step = -gradient / information
                        let share = min 1.0 (Reportable.scoreCount solution / float solution.Count)

                        ModificationIndex(
                            rows[row],
                            -0.5 * Reportable.scoreCount solution * gradient * step,
                            share * step
                        )
            |]

        // Candidates go a batch at a time, since the information among them all is never needed.
        absent table
        |> Array.chunkBySize (max 256 own.Length)
        |> Array.collect (test [||])
        |> Array.append (
            test
                (rowsWhere _.IsFixed
                 |> Array.filter (fun row -> not (ParameterTable.isConditionedMoment table table.Rows[row])))
                [||]
        )

    /// One for each fixed or absent parameter that could be freed on its own, largest first.
    let ofFit (fit: Fit) : Result<ModificationIndex list, SemError> =
        Refusal.catch (fun () ->
            let what = "modification indices"
            let solution = Reportable.converged what fit
            let model = Reportable.pathModel what solution

            if solution.DegreesOfFreedom = 0 then
                []
            else
                compute solution model |> List.ofArray |> List.sortByDescending _.Index)
