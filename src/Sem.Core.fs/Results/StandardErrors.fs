namespace SemFunctional.Core

open System
open type MathNet.Numerics.SpecialFunctions

/// How standard errors are estimated. Later versions may add methods.
type StandardErrorMethod =
    /// From the inverse of the information. For ML and GLS it assumes normal data.
    | NormalTheory = 0
    /// From the sandwich around Γ, which does not assume normal data.
    | Sandwich = 1
    /// From refits to resampled rows, with percentile intervals.
    | Bootstrap = 2

/// An estimate with its standard error, by one method.
[<Sealed>]
type Uncertainty internal (method: StandardErrorMethod, value: float, error: float, quantile: float -> float) =
    /// The method.
    member _.Method: StandardErrorMethod = method
    /// The estimate.
    member _.Value: float = value
    /// Its standard error.
    member _.StandardError: float = error
    /// The estimate over its standard error.
    member _.Z: float = value / error
    /// The two-sided p-value of z under the normal law.
    member this.PValue: float = Erfc(abs this.Z / sqrt 2.0)
    member internal _.Quantile(probability: float) : float = quantile probability

    /// The value and its standard error.
    override this.ToString() : string =
        Text.Format("{0:G4} (SE {1:G4}, {2})", this.Value, this.StandardError, this.Method)

/// Confidence intervals.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Uncertainty =
    /// The lower and upper limit at a level such as 0.95: percentiles after a bootstrap, else estimate ± z·SE.
    let interval (level: float) (uncertainty: Uncertainty) : Result<float * float, SemError> =
        Refusal.catch (fun () ->
            if not (level > 0.0 && level < 1.0) then
                Refuse.With(ErrorKind.Option, "A confidence level lies between 0 and 1, as 0.95 does; not {0}.", level)

            uncertainty.Quantile(0.5 - level / 2.0), uncertainty.Quantile(0.5 + level / 2.0))

    /// None for a value that is undefined, or that the model leaves no freedom, so that its error is only rounding.
    let internal create
        (method: StandardErrorMethod)
        (value: float)
        (error: float)
        (quantile: float -> float)
        : Uncertainty option =
        if Double.IsFinite value && Double.IsFinite error && error > 1e-13 * abs value then
            Some(Uncertainty(method, value, error, quantile))
        else
            None

    /// With the interval estimate ± z·SE.
    let internal wald (method: StandardErrorMethod) (value: float) (error: float) : Uncertainty option =
        create method value error (fun probability -> value - error * sqrt 2.0 * ErfcInv(2.0 * probability))

/// The standard errors of all parameters of a fit, by one method.
[<Sealed>]
type StandardErrors
    internal
    (
        method: StandardErrorMethod,
        description: string,
        plain: Uncertainty option[],
        standardized: Lazy<Uncertainty option[]>,
        covariance: int[] -> Matrix
    ) =
    /// The method.
    member _.Method: StandardErrorMethod = method
    /// The method in a few words, as it applies to this estimator and these data.
    member _.Description: string = description
    /// One for each of `Fit.Parameters`; None for a fixed one.
    member _.Estimates: Uncertainty option list = List.ofArray plain
    /// The same for the standardized solution; None also where that is undefined.
    member _.Standardized: Uncertainty option list = List.ofArray standardized.Value

    /// The same without the errors of some plain estimates.
    member internal _.Without(isHidden: int -> bool) : StandardErrors =
        StandardErrors(
            method,
            description,
            plain |> Array.mapi (fun row error -> if isHidden row then None else error),
            standardized,
            covariance
        )

    /// The covariance matrix of the parameters at these places. One without an error has zeros.
    member internal _.Covariance(places: int[]) : float[,] =
        for place in places do
            if place < 0 || place >= plain.Length then
                Refuse.With(ErrorKind.Option, "The fit has {0} parameters, and none at place {1}.", plain.Length, place)

        let matrix = if places.Length = 0 then Matrix(0, 0) else covariance places

        Array2D.init places.Length places.Length (fun i j ->
            if plain[places[i]].IsSome && plain[places[j]].IsSome then
                matrix[max i j, min i j]
            else
                0.0)

    /// The method.
    override this.ToString() : string =
        Text.Format("Standard errors: {0}", this.Description)

