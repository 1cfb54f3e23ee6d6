namespace SemFunctional.Core

open System

/// Everything known about a fit.
[<NoEquality; NoComparison>]
type internal Solution =
    {
        Blueprint: Blueprint
        Intake: Intake
        Estimator: Estimator
        /// With nonlinear constraints, its structure is in the coordinates of a chart.
        Problem: Problem
        Minimum: Minimum
        /// One for each row of the table.
        Values: float[]
        /// σ(θ̂) of each group.
        Implied: float[][]
        Faults: string list
    }

    member this.Kind: DataKind = this.Intake.Samples[0].Kind
    member this.Count: int = this.Intake.Samples |> Array.sumBy _.Count
    member this.Statistic: float = max 0.0 (float this.Count * this.Minimum.Value)
    member this.DegreesOfFreedom: int = (this.Implied |> Array.sumBy _.Length) - this.Minimum.Theta.Length

module internal Solution =
    /// Fits the model, trying `warm` starts first.
    let find (options: FitOptions) (intake: Intake) (warm: float[] list) (blueprint: Blueprint) : Solution =
        let estimator = FitOptions.estimator options

        let unconstrained =
            { Problem.create estimator blueprint.Structure intake.Samples with
                Cancellation = options.Cancellation
            }

        Footprint.fit estimator blueprint.Path.IsSome (blueprint.Structure().Dimension) intake.Samples
        |> Limits.requireMemory "The fit"

        Blueprint.requireIdentified blueprint estimator unconstrained
        let minimum, problem = Blueprint.solve blueprint intake.Samples warm unconstrained

        if Double.IsNaN minimum.Value then
            Refuse.With(
                ErrorKind.Computation,
                "No start was found at which the model's implied moments are defined and positive definite. Check its fixed and starting values."
            )

        let objective = Problem.objectiveAt minimum.Theta problem

        if minimum.Converged && estimator <> Estimator.ULS then
            Identification.requireAtEstimates blueprint.Describe (blueprint.Path |> Option.map _.Table) objective

        {
            Blueprint = blueprint
            Intake = intake
            Estimator = estimator
            Problem = { problem with Cancellation = Threading.CancellationToken.None }
            Minimum = minimum
            Values = objective.Structure.Values
            Implied = Array.init intake.Samples.Length objective.Structure.Implied
            Faults = objective.Structure.Faults()
        }

    /// The table's rows and then its definitions, each with its value.
    let parameters (solution: Solution) : (TableRow * float)[] =
        let extra (operator: Operator) (name: string) (text: string) =
            {
                Lhs = name
                Operator = operator
                Rhs = text
                Group = 0
                Status = Status.Derived
                Label = None
                Start = None
                IsMarker = false
            }

        match solution.Blueprint.Path with
        | Some model ->
            [|
                yield! Array.zip model.Table.Rows solution.Values

                for defined in model.Table.Definitions do
                    { extra Operator.Definition defined.Name defined.Text with
                        Label = Some defined.Name
                    },
                    Expression.evaluate solution.Values defined.Body
            |]
        | None ->
            solution.Values
            |> Array.mapi (fun row value -> extra Operator.Named (solution.Blueprint.Describe row) "", value)

    /// The rows of the first group that `GroupEqual` covers, and that differ between groups all the same.
    let exempt (solution: Solution) : int[] =
        let differs (table: ParameterTable) (row: int) =
            let first, size = solution.Values[row], table.Rows.Length / table.Groups

            [| row..size .. table.Rows.Length - 1 |]
            |> Array.exists (fun other -> abs (solution.Values[other] - first) > 1e-9 * abs first)

        match solution.Blueprint.Path with
        | Some model -> Array.filter (differs model.Table) model.Table.Covered
        | None -> [||]

    let warnings (solution: Solution) : string list =
        [
            yield! solution.Intake.Warnings.Value

            for model in Option.toList solution.Blueprint.Path do
                yield! model.Map.Warnings

            if not solution.Minimum.Converged then
                Text.Format(
                    "The fit did not converge in {0} iterations, so its values are not estimates.",
                    solution.Minimum.Iterations
                )
            elif not solution.Faults.IsEmpty then
                Text.Format("The solution is inadmissible: {0}.", String.Join("; ", solution.Faults))
        ]
