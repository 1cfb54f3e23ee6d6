namespace SemFunctional.Core

/// A hypothesis with its models fitted, to the sample or to one draw.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Trial =
    | Single of model: Fitted
    | Nested of restricted: Fitted * full: Fitted * difference: Difference

/// From fitted models to the evidence against the hypothesis. This is the one pipeline; a bootstrap maps it over draws.
module internal Trial =
    /// The model that holds under the hypothesis, then the full one.
    let models (trial: Trial) : Fitted list =
        match trial with
        | Trial.Single model -> [ model ]
        | Trial.Nested(restricted, full, _) -> [ restricted; full ]

    /// A model's own statistic, or the difference of a nested pair's.
    let statistic (ofModel: Fitted -> float) (trial: Trial) : float =
        match trial with
        | Trial.Single model -> ofModel model
        | Trial.Nested(restricted, full, _) -> ofModel restricted - ofModel full

    /// The range of U or of U_d, over all groups at once.
    let range (trial: Trial) : Subspace =
        match trial with
        | Trial.Single model -> Spectrum.complement (fun () -> model.Geometry().Whole)
        | Trial.Nested(restricted, full, difference) -> difference.Range(restricted, full)

    let evidence (df: int) (trial: Trial) : Evidence =
        let subspace = lazy (range trial)

        let spectrum (unbiased: bool) =
            match trial with
            | Trial.Single model -> Spectrum.ofModel unbiased model
            | Trial.Nested _ -> Spectrum.ofSubspace unbiased subspace.Value

        let plain = lazy (spectrum false)

        let powerSums () =
            match trial with
            | Trial.Single model -> PowerSums.ofModel plain.Value model
            | Trial.Nested _ -> PowerSums.ofSubspace plain.Value subspace.Value

        {
            DegreesOfFreedom = df
            Minimum = max 0.0 (statistic Statistic.minimum trial)
            Reweighted = lazy (statistic Statistic.reweighted trial)
            Browne = lazy (Statistic.browne (models trial).Head)
            Spectrum = plain
            UnbiasedSpectrum = lazy (spectrum true)
            PowerSums = lazy (powerSums ())
            Traces = None
            LeaveOneOut = None
            Scores = None
        }
