namespace SemFunctional.Core

open System

/// An ordinal variable: a standard normal one, cut at thresholds.
[<NoEquality; NoComparison>]
type internal Item =
    {
        /// Each row's category, from 0. A missing answer has the code after the last category's.
        Codes: int[]
        /// The number of rows with each code, where all have the weight 1.
        Tally: float[] option
        /// Among the rows that have an answer.
        Shares: float[]
        /// Category c lies between cuts c and c + 1. The first is −∞ and the last +∞.
        Cuts: float[]
        /// The normal density at each cut.
        Heights: float[]
        /// The share of rows that have an answer.
        Coverage: float
    }

    member this.Categories: int = this.Shares.Length

/// A continuous variable beside ordinal ones, regressed on a constant and on any covariates.
/// Influences are in standard units, on β/σ and on σ²/σ². They and the residuals are zero where the value is missing.
[<NoEquality; NoComparison>]
type internal Measure =
    {
        IsPresent: bool[]
        Coverage: float
        /// The constant, then the covariates' standard scores.
        Predictors: float[][]
        Coefficients: float[]
        Deviation: float
        Standardized: float[]
        OnCoefficients: float[][]
        OnVariance: float[]
        /// With two values, the normal scores of its mean and variance are collinear.
        IsBinary: bool
    }

