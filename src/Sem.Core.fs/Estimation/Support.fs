namespace SemFunctional.Core

/// What a test needs beyond the statistic and its degrees of freedom.
[<RequireQualifiedAccess>]
type internal Feature =
    | Spectrum
    | UnbiasedGamma
    | Rls
    | Browne
    | Bootstrap
    | Robustness

/// Which estimator, kind of data and test go together. docs/support.md shows the same table.
module internal Support =
    let private fromRows: Feature list = [ Feature.Spectrum; Feature.Bootstrap; Feature.Robustness ]

    /// None where the estimator does not go with the data.
    let features (kind: DataKind) (estimator: Estimator) : Feature list option =
        match kind, estimator with
        | DataKind.Complete, Estimator.ML -> Some(Feature.Rls :: Feature.UnbiasedGamma :: Feature.Browne :: fromRows)
        | DataKind.Complete, (Estimator.GLS | Estimator.ULS | Estimator.DWLS | Estimator.WLS) ->
            Some(Feature.UnbiasedGamma :: Feature.Browne :: fromRows)
        | DataKind.Incomplete, Estimator.ML
        | DataKind.Ordinal, (Estimator.ULS | Estimator.DWLS | Estimator.WLS) -> Some(Feature.Browne :: fromRows)
        | DataKind.Moments, Estimator.ML -> Some [ Feature.Spectrum; Feature.Rls; Feature.Browne ]
        | DataKind.Moments, (Estimator.GLS | Estimator.ULS | Estimator.DWLS | Estimator.WLS) ->
            Some [ Feature.Spectrum; Feature.Browne ]
        | DataKind.Covariance, Estimator.ML -> Some [ Feature.Rls ]
        | DataKind.Covariance, (Estimator.GLS | Estimator.ULS) -> Some []
        | _ -> None

    let estimatorName (estimator: Estimator) : string =
        match estimator with
        | Estimator.ML -> "ML"
        | Estimator.GLS -> "GLS"
        | Estimator.ULS -> "ULS"
        | Estimator.DWLS -> "DWLS"
        | Estimator.WLS -> "WLS"
        | other -> Text.Format("Estimator {0}", int other)

    let kindName (kind: DataKind) : string =
        match kind with
        | DataKind.Complete -> "complete rows"
        | DataKind.Incomplete -> "incomplete rows (FIML)"
        | DataKind.Ordinal -> "ordinal items"
        | DataKind.Covariance -> "a covariance matrix"
        | DataKind.Moments -> "given moments"

    let private estimators: Estimator list =
        [ Estimator.ML; Estimator.GLS; Estimator.ULS; Estimator.DWLS; Estimator.WLS ]

    let has (kind: DataKind) (estimator: Estimator) (feature: Feature) : bool =
        features kind estimator |> Option.exists (List.contains feature)

    let requireEstimator (kind: DataKind) (estimator: Estimator) : unit =
        if (features kind estimator).IsNone then
            let available = estimators |> List.filter (features kind >> Option.isSome) |> List.map estimatorName

            Refuse.With(
                ErrorKind.Option,
                "{0} does not go with {1}. Available: {2}.",
                estimatorName estimator,
                kindName kind,
                Text.List available
            )

    /// `subject` is what the user asked for, such as "The test 'sb_ug'".
    let require (kind: DataKind) (estimator: Estimator) (subject: string) (feature: Feature) : unit =
        if not (has kind estimator feature) then
            let reason =
                match feature, kind with
                | Feature.Rls, _ -> "the RLS statistic (_rls) is defined for ML on complete data"
                | _, (DataKind.Covariance | DataKind.Moments) -> "it needs the rows of the data"
                | Feature.UnbiasedGamma, _ -> "the unbiased Γ (_ug) is defined for complete, continuous data"
                | _ -> "it is not defined there"

            Refuse.With(
                ErrorKind.Option,
                "{0} does not go with {1} on {2}: {3}.",
                subject,
                estimatorName estimator,
                kindName kind,
                reason
            )

    /// The kind of data that these options make of a dataset.
    let kindOf (options: FitOptions) (data: Dataset) : DataKind =
        match data.Content, options.Missing, FitOptions.isOrdinal options with
        | DataContent.Summary _, Missing.Listwise, false when options.Group.IsNone || data.GroupedBy.IsSome ->
            DataKind.Covariance
        | DataContent.Summary _, _, _ ->
            Refuse.With(
                ErrorKind.Option,
                "Groups, FIML and ordinal items need the rows of the data, not a covariance matrix."
            )
        | _, Missing.Listwise, false -> DataKind.Complete
        | _, Missing.Listwise, true -> DataKind.Ordinal
        | _, Missing.Fiml, false -> DataKind.Incomplete
        | _, Missing.Fiml, true ->
            Refuse.With(
                ErrorKind.Option,
                "FIML does not go with ordinal items. Drop the incomplete rows (listwise), or treat the items as continuous."
            )
        | _, other, _ -> Refuse.With(ErrorKind.Option, "There is no missing-data method {0}.", int other)
