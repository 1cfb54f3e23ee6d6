namespace SemFunctional.Core

/// Checks an analysis against the table of what goes together, before anything is computed.
[<RequireQualifiedAccess>]
module Plan =
    /// Refuses an estimator, a test, a bootstrap or the robustness tests where these options and data do not support them.
    let check
        (options: FitOptions)
        (data: Dataset)
        (tests: seq<PValueMethod>)
        (bootstrap: bool)
        (robustness: bool)
        : Result<unit, SemError> =
        Refusal.catch (fun () ->
            let kind, estimator = Kinds.choose options data, FitOptions.estimator options
            Support.requireEstimator kind estimator
            Seq.iter (PValues.requireSupported kind estimator) tests

            if bootstrap then
                Support.require kind estimator "The bootstrap" Feature.Bootstrap

            if robustness then
                Support.require kind estimator "The robustness test" Feature.Robustness)
