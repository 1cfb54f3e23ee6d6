namespace SemFunctional.Core

/// What a test needs beyond the statistic and its degrees of freedom.
[<RequireQualifiedAccess>]
type internal Feature =
    | Spectrum
    | UnbiasedGamma
    | Rls
    | Score
    | Browne
    | LeaveOneOut
    /// Unbiased estimates of Σλ and Σλ², for Hayakawa's tests.
    | PowerSums
    | Bootstrap
    | Robustness
    /// A nested test at the restricted estimates, by default. There it held its level where the others did not.
    | NullRestriction

/// What all samples of one kind of data have in common.
[<ReferenceEquality; NoComparison>]
type internal DataKind =
    {
        /// As a message names it, such as "complete rows".
        Name: string
        HasRows: bool
        /// Its row of the table in docs/support.md. None where the estimator does not go with it.
        Features: Estimator -> Feature list option
        /// σ(θ) of a path model, in this kind's moments.
        Structure: PathModel -> MomentStructure
    }

/// Which estimator, kind of data and test go together.
module internal Support =
    /// What every estimator has where there are rows.
    let fromRows: Feature list =
        [
            Feature.Spectrum
            Feature.Browne
            Feature.LeaveOneOut
            Feature.PowerSums
            Feature.Bootstrap
            Feature.Robustness
        ]

    let estimatorName (estimator: Estimator) : string =
        match estimator with
        | Estimator.ML -> "ML"
        | Estimator.GLS -> "GLS"
        | Estimator.ULS -> "ULS"
        | Estimator.DWLS -> "DWLS"
        | Estimator.WLS -> "WLS"
        | other -> Text.Format("Estimator {0}", int other)

    let private estimators: Estimator list =
        [ Estimator.ML; Estimator.GLS; Estimator.ULS; Estimator.DWLS; Estimator.WLS ]

    let has (kind: DataKind) (estimator: Estimator) (feature: Feature) : bool =
        kind.Features estimator |> Option.exists (List.contains feature)

    let requireEstimator (kind: DataKind) (estimator: Estimator) : unit =
        if (kind.Features estimator).IsNone then
            let available = estimators |> List.filter (kind.Features >> Option.isSome) |> List.map estimatorName

            Refuse.With(
                ErrorKind.Option,
                "{0} does not go with {1}. Available: {2}.",
                estimatorName estimator,
                kind.Name,
                Text.List available
            )

    /// `subject` is what the user asked for, such as "The test 'sb_ug'".
    let require (kind: DataKind) (estimator: Estimator) (subject: string) (feature: Feature) : unit =
        if not (has kind estimator feature) then
            let reason =
                match feature with
                | Feature.Rls -> "the RLS statistic (_rls) is defined for ML on complete data"
                | Feature.Score -> "the score statistic (_score) is defined for FIML"
                | _ when not kind.HasRows -> "it needs the rows of the data"
                | Feature.UnbiasedGamma ->
                    "the unbiased Γ (_ug) is defined for complete, continuous rows that are independent and of equal weight"
                | _ -> "it is not defined there"

            Refuse.With(
                ErrorKind.Option,
                "{0} does not go with {1} on {2}: {3}.",
                subject,
                estimatorName estimator,
                kind.Name,
                reason
            )
