namespace SemFunctional.Core

open System

/// ML on complete rows, which are whitened before they are squared: y = L⁻¹(x − x̄) and z = (y, vech yy′ − R),
/// with R the mean of yy′. Most of what the tests need of z then follows from y alone.
[<Sealed>]
type internal RowLikelihood(sample: GroupSample, moments: SampleMoments, data: CentredRows, layout: Layout) =
    inherit Likelihood(sample, moments, layout)
    let size = layout.Variables
    let centre = Matrix(1, Vech.length size)
    let fourth = lazy (FourthMoments(size, layout.HasMeans))

    member private this.Blocks: seq<struct (int * Matrix * float[])> =
        data.Blocks this.Normal.InverseTransposed

    override this.Influence(first, block) =
        let struct (rows, weights) = data.Centred(first, this.Normal.InverseTransposed)
        Vech.pack (centre.Row 0) Vech.RootHalf 1.0 this.WhitenedCovariance
        Vech.centredSquares block layout.HasMeans Vech.RootHalf rows weights centre

    override this.WhitenedGamma target =
        fourth.Value.Clear()

        for first in 0 .. Limits.BlockRows .. data.Rows - 1 do
            let struct (rows, weights) = data.Centred(first, this.Normal.InverseTransposed)
            fourth.Value.Add(rows, weights)

        fourth.Value.Covariance(target, this.WhitenedCovariance)

    /// zᵢ·zⱼ = ½(yᵢ·yⱼ)² − ½yᵢ′Ryᵢ − ½yⱼ′Ryⱼ + ½tr R², plus yᵢ·yⱼ with means.
    override this.InfluenceGram() =
        let all, weights = Matrix(data.Rows, size), Array.zeroCreate<float> data.Rows

        for struct (first, rows, blockWeights) in this.Blocks do
            Matrix.copyRows all first rows 0 rows.Rows
            Array.Copy(blockWeights, 0, weights, first, rows.Rows)

        let gram, spread = Products.gram all, Products.product all this.WhitenedCovariance
        let quarterTrace = 0.25 * Matrix.sumOfSquares this.WhitenedCovariance

        let centring =
            Array.init all.Rows (fun i -> 0.5 * Products.inner (Matrix.row i all) (Matrix.row i spread) - quarterTrace)

        let linear = if layout.HasMeans then 1.0 else 0.0

        for i in 0 .. gram.Rows - 1 do
            for j in 0 .. gram.Rows - 1 do
                let dot = gram[i, j]
                gram[i, j] <- weights[i] * weights[j] * ((0.5 * dot + linear) * dot - centring[i] - centring[j])

        gram

    /// The mean of ½(y·y)² less ½tr R², plus tr R with means.
    override this.Spread() =
        let fourths =
            this.Blocks |> Seq.sumBy (fun (struct (_, rows, weights)) -> Products.fourthPowers weights rows)

        let ofMeans = if layout.HasMeans then Matrix.trace this.WhitenedCovariance else 0.0
        0.5 * (fourths - Matrix.sumOfSquares this.WhitenedCovariance) + ofMeans

    override this.Scores(derivatives, width, take) =
        match derivatives.RowScores with
        | Some fill ->
            let scores = Matrix(min data.Rows Limits.BlockRows, width)

            for struct (first, rows, weights) in this.Blocks do
                fill rows scores
                Matrix.scaleRows weights scores
                take first scores
        | None -> base.Scores(derivatives, width, take)
