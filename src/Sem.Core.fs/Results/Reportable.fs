/// What the results of a fit need of it.
module internal SemFunctional.Core.Reportable

open System

/// A number that is undefined, as many are in an inadmissible solution, is absent.
let finite (value: float) : float option =
    if Double.IsFinite value then Some value else None

/// The solution, refused unless the search converged. `what` is plural, such as "standard errors".
let converged (what: string) (fit: Fit) : Solution =
    if not fit.Converged then
        Refuse.With(ErrorKind.Computation, "The fit did not converge, so there are no {0}.", what)

    fit.Solution

let pathModel (what: string) (solution: Solution) : PathModel =
    solution.Blueprint.Path
    |> Option.defaultWith (fun () ->
        Refuse.With(ErrorKind.Option, "A σ(θ) of your own has no {0}: they need a model of paths and variances.", what))

/// Whether the data give Γ.
let hasGamma (solution: Solution) : bool =
    Support.has solution.Kind solution.Estimator Feature.Spectrum

/// Whether there are clusters, strata or weights.
let hasDesign (solution: Solution) : bool =
    solution.Intake.Samples[0].Sampling.IsSome

/// The description of a standard error, which says whether it allows for the design where there is one.
let withDesign (allows: bool) (solution: Solution) (description: string) : string =
    if not (hasDesign solution) then description
    elif allows then description + ", allowing for the design"
    else description + ", ignoring the design"

/// The N in T = N·F: n for ML, and n less the number of groups for least squares and the Wishart likelihood.
let effectiveCount (solution: Solution) : float =
    float (solution.Count - (if solution.IsUnbiased then solution.Intake.Samples.Length else 0))

/// The N of a score statistic N·g²/2v. The Wishart likelihood weighs F by (n − 1)/n, and lavaan's score does not.
let scoreCount (solution: Solution) : float =
    if solution.Estimator = Estimator.ML then
        pown (float solution.Count) 2 / effectiveCount solution
    else
        effectiveCount solution
