namespace SemFunctional.Core

/// The two-step estimates of a sample, and then those of the columns that `draw` gives.
[<Sealed>]
type internal OrdinalMoments(layout: OrdinalLayout, count: int, sample: Estimate[], draw: RandomStream -> float[][]) =
    inherit SampleMoments()

    let vector = sample |> Array.map _.Value
    let mutable current = sample

    override _.Vector = vector
    override _.Rows = count
    override _.Rank = count - 1

    override _.Influence(first, block) =
        Jit.optimize ()
        block.Rows <- min block.Capacity (count - first)
        let scale, stride = 1.0 / sqrt (float count), block.Stride
        let data = block.Data

        for j in 0 .. current.Length - 1 do
            let influence = current[j].Influence

            for i in 0 .. block.Rows - 1 do
                data[i * stride + j] <- scale * influence (first + i)

    override _.Redraw random =
        match TwoStep.margins layout (draw random) |> Option.map (TwoStep.estimates layout) with
        | Some estimates when Array.forall Option.isSome estimates ->
            current <- Array.map Option.get estimates
            current |> Array.iteri (fun j estimate -> vector[j] <- estimate.Value)
            true
        | _ -> false

/// The two sources of bootstrap draws.
module internal OrdinalDraws =
    /// Rows with replacement.
    let resampled (columns: float[][]) (random: RandomStream) : float[][] =
        let counts = Array.zeroCreate columns[0].Length
        random.Resample counts
        let rows = counts |> Array.mapi (fun row count -> Array.create count row) |> Array.concat
        columns |> Array.map (fun column -> Array.map (Array.get column) rows)

    /// Rows from the normal law with these moments, with the items cut at their thresholds.
    let fromLatentNormal (layout: OrdinalLayout) (count: int) (moments: float[]) : RandomStream -> float[][] =
        let (means, covariance), thresholds = layout.Latent moments, layout.Thresholds moments

        let factor =
            match Cholesky.tryFactor covariance with
            | Some upper when thresholds |> Array.forall (fun cuts -> cuts = Array.sort cuts) -> Matrix.transpose upper
            | _ ->
                Refuse.With(
                    ErrorKind.Computation,
                    "The implied correlations are not positive definite, or the thresholds are out of order, so no data can be drawn from the model."
                )

        fun random ->
            let latent = Products.product factor (Matrix.init means.Length count (fun _ _ -> random.Normal()))

            Array.init means.Length (fun j ->
                let column, cuts = Matrix.row j latent, thresholds[j]

                for i in 0 .. count - 1 do
                    let mutable code = 0

                    for cut in cuts do
                        code <- code + (if column[i] > cut then 1 else 0)

                    column[i] <- if cuts.Length = 0 then means[j] + column[i] else float code

                column)

/// Complete rows in which some variables are ordinal.
module internal Ordinal =
    let kind: DataKind =
        {
            Name = "ordinal items"
            HasRows = true
            Structure = fun model -> OrdinalStructure model
            Features =
                function
                | Estimator.ULS
                | Estimator.DWLS
                | Estimator.WLS -> Some Support.fromRows
                | _ -> None
        }

/// A group of complete rows in which some variables are ordinal. Under the null only `vector` and the draws change.
[<Sealed>]
type internal OrdinalSample
    (
        label: string,
        count: int,
        layout: OrdinalLayout,
        margins: Margin[],
        estimates: Estimate[],
        vector: float[],
        draw: RandomStream -> float[][]
    ) =
    inherit GroupSample(Ordinal.kind, label, count)

    let description, thresholds, units = layout.Latent vector, layout.Thresholds vector, layout.Units vector

    override _.Thresholds variable = thresholds[variable]
    override _.Describe moments = Some(layout.Latent moments)
    override _.HasMeans = Array.contains 0 layout.Categories
    override _.AllowsConstantMoments = true
    override _.Layout = None
    override _.Vector = vector
    override _.Units = units
    override _.Description = Some description

    override _.CreateMoments() =
        OrdinalMoments(layout, count, estimates, draw)

    override _.Votes implied =
        TwoStep.votes layout margins estimates count implied

    override _.Surrogate =
        let continuous = { Variables = layout.Categories.Length; HasMeans = true }

        let place (moment: OrdinalMoment) =
            match moment with
            | OrdinalMoment.Threshold _ -> -1
            | OrdinalMoment.Mean i -> i
            | OrdinalMoment.Covariance(i, j) -> continuous.Offset + Vech.index i j

        Some
            {
                Continuous = continuous
                Places = Array.map place layout.Moments
                Convert = fun moments -> layout.Latent moments ||> Layout.pack continuous
                WeighsAtImplied = true
            }

    override _.UnderNull(implied, _) =
        OrdinalSample(
            label,
            count,
            layout,
            margins,
            estimates,
            implied,
            OrdinalDraws.fromLatentNormal layout count implied
        )
