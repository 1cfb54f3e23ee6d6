namespace SemFunctional.Core

/// Moments that the caller states, without the rows behind them.
module internal Given =
    let covarianceKind: DataKind =
        {
            Name = "a covariance matrix"
            HasRows = false
            Structure = PathStructure.create
            Features =
                function
                | Estimator.ML -> Some [ Feature.Rls ]
                | Estimator.GLS
                | Estimator.ULS -> Some []
                | _ -> None
        }

    /// Moments with their Γ.
    let momentsKind: DataKind =
        { covarianceKind with
            Name = "given moments"
            Features =
                function
                | Estimator.ML -> Some [ Feature.Spectrum; Feature.Rls; Feature.Browne ]
                | Estimator.GLS
                | Estimator.ULS
                | Estimator.DWLS
                | Estimator.WLS -> Some [ Feature.Spectrum; Feature.Browne ]
                | _ -> None
        }

    /// Moments with rows R such that R′R = Γ.
    let moments (label: string) (count: int) (layout: Layout option) (vector: float[]) (root: Matrix) : GroupSample =
        StatedSample(momentsKind, label, count, layout, vector, Some root)

/// A covariance matrix, with divisor n, and the means if they are modelled.
[<Sealed>]
type internal CovarianceSample(label: string, count: int, layout: Layout, vector: float[]) =
    inherit StatedSample(Given.covarianceKind, label, count, Some layout, vector, None)
    override _.FirstRescaled = layout.Offset

    override _.Independence isCovariate =
        Some(Likelihood.independence isCovariate count (Layout.covariance layout vector), None)

module internal CovarianceSample =
    /// One group's matrix, for the variables at these places.
    let ofSummary (names: string[]) (places: int[]) (layout: Layout) (summary: GroupSummary) : GroupSample =
        if layout.HasMeans && summary.Means.IsNone then
            Refuse.With(
                ErrorKind.Data,
                "The model has means, but the data{0} are a covariance matrix without them.",
                Selection.inGroup summary.Label
            )

        if summary.Count <= layout.Variables then
            Refuse.With(
                ErrorKind.Data,
                "Too few rows: n is {0}{1}, and {2} variables need at least {3}.",
                summary.Count,
                Selection.inGroup summary.Label,
                layout.Variables,
                layout.Variables + 1
            )

        let toDivisorN = float (summary.Count - 1) / float summary.Count

        let covariance =
            Matrix.init places.Length places.Length (fun i j -> toDivisorN * summary.Covariance[places[i], places[j]])

        let means =
            places |> Array.map (fun place -> summary.Means |> Option.fold (fun _ known -> known[place]) 0.0)

        Screening.requirePositiveDefinite names summary.Label covariance
        CovarianceSample(summary.Label, summary.Count, layout, Layout.pack layout means covariance)
