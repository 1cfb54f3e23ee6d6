namespace SemFunctional.Core

/// One sample moment, and each row's influence on it.
[<NoEquality; NoComparison>]
type internal Estimate = { Value: float; Influence: int -> float }

/// An ordinal variable: a standard normal one, cut at thresholds.
[<NoEquality; NoComparison>]
type internal Item =
    {
        /// Each row's category, from 0.
        Codes: int[]
        Shares: float[]
        /// Category c lies between cuts c and c + 1. The first is −∞ and the last +∞.
        Cuts: float[]
        /// The normal density at each cut.
        Heights: float[]
    }

    member this.Categories: int = this.Shares.Length

/// A continuous variable beside ordinal ones. Influences are in standard units: on μ/σ and on σ²/σ².
[<NoEquality; NoComparison>]
type internal Measure =
    {
        Mean: float
        Deviation: float
        Standardized: float[]
        OnMean: float[]
        OnVariance: float[]
        /// With two values, the normal scores of its mean and variance are collinear.
        IsBinary: bool
    }

/// The first of the two steps: each variable by itself.
module internal Margins =
    /// Thresholds Φ⁻¹ of the cumulative shares. None where a category is empty.
    let item (categories: int) (codes: int[]) : Item option =
        let counts = Array.zeroCreate<int> categories

        for code in codes do
            counts[code] <- counts[code] + 1

        if Array.contains 0 counts then
            None
        else
            let share (count: int) = float count / float codes.Length
            let cuts = Array.scan (+) 0 counts |> Array.map (share >> Normal.quantile)

            Some
                {
                    Codes = codes
                    Shares = Array.map share counts
                    Cuts = cuts
                    Heights = Array.map Normal.density cuts
                }

    /// The same rows under other thresholds, which must increase.
    let withThresholds (thresholds: float[]) (item: Item) : Item =
        let cuts = Array.concat [ [| -infinity |]; thresholds; [| infinity |] ]

        { item with
            Shares = cuts |> Array.pairwise |> Array.map (fun (low, high) -> Normal.between low high)
            Cuts = cuts
            Heights = Array.map Normal.density cuts
        }

    /// Each category's influence on Σ slopes[c]·τ_c. That on one threshold is (1[x < c] − Φ(τ_c))/φ(τ_c).
    let onThresholds (item: Item) (slopes: float[]) : float[] =
        let result = Array.zeroCreate item.Categories

        for cut in item.Categories - 1 .. -1 .. 1 do
            result[cut - 1] <- result[cut] + slopes[cut] / item.Heights[cut]

        let mean = Products.inner result item.Shares
        result |> Array.map (fun value -> value - mean)

    let threshold (item: Item) (cut: int) : Estimate =
        let byCategory = onThresholds item (Array.init item.Cuts.Length (fun c -> if c = cut then 1.0 else 0.0))
        { Value = item.Cuts[cut]; Influence = fun row -> byCategory[item.Codes[row]] }

    /// E(z | category)
    let normalScores (item: Item) : float[] =
        Array.init item.Categories (fun c -> (item.Heights[c] - item.Heights[c + 1]) / item.Shares[c])

    /// The normal scores are z and ½(z² − 1), and the information is the mean of their outer products (Muthén 1984).
    /// Where that is singular the influences are those of moments, z and z² − 1. None for a constant.
    let measure (values: float[]) : Measure option =
        let mean = Array.average values
        let deviation = sqrt (values |> Array.averageBy (fun x -> (x - mean) * (x - mean)))
        let z = values |> Array.map (fun x -> (x - mean) / deviation)
        let spread = z |> Array.map (fun x -> 0.5 * (x * x - 1.0))

        let across, own =
            Products.inner z spread / float z.Length, Products.inner spread spread / float z.Length

        let determinant = own - across * across
        let isBinary = determinant < 1e-9 * (1.0 + own)

        let combine (ofMean: float) (ofSpread: float) =
            Array.map2 (fun first second -> ofMean * first + ofSpread * second) z spread

        if values |> Array.forall (fun x -> x = values[0]) then
            None
        else
            Some
                {
                    Mean = mean
                    Deviation = deviation
                    Standardized = z
                    OnMean = if isBinary then z else combine (own / determinant) (-across / determinant)
                    OnVariance =
                        if isBinary then combine 0.0 2.0 else combine (-across / determinant) (1.0 / determinant)
                    IsBinary = isBinary
                }

    let mean (measure: Measure) : Estimate =
        {
            Value = measure.Mean
            Influence = fun row -> measure.Deviation * measure.OnMean[row]
        }

    let variance (measure: Measure) : Estimate =
        let value = measure.Deviation * measure.Deviation
        { Value = value; Influence = fun row -> value * measure.OnVariance[row] }

    /// A correlation with this variable, times its standard deviation.
    let rescale (measure: Measure) (estimate: Estimate) : Estimate =
        {
            Value = measure.Deviation * estimate.Value
            Influence =
                fun row -> measure.Deviation * (estimate.Influence row + 0.5 * estimate.Value * measure.OnVariance[row])
        }

module internal Correlation =
    /// A correlation nearer ±1 than this counts as ±1.
    [<Literal>]
    let Boundary = 1e-6

    /// Maximizes a likelihood in ρ by Newton's method within a shrinking bracket. `derivatives` gives the first and
    /// second; they may be NaN where ρ is so extreme that a probability underflows. None without a maximum inside ±1.
    let maximize (derivatives: float -> struct (float * float)) (start: float) : float option =
        let rec search (remaining: int) (low: float) (high: float) (rho: float) =
            let struct (slope, curvature) = derivatives rho
            let step = -slope / curvature

            if curvature < 0.0 && abs step < 1e-7 * (1.0 - abs rho) then
                Some(rho + step)
            elif remaining = 0 || 1.0 - abs rho < Boundary then
                None
            else
                let rises = if System.Double.IsFinite slope then slope > 0.0 else rho < 0.0
                let low, high = if rises then rho, high else low, rho
                let next = rho + step
                let isSafe = curvature < 0.0 && low < next && next < high && 1.0 - abs next > 0.1 * (1.0 - abs rho)
                search (remaining - 1) low high (if isSafe then next else 0.5 * (low + high))

        search 100 -1.0 1.0 (System.Math.Clamp(start, -0.95, 0.95))