/// The first of the two steps: each variable by itself, from the rows that have it.
module internal Margins =
    /// Thresholds Φ⁻¹ of the cumulative shares. None where a category is empty.
    let item (weights: float[]) (categories: int) (column: float[]) : Item option =
        Jit.optimize ()
        let codes, all = Array.zeroCreate<int> column.Length, Array.zeroCreate<float> (categories + 1)

        for row in 0 .. column.Length - 1 do
            codes[row] <- if Double.IsNaN column[row] then categories else int column[row]
            all[codes[row]] <- all[codes[row]] + weights[row]

        let counts = Array.take categories all
        let cumulative = Array.scan (+) 0.0 counts
        let total = cumulative[categories]

        if counts |> Array.forall (fun count -> count > 1e-14 * total) then
            let cuts = cumulative |> Array.map (fun count -> Normal.quantile (count / total))

            Some
                {
                    Codes = codes
                    Tally =
                        if MemoryExtensions.ContainsAnyExcept<float>(ReadOnlySpan weights, 1.0) then
                            None
                        else
                            Some all
                    Shares = counts |> Array.map (fun count -> count / total)
                    Cuts = cuts
                    Heights = Array.map Normal.density cuts
                    Coverage = total / float column.Length
                }
        else
            None

    let cutsOf (thresholds: float[]) : float[] =
        Array.concat [ [| -infinity |]; thresholds; [| infinity |] ]

    /// The same rows under other thresholds, which must increase.
    let withThresholds (thresholds: float[]) (item: Item) : Item =
        let cuts = cutsOf thresholds

        { item with
            Shares = cuts |> Array.pairwise |> Array.map (fun (low, high) -> Normal.between low high)
            Cuts = cuts
            Heights = Array.map Normal.density cuts
        }

    /// Each code's influence on Σ slopes[c]·τ_c. That of an answer on one threshold is (1[x < c] − Φ(τ_c))/φ(τ_c),
    /// over the coverage. A missing answer has none.
    let onThresholds (item: Item) (slopes: float[]) : float[] =
        let result = Array.zeroCreate item.Categories

        for cut in item.Categories - 1 .. -1 .. 1 do
            result[cut - 1] <- result[cut] + slopes[cut] / item.Heights[cut]

        let mean = Products.inner result item.Shares
        Array.init (result.Length + 1) (fun c -> if c < result.Length then (result[c] - mean) / item.Coverage else 0.0)

    let threshold (item: Item) (cut: int) : Estimate =
        let byCode = onThresholds item (Array.init item.Cuts.Length (fun c -> if c = cut then 1.0 else 0.0))

        Estimate.byCell
            item.Cuts[cut]
            {
                Values = byCode
                First = item.Codes
                Width = 0
                Second = item.Codes
                Tally = item.Tally
            }

    /// E(z | category)
    let normalScores (item: Item) : float[] =
        Array.init item.Categories (fun c -> (item.Heights[c] - item.Heights[c + 1]) / item.Shares[c])

    /// The normal scores are zx and ½(z² − 1), and the information is the mean of their outer products (Muthén 1984).
    /// Where that is singular the influences are those of moments. None where the predictors leave no variance.
    let measure (rows: Regressors) (values: float[]) : Measure option =
        let isPresent = values |> Array.map (Double.IsNaN >> not)
        let weights = Array.map2 (fun present weight -> if present then weight else 0.0) isPresent rows.Weights
        let predictors = Array.append [| Array.create rows.Count 1.0 |] rows.Columns
        let coverage, variety = Array.average weights, Regressors.variety weights values
        let centre = Regressors.mean weights (Array.get values) / coverage

        let wherePresent (value: int -> float) =
            Array.init rows.Count (fun row -> if isPresent[row] then value row else 0.0)

        let meanSquare (column: float[]) =
            Regressors.mean weights (fun row -> column[row] * column[row]) / coverage

        let regress (inverse: Matrix) =
            let centred = wherePresent (fun row -> values[row] - centre)

            let slopes =
                predictors
                |> Array.map (fun column -> Regressors.mean weights (fun row -> column[row] * centred[row]))
                |> Products.applied inverse

            let residuals = wherePresent (fun row -> centred[row] - Regressors.combine predictors slopes row)
            let deviation = sqrt (meanSquare residuals)
            let z = residuals |> Array.map (fun residual -> residual / deviation)
            let spread = wherePresent (fun row -> 0.5 * (z[row] * z[row] - 1.0))
            let linear = predictors |> Array.map (Array.map2 (*) z)
            let scores = Array.append linear [| spread |]

            let normal =
                Regressors.tryInvert (Regressors.meanProducts weights scores)
                |> Option.filter (fun _ -> variety > 2 && meanSquare spread > 1e-9)

            let influences =
                match normal with
                | Some known -> Regressors.influences known scores
                | None ->
                    Array.append (Regressors.influences inverse linear) [| Array.map ((*) (2.0 / coverage)) spread |]

            if variety > 1 && deviation * deviation > 1e-11 * meanSquare centred then
                Some
                    {
                        IsPresent = isPresent
                        Coverage = coverage
                        Predictors = predictors
                        Coefficients = Array.updateAt 0 (centre + slopes[0]) slopes
                        Deviation = deviation
                        Standardized = z
                        OnCoefficients = Array.take predictors.Length influences
                        OnVariance = Array.last influences
                        IsBinary = normal.IsNone
                    }
            else
                None

        Regressors.tryInvert (Regressors.meanProducts weights predictors) |> Option.bind regress

    let private combination (measure: Measure) (factors: float[]) : Estimate =
        Estimate.byRow (Products.inner factors measure.Coefficients) (fun row ->
            measure.Deviation * Regressors.combine measure.OnCoefficients factors row)

    /// The mean where all covariates are zero.
    let intercept (rows: Regressors) (measure: Measure) : Estimate =
        combination measure (Array.append [| 1.0 |] (Regressors.origin rows))

    let slope (rows: Regressors) (measure: Measure) (covariate: int) : Estimate =
        combination measure (Array.append [| 0.0 |] (Regressors.perUnit rows covariate))

    let variance (measure: Measure) : Estimate =
        let value = measure.Deviation * measure.Deviation
        Estimate.byRow value (fun row -> value * measure.OnVariance[row])

    /// A correlation with this variable, times its standard deviation.
    let rescale (measure: Measure) (estimate: Estimate) : Estimate =
        Estimate.byRow (measure.Deviation * estimate.Value) (fun row ->
            measure.Deviation * (estimate.Influence row + 0.5 * estimate.Value * measure.OnVariance[row]))