/// Standard errors from the asymptotic covariance matrix of the estimates.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module StandardErrors =
    /// The gradient of each row and each defined parameter, from the rows' values and derivatives.
    let internal gradients (solution: Solution) (rows: float[]) (rowSlopes: Matrix) : Matrix =
        let defined = Constraints.jacobian (Standardized.definitions solution) rows rowSlopes
        let all = Matrix(rows.Length + defined.Rows, rowSlopes.Rows)
        Matrix.copyRows all 0 (Matrix.transpose rowSlopes) 0 rows.Length
        Matrix.copyRows all rows.Length defined 0 defined.Rows
        all

    /// The derivatives of the rows in the coordinates that count at the estimates. Fixed covariates do not move.
    let internal slopes (solution: Solution) : Matrix =
        let problem, theta = Problem.regular solution.Minimum solution.Problem
        let structure = problem.Structure()
        structure.Evaluate theta |> ignore
        let result = structure.ValueJacobian()

        for j, row in Array.indexed structure.Coordinates do
            if Solution.isFixedMoment solution row then
                result.Row(j).Clear()

        result

    /// The delta method: g′Cg/N for the gradient g of each row and each defined parameter.
    let private delta
        (method: StandardErrorMethod)
        (solution: Solution)
        (covariance: Matrix)
        (rows: float[])
        (rowSlopes: Matrix)
        : Uncertainty option[] =
        let errors (gradients: Matrix) =
            SparseRows.quadraticForms gradients covariance
            |> Array.map (fun variance -> sqrt (variance / Reportable.effectiveCount solution))

        errors (gradients solution rows rowSlopes)
        |> Array.map2 (Uncertainty.wald method) (Standardized.withDefinitions solution rows)

    /// `covariance` is that of √N·θ̂.
    let internal ofCovariance
        (method: StandardErrorMethod)
        (description: string)
        (solution: Solution)
        (covariance: Matrix)
        : StandardErrors =
        let slopes = slopes solution

        let standardized () =
            if solution.Blueprint.Path.IsSome then
                let point = PathPoint.atEstimates "standardized estimates" solution
                delta method solution covariance (Standardized.values point) (Standardized.slopes point slopes)
            else
                Array.create solution.Values.Length None

        let among (places: int[]) =
            let chosen = Matrix.rows places (gradients solution solution.Values slopes)
            let result = Products.product (Products.product chosen covariance) (Matrix.transpose chosen)
            Matrix.scale (1.0 / Reportable.effectiveCount solution) result
            result

        StandardErrors(
            method,
            description,
            delta method solution covariance solution.Values slopes,
            lazy (standardized ()),
            among
        )

    /// The covariance matrix of the estimates at these places in `Fit.Parameters`, from 0. Fixed ones have zeros.
    let covarianceOf (places: seq<int>) (errors: StandardErrors) : Result<float[,], SemError> =
        Refusal.catch (fun () -> errors.Covariance(Array.ofSeq places))

    /// FIML uses the observed information P, since the expected one holds only for values missing completely at random:
    /// P⁻¹, or P⁻¹JP⁻¹ with J the mean outer product of the scores.
    let private ofCasewise (method: StandardErrorMethod) (solution: Solution) : StandardErrors =
        let objective, theta =
            Solution.objective solution, snd (Problem.regular solution.Minimum solution.Problem)

        let bread = Cholesky.inverse (CasewiseInformation.observedFactor objective theta)

        if method = StandardErrorMethod.Sandwich then
            List.reduce Products.product [ bread; CasewiseInformation.firstOrder objective; bread ]
            |> ofCovariance method (Reportable.withDesign true solution "sandwich, observed information") solution
        else
            ofCovariance
                method
                (Reportable.withDesign false solution "normal theory, observed information")
                solution
                bread

    /// From (Δ′VΔ)⁻¹/N, the inverse of the expected information; with FIML, of the observed. ULS and DWLS have none.
    let normalTheory (fit: Fit) : Result<StandardErrors, SemError> =
        Refusal.catch (fun () ->
            let solution = Reportable.converged "standard errors" fit

            let description =
                match solution.Estimator with
                | Estimator.ML
                | Estimator.GLS -> "normal theory, expected information"
                | Estimator.WLS -> "expected information, which for WLS does not assume normal data"
                | other ->
                    Refuse.With(
                        ErrorKind.Option,
                        "{0} has no normal-theory standard errors, since its weight is not the inverse of Γ. Use the sandwich or the bootstrap, which need the rows of the data.",
                        Support.estimatorName other
                    )

            if solution.Intake.Samples[0].Casewise.IsSome then
                ofCasewise StandardErrorMethod.NormalTheory solution
            else
                ScoreSums.bread (Solution.objective solution)
                |> ofCovariance
                    StandardErrorMethod.NormalTheory
                    (Reportable.withDesign false solution description)
                    solution)

    /// From (Δ′VΔ)⁻¹Δ′VΓVΔ(Δ′VΔ)⁻¹/N: lavaan's `robust.sem`, or with FIML its MLR. A covariance matrix has none.
    let sandwich (fit: Fit) : Result<StandardErrors, SemError> =
        Refusal.catch (fun () ->
            let solution = Reportable.converged "standard errors" fit
            Support.require solution.Kind solution.Estimator "The sandwich standard error" Feature.Spectrum

            if solution.Intake.Samples[0].Casewise.IsSome then
                ofCasewise StandardErrorMethod.Sandwich solution
            else
                ScoreSums.sandwich solution.Sums.Value
                |> ofCovariance
                    StandardErrorMethod.Sandwich
                    (Reportable.withDesign true solution "sandwich, expected information")
                    solution)
