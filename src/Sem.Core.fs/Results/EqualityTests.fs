namespace SemFunctional.Core

/// A Wald or score test of equalities among the parameters of one fit.
[<Sealed>]
type EqualityTest internal (description: string, basis: string, statistic: float, df: int, row: int option) =
    /// The equalities, as a model would state them.
    member _.Description: string = description
    /// The standard errors or the information that the statistic rests on.
    member _.Basis: string = basis
    /// The statistic.
    member _.Statistic: float = statistic
    /// Its degrees of freedom.
    member _.DegreesOfFreedom: int = df
    /// The upper tail of the chi-square.
    member _.PValue: float = Tails.chiSquare (float df) statistic
    /// For two parameters held equal, the place of the second in `Fit.Parameters`.
    member internal _.Row: int option = row

    /// The equalities, the statistic and the p-value.
    override this.ToString() : string =
        Text.Format(
            "{0}: {1:F3}, df = {2}, p = {3:G4}",
            this.Description,
            this.Statistic,
            this.DegreesOfFreedom,
            this.PValue
        )

/// Tests of equalities that need no second fit.
[<RequireQualifiedAccess>]
module EqualityTests =
    /// The Wald test N·a′(ACA′)⁻¹a of equalities among labels, such as `a == b; c == 0`, with the C of `ReportedErrors`.
    let wald (equalities: string) (fit: Fit) : Result<EqualityTest, SemError> =
        Refusal.catch (fun () ->
            let solution = Reportable.converged "Wald tests" fit
            let table = (Reportable.pathModel "Wald tests" solution).Table

            let stated =
                { Specification.ofRelations [||] with
                    Constraints = Parser.equalities equalities
                    Definitions = table.StatedDefinitions
                }

            if stated.Constraints.Length = 0 then
                Refuse.With(ErrorKind.Syntax, "A Wald test needs an equality among labels, such as 'a == b'.")

            let equations, _, _ = Equations.resolve stated table.Rows
            let slopes = Constraints.jacobian equations solution.Values (StandardErrors.slopes solution)
            let covariance, basis = ReportedErrors.covariance solution
            let spread = List.reduce Products.product [ slopes; covariance; Matrix.transpose slopes ]

            match Cholesky.factorUntil 1e-10 spread with
            | -1 ->
                let form = Cholesky.inverseForm spread (Constraints.residuals equations solution.Values)
                let description = equations |> Array.map _.Name |> String.concat "; "
                EqualityTest(description, basis, Reportable.effectiveCount solution * form, equations.Length, None)
            | failed ->
                Refuse.At(
                    ErrorKind.Model,
                    equations[failed].Position,
                    "'{0}' cannot be tested: it follows from the model, or from the equalities before it.",
                    equations[failed].Name
                ))

    /// Each tie of a free row to the first of its kind, with that row, and then each constraint.
    let private equalitiesOf (table: ParameterTable) : (RowExpression * int option)[] =
        let tie (first: int) (other: int) : RowExpression =
            let describe (row: int) =
                TableRow.describe table.Groups table.Rows[row]

            let text = Text.Format("{0} == {1}", describe first, describe other)

            {
                Name = text
                Text = text
                Body = Expression.Binary(BinaryFunction.Subtract, Expression.Variable first, Expression.Variable other)
                Position = None
            }

        let free = [| 0 .. table.Rows.Length - 1 |] |> Array.filter (fun row -> table.Rows[row].Status.IsFree)

        [|
            for _, rows in free |> Array.groupBy (fun row -> table.Rows[row].Status) do
                for other in Array.tail rows do
                    tie rows[0] other, Some other

            for equation in table.Constraints do
                equation, None
        |]

    /// An objective at the estimates, in which every free row is a parameter of its own.
    let private untied (solution: Solution) (model: PathModel) : Objective =
        let rows, count =
            model.Table.Rows
            |> Array.mapFold
                (fun next row ->
                    if row.Status.IsFree then { row with Status = Status.Free next }, next + 1 else row, next)
                0

        let larger =
            { PathModel.create { model.Table with Rows = rows; FreeCount = count; Constraints = [||] } with
                Order = model.Order
            }

        let problem =
            { solution.Problem with
                Structure = fun () -> solution.Blueprint.Evaluator larger
            }

        Problem.objectiveAt (problem.Structure().ThetaOf solution.Values) problem

    /// The rows of a matrix that those before them do not span.
    let rec private independent (rows: Matrix) (kept: int[]) : int[] =
        match Cholesky.factorUntil 1e-10 (Products.gram (Matrix.rows kept rows)) with
        | -1 -> kept
        | failed -> independent rows (Array.removeAt failed kept)

    /// The multipliers λ of ∇F = R′λ, and C = (RJ⁻¹R′)⁻¹, which is proportional to their covariance matrix.
    /// J + R′R stands in for J, since the model need not be identified without its equalities.
    let private multipliers (objective: Objective) (slopes: Matrix) : float[] * Matrix =
        let gradient, information = Array.zeroCreate slopes.Columns, ModificationIndices.information objective
        objective.Gradient gradient
        let scaled, diagonal = Matrix.copy slopes, Matrix.diagonal information

        let length (i: int) =
            Array.fold2
                (fun sum (slope: float) (entry: float) -> sum + slope * slope / max entry 1e-100)
                0.0
                (Matrix.row i slopes)
                diagonal

        Matrix.scaleRows (Array.init slopes.Rows length |> Array.map (fun square -> square ** -0.5)) scaled
        Products.addTransposedProduct information 1.0 scaled scaled

        let invert (matrix: Matrix) =
            Cholesky.inverse (Cholesky.tryFactor matrix |> Option.defaultWith Objective.singular)

        let image = Products.product scaled (invert information)
        let spread = invert (Products.product image (Matrix.transpose scaled))
        let values = Products.applied spread (Products.applied image gradient)
        Matrix.add spread -1.0 (Matrix.identity spread.Rows)
        values, spread

    /// The score test of releasing all of a model's equalities, then that of each alone, largest first. Equalities that
    /// only identify the model add no degree of freedom. None where there is nothing to release.
    let release (fit: Fit) : Result<(EqualityTest * EqualityTest list) option, SemError> =
        Refusal.catch (fun () ->
            let solution = Reportable.converged "score tests" fit
            let model = Reportable.pathModel "score tests" solution

            if solution.Minimum.Boundary.IsSome then
                Refuse.With(ErrorKind.Computation, "The estimates lie on a boundary, so there are no score tests.")

            let all, objective = equalitiesOf model.Table, untied solution model

            let slopes =
                Constraints.jacobian (Array.map fst all) solution.Values (objective.Structure.ValueJacobian())

            let kept = if all.Length = 0 then [||] else independent slopes [| 0 .. all.Length - 1 |]

            let test (description: string) (form: float) (df: int) (row: int option) =
                let basis = "expected information, with no correction for non-normal data"
                EqualityTest(description, basis, 0.5 * Reportable.scoreCount solution * form, df, row)

            if kept.Length = 0 then
                None
            else
                let values, spread = multipliers objective (Matrix.rows kept slopes)

                let each =
                    [
                        for k, place in Array.indexed kept do
                            if spread[k, k] > 1e-8 then
                                test (fst all[place]).Name (values[k] * values[k] / spread[k, k]) 1 (snd all[place])
                    ]

                let variances, axes = Decompositions.symmetricEigen spread

                let parts =
                    Array.zip variances (Products.applied axes values)
                    |> Array.filter (fun (variance, _) -> variance > 1e-8)
                    |> Array.map (fun (variance, along) -> along * along / variance)

                if each.IsEmpty then
                    None
                else
                    Some(
                        test "all equalities" (Array.sum parts) parts.Length None,
                        each |> List.sortByDescending _.Statistic
                    ))
