/// The core's values as those of the C# packages (`of…`), and back (`to…`). Nothing is copied or fitted again.
[<RequireQualifiedAccess>]
module SemFunctional.FSharp.Facade

open System.Runtime.CompilerServices
open SemFunctional
open SemFunctional.Core

/// A fit has one view, so that its parameters and its standard errors know each other.
let private views: ConditionalWeakTable<Fit, SemFit> = ConditionalWeakTable()

/// The data, for a class model or any other C# method.
let ofDataset (data: Dataset) : SemData = SemData data

/// The data of `DataFile.Read`, `SemData.FromDataReader` and the like, for `Fit.estimate`.
let toDataset (data: SemData) : Dataset = data.Dataset

/// The fit, with all its results as properties.
let ofFit (fit: Fit) : SemFit =
    views.GetValue(fit, fun own -> SemFit(own, SemFunctional.FitOptions.FromCore own.Solution.Settings))

/// A fit from C#, such as a class model's.
let toFit (fit: SemFit) : Fit =
    views.TryAdd(fit.Inner, fit) |> ignore
    fit.Inner

/// The hypothesis: a `SemFit`, a `NestedComparison`, or a statistic with its eigenvalues.
let ofHypothesis (hypothesis: Hypothesis) : SemHypothesis =
    match hypothesis.Fits with
    | [ fit ] -> ofFit fit
    | [ first; second ] -> NestedComparison(hypothesis, ofFit first, ofFit second)
    | _ -> SemHypothesis.Of hypothesis

/// The method, for a report's `Tests`.
let ofMethod (method: PValueMethod) : SemFunctional.PValueMethod = SemFunctional.PValueMethod method

/// The selector's result, for a report's `Bootstrap`.
let ofBootstrap (bootstrap: Bootstrap) : BootstrapResult = BootstrapResult bootstrap

/// The robustness tests, for a report's `Robustness`.
let ofRobustness (robustness: Robustness) : RobustnessResult = RobustnessResult robustness
