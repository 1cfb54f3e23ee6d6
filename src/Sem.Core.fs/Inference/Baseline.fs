namespace SemFunctional.Core

/// A test statistic with what fit indices need of its law.
[<NoEquality; NoComparison>]
type internal Misfit =
    {
        Statistic: float
        DegreesOfFreedom: int
        /// The statistic of the robust indices and its mean, T and tr UΓ for complete rows. None without Γ.
        Robust: (float * float) option
    }

module internal Misfit =
    let ofSolution (solution: Solution) : Misfit =
        {
            Statistic = solution.Statistic
            DegreesOfFreedom = solution.DegreesOfFreedom
            Robust =
                match solution.Kind with
                | _ when not (Reportable.hasGamma solution) -> None
                | _ when solution.DegreesOfFreedom = 0 -> Some(solution.Statistic, 0.0)
                | DataKind.Incomplete
                | DataKind.Ordinal -> CompleteMisfit.ofSolution solution
                | _ -> Some(solution.Statistic, Scores.trace (Scores.ofSolution solution))
        }

/// The independence model that CFI and TLI compare with. As in lavaan, covariates stay free to covary,
/// and nothing is held equal across groups.
module internal Baseline =
    /// The observed variables in the sample's order, and the covariates among them.
    let private variables (solution: Solution) : string[] * string[] =
        match solution.Blueprint.Path with
        | Some model -> Array.map (Array.get model.Variables) model.Order, model.Table.Covariates
        | None -> solution.Intake.Variables, [||]

    let private table (solution: Solution) : ParameterTable =
        let observed, covariates = variables solution
        let rows = solution.Blueprint.Path |> Option.fold (fun _ model -> model.Table.Rows) [||]

        let covariance (left: string) (right: string) =
            {
                Lhs = left
                Operator = Operator.Covariance
                Rhs = right
                Modifiers = [| Modifiers.unspecified |]
                LhsPosition = None
                RhsPosition = None
            }

        let categories =
            rows
            |> Array.filter (fun row -> row.Operator = Operator.Threshold && row.Group = 0)
            |> Array.countBy _.Lhs
            |> Array.map (fun (item, thresholds) -> item, thresholds + 1)

        TableBuilder.build
            {
                Groups = solution.Intake.Samples.Length
                Means = solution.Intake.Samples[0].Layout |> Option.forall _.HasMeans
                StandardizeLatents = false
                GroupEqual = GroupEqual.None
                Categories = Map.ofArray categories
            }
            {
                Relations =
                    [|
                        for name in observed do
                            if Array.exists (fst >> (=) name) categories then
                                { covariance name (StatedParameters.thresholdName 1) with
                                    Operator = Operator.Threshold
                                }
                            else
                                covariance name name
                        for i in 1 .. covariates.Length - 1 do
                            for j in 0 .. i - 1 do
                                covariance covariates[j] covariates[i]
                    |]
                Constraints = [||]
                Definitions = [||]
                Compilation = None
            }

    /// The baseline as an ordinary fit to the same samples.
    let fit (solution: Solution) : Solution =
        let model = PathModel.create (table solution)

        { model with
            Order = fst (variables solution) |> Array.map (fun name -> Array.findIndex ((=) name) model.Variables)
        }
        |> Blueprint.ofPath solution.Blueprint.Evaluator
        |> Solution.find (FitOptions.withEstimator solution.Estimator FitOptions.defaults) solution.Intake []

    /// One group's tr UΓ under ML. With y whitened by the baseline's Σ, it is Σ Var(yᵢyⱼ) over the pairs held at zero.
    let private likelihoodTrace (isCovariate: bool[]) (upper: Matrix) (moments: CompleteMoments) : float =
        let inverse = Cholesky.lowerInverse upper
        let transform = Matrix.transpose inverse
        let whitened = Products.product inverse (Products.product moments.Covariance transform)
        let mutable trace = 0.0

        for first in 0 .. CompleteMoments.BlockRows .. moments.Rows - 1 do
            let struct (rows, weights) = moments.Centred(first, transform)

            for r in 0 .. rows.Rows - 1 do
                let y = rows.Row r
                let mutable covariates = 0.0
                let mutable others = 0.0
                let mutable pairs = 0.0

                for j in 0 .. y.Length - 1 do
                    let square = y[j] * y[j]

                    if isCovariate[j] then
                        covariates <- covariates + square
                    else
                        pairs <- pairs + square * others
                        others <- others + square

                trace <- trace + weights[r] * weights[r] * (pairs + others * covariates)

        for i in 1 .. whitened.Rows - 1 do
            for j in 0 .. i - 1 do
                if not (isCovariate[i] && isCovariate[j]) then
                    trace <- trace - whitened[i, j] * whitened[i, j]

        trace

    /// ML on complete data needs no search: Σ is S with zeros for the pairs held at zero, and T = Σ n·log(|Σ|/|S|).
    let private closedForm (solution: Solution) : Misfit =
        let observed, covariates = variables solution

        let isCovariate, size =
            observed |> Array.map (fun name -> Array.contains name covariates), observed.Length

        let samples = solution.Intake.Samples

        let factor (matrix: Matrix) = (Cholesky.tryFactor matrix).Value

        let implied (sample: GroupSample) =
            let covariance = snd sample.Description.Value

            Matrix.init size size (fun i j ->
                if i = j || (isCovariate[i] && isCovariate[j]) then covariance[i, j] else 0.0)
            |> factor

        let statistic (sample: GroupSample) =
            let saturated = factor (snd sample.Description.Value)
            float sample.Count * (Cholesky.logDeterminant (implied sample) - Cholesky.logDeterminant saturated)

        let trace (sample: GroupSample) =
            likelihoodTrace isCovariate (implied sample) (sample.CreateMoments() :?> CompleteMoments)

        let total = max 0.0 (Array.sumBy statistic samples)

        {
            Statistic = total
            DegreesOfFreedom = samples.Length * (Vech.length (size - 1) - Vech.length (covariates.Length - 1))
            Robust = if solution.Kind = DataKind.Complete then Some(total, Array.sumBy trace samples) else None
        }

    /// None where the moments have no variables behind them, or the baseline cannot be fitted.
    let misfit (solution: Solution) : Misfit option =
        match solution.Kind, solution.Estimator with
        | (DataKind.Complete | DataKind.Covariance), Estimator.ML -> Some(closedForm solution)
        | _ when solution.Intake.Variables.Length = 0 -> None
        | _ ->
            match Refusal.catch (fun () -> fit solution) with
            | Ok baseline when baseline.Minimum.Converged -> Some(Misfit.ofSolution baseline)
            | Error error when error.Kind = ErrorKind.Limit -> raise (RefusalException error)
            | _ -> None
