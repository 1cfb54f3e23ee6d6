namespace SemFunctional.Core

/// The one test to report where no bootstrap has chosen, and why.
[<Sealed>]
type Recommendation internal (method: PValueMethod, reason: string) =
    /// The method.
    member _.Method: PValueMethod = method
    /// Why, as a sentence for the user.
    member _.Reason: string = reason

/// Chooses a default test.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Recommendation =
    /// The test advised for this estimator, kind of data and hypothesis. The advice may change between versions.
    let forHypothesis (hypothesis: Hypothesis) : Recommendation =
        let has feature = Hypothesis.supports feature hypothesis

        let withRls method =
            if has Feature.Rls then PValueMethod.withRls method else method

        let solution = hypothesis.Subject |> Option.map _.Null
        let groups = solution |> Option.fold (fun _ known -> known.Intake.Samples.Length) 1
        let isLikelihood = has Feature.UnbiasedGamma && has Feature.Rls

        if not (has Feature.Spectrum) then
            if solution.Value.Estimator = Estimator.ULS then
                Recommendation(
                    PValueMethod.standard,
                    "No valid test exists: the ULS statistic is not chi-square, and a covariance matrix gives no eigenvalues to correct it. Do not rely on this p-value; use ML or GLS."
                )
            else
                Recommendation(
                    PValueMethod.standard,
                    "Robust tests need the rows of the data. From a covariance matrix there is only the usual test, which assumes normal data."
                )
        elif solution |> Option.exists (fun known -> known.Estimator = Estimator.WLS) then
            Recommendation(
                PValueMethod.standard,
                "Every eigenvalue of WLS is 1, so its statistic needs no correction, but it does need a very large sample."
            )
        elif hypothesis.Restriction.IsSome then
            let unbiased =
                if isLikelihood then
                    PValueMethod.withUnbiasedGamma PValueMethod.penalizedAll
                else
                    PValueMethod.penalizedAll

            Recommendation(
                (if groups = 1 then withRls unbiased else unbiased),
                "It does not assume normal data, and all eigenvalues shrunk halfway to their mean is the advised default for nested models."
            )
        elif hypothesis.DegreesOfFreedom < 4 then
            Recommendation(
                withRls PValueMethod.penalizedAll,
                "It does not assume normal data. The default for one model has four blocks of eigenvalues; with fewer than four, each is its own block."
            )
        else
            Recommendation(
                withRls (PValueMethod.penalizedBlocks 4),
                "It does not assume normal data, and four blocks of eigenvalues shrunk halfway to their mean is the advised default for one model."
            )
