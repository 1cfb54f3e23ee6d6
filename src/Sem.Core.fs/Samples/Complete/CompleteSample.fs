namespace SemFunctional.Core

/// Complete rows of continuous variables.
module internal Complete =
    let kind: DataKind =
        {
            Name = "complete rows"
            HasRows = true
            Structure = PathStructure.create
            Features =
                function
                | Estimator.ML ->
                    Some([ Feature.Rls; Feature.UnbiasedGamma; Feature.NullRestriction ] @ Support.fromRows)
                | Estimator.GLS
                | Estimator.ULS
                | Estimator.DWLS
                | Estimator.WLS -> Some(Feature.UnbiasedGamma :: Support.fromRows)
                | _ -> None
        }

    /// tr UΓ of the independence model under ML. With y whitened by the baseline's Σ, it is Σ Var(yᵢyⱼ) over the pairs held at zero.
    let independenceTrace (isCovariate: bool[]) (moments: CentredRows) : float =
        let inverse = Cholesky.lowerInverse (Likelihood.independentFactor isCovariate moments.Covariance)
        let transform = Matrix.transpose inverse
        let whitened = Products.product inverse (Products.product moments.Covariance transform)
        let mutable trace = 0.0

        for first in 0 .. Limits.BlockRows .. moments.Rows - 1 do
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

[<Sealed>]
type internal CompleteMoments(view: RowView, layout: Layout) =
    inherit SampleMoments()
    let data = CentredRows(view, layout)

    override _.Vector = data.Vector
    override _.Rows = data.Rows
    override _.Rank = data.Rows - 1
    override _.Influence(first, block) = data.Influence(first, block)

    override this.Likelihood sample =
        Some(RowLikelihood(sample, this, data, layout))

    override _.Redraw random =
        data.Redraw random
        true

    override _.Reweigh weights =
        data.Reweigh weights
        true

/// A group of complete rows of continuous variables.
[<Sealed>]
type internal CompleteSample(label: string, view: RowView, layout: Layout) =
    inherit GroupSample(Complete.kind, label, view.Rows.Length)

    let vector, means, covariance =
        let moments = CentredRows(view, layout)
        moments.Vector, moments.Means, moments.Covariance

    new(label: string, columns: float[][], rows: int[], weights: float[] option, layout: Layout) =
        let mean (column: float[]) =
            let mutable sum = 0.0

            for i in 0 .. rows.Length - 1 do
                sum <- sum + (if weights.IsSome then weights.Value[i] else 1.0) * column[rows[i]]

            sum / float rows.Length

        let origin = Array.map mean columns

        CompleteSample(
            label,
            {
                Columns = columns
                Rows = rows
                Weights = weights
                Origin = origin
                Map = None
                Centre = origin
            },
            layout
        )

    member _.View: RowView = view

    override _.Layout = Some layout
    override _.Vector = vector
    override _.Units = Layout.units layout covariance
    override _.Description = Some(means, covariance)
    override _.CreateMoments() = CompleteMoments(view, layout)

    override this.StreamedVotes = Some this.InfluenceVotes
    override _.FirstRescaled = layout.Offset
    override _.NormalScores = Some(RowScores.at view layout)

    override _.Columns =
        Some(fun () ->
            let centred =
                Matrix.init view.Rows.Length layout.Variables (fun i j ->
                    view.Columns[j][view.Rows[i]] - view.Origin[j])

            let mapped = Option.fold Products.product centred view.Map
            view.Centre |> Array.mapi (fun j centre -> Array.init mapped.Rows (fun i -> centre + mapped[i, j])))

    override _.Shape() =
        Some(RowShapes.create view (CentredRows(view, layout)))

    override this.Independence isCovariate =
        let trace = Complete.independenceTrace isCovariate (CentredRows(view, layout))
        Some(Likelihood.independence isCovariate this.Count covariance, Some trace)

    override _.UnderNull(implied, recolour) =
        let rotation = recolour covariance (Layout.covariance layout implied)
        let map = Option.foldBack Products.product view.Map rotation
        CompleteSample(label, { view with Map = Some map; Centre = Layout.means layout implied }, layout)

module internal CompleteSample =
    let create (selection: Selection) (layout: Layout) (label: string, rows: int[]) : GroupSample =
        let columns, weights =
            selection.Columns |> Array.map _.Values, SampleDesign.weightsOf selection.Design rows

        let sample = CompleteSample(label, columns, rows, weights, layout)
        Screening.requirePositiveDefinite (selection.Columns |> Array.map _.Name) label (snd sample.Description.Value)
        sample
