namespace SemFunctional.Core

open System

/// Derivatives of log P(category | z) for one row.
[<Struct; NoEquality; NoComparison>]
type private SerialScores = { Rho: float; RhoTwice: float; LowCut: float; HighCut: float }

/// Correlations with a continuous variable, as the second of two steps. As for `Polychoric`, a row's influence is
/// (s − A·(its influence on the margins))/mean(s²), with s its score in ρ and A the mean of s times the other scores.
module internal Polyserial =
    /// With u = (τ − ρz)/√(1 − ρ²) at either cut, the probability is Φ(u_high) − Φ(u_low).
    let private scoresOf (item: Item) (measure: Measure) (rho: float) (row: int) : SerialScores =
        let z, code, spread = measure.Standardized[row], item.Codes[row], 1.0 - rho * rho
        let root = sqrt spread

        // u, and the derivatives of Φ(u): in τ, in ρ, and twice in ρ.
        let inline edge (cut: float) =
            if Double.IsInfinity cut then
                struct (cut, 0.0, 0.0, 0.0)
            else
                let u, slope = (cut - rho * z) / root, (rho * cut - z) / (spread * root)
                let height, bend = Normal.density u, (cut / root + 3.0 * rho * slope) / spread
                struct (u, height / root, height * slope, height * (bend - u * slope * slope))

        let struct (low, lowCut, lowSlope, lowBend) = edge item.Cuts[code]
        let struct (high, highCut, highSlope, highBend) = edge item.Cuts[code + 1]
        let probability = Normal.between low high
        let score = (highSlope - lowSlope) / probability

        {
            Rho = score
            RhoTwice = (highBend - lowBend) / probability - score * score
            LowCut = -lowCut / probability
            HighCut = highCut / probability
        }

    /// A row's share in A·influence for a measure, given each row's s and −∂/∂z of the pair's log-density.
    let private throughMeasure (measure: Measure) (scores: float[]) (pulls: float[]) : int -> float =
        let count = float scores.Length
        let ofMean = Products.inner scores pulls / count

        let ofVariance =
            Products.inner scores (Array.map2 (fun pull z -> 0.5 * (pull * z - 1.0)) pulls measure.Standardized)
            / count

        fun row -> ofMean * measure.OnMean[row] + ofVariance * measure.OnVariance[row]

    let private meanSquare (scores: float[]) : float =
        Products.inner scores scores / float scores.Length

    let private influence (item: Item) (measure: Measure) (rho: float) : int -> float =
        let all = Array.init item.Codes.Length (scoresOf item measure rho)
        let scores, slopes = all |> Array.map _.Rho, Array.zeroCreate item.Cuts.Length

        for row in 0 .. all.Length - 1 do
            let code, weight = item.Codes[row], scores[row] / float all.Length
            slopes[code] <- slopes[code] + weight * all[row].LowCut
            slopes[code + 1] <- slopes[code + 1] + weight * all[row].HighCut

        let pulls = Array.map2 (fun z row -> z + rho * (row.LowCut + row.HighCut)) measure.Standardized all
        let byItem, byMeasure = Margins.onThresholds item slopes, throughMeasure measure scores pulls
        let information = meanSquare scores
        fun row -> ((scoresOf item measure rho row).Rho - byItem[item.Codes[row]] - byMeasure row) / information

    /// The polyserial correlation (Olsson, Drasgow and Dorans 1982). None where it is ±1.
    let estimate (item: Item) (measure: Measure) : Estimate option =
        let derivatives (rho: float) =
            let mutable slope = 0.0
            let mutable curvature = 0.0

            for row in 0 .. item.Codes.Length - 1 do
                let scores = scoresOf item measure rho row
                slope <- slope + scores.Rho
                curvature <- curvature + scores.RhoTwice

            struct (slope, curvature)

        let normalScores = Array.map (Array.get (Margins.normalScores item)) item.Codes

        Products.inner normalScores measure.Standardized / Products.inner normalScores normalScores
        |> Correlation.maximize derivatives
        |> Option.map (fun rho -> { Value = rho; Influence = influence item measure rho })

    /// Pearson's correlation. With a binary variable the influence is that of a moment. None where it is ±1.
    let pearson (first: Measure) (second: Measure) : Estimate option =
        let x, y = first.Standardized, second.Standardized
        let rho = Products.inner x y / float x.Length
        let spread = 1.0 - rho * rho

        let pull (own: float[]) (other: float[]) (row: int) = (own[row] - rho * other[row]) / spread

        let score (row: int) =
            rho / spread + pull x y row * pull y x row

        if 1.0 - abs rho < Correlation.Boundary then
            None
        elif first.IsBinary || second.IsBinary then
            let influence row =
                x[row] * y[row] - rho - 0.5 * rho * (first.OnVariance[row] + second.OnVariance[row])

            Some { Value = rho; Influence = influence }
        else
            let scores = Array.init x.Length score
            let byFirst = throughMeasure first scores (Array.init x.Length (pull x y))
            let bySecond = throughMeasure second scores (Array.init x.Length (pull y x))
            let information = meanSquare scores

            Some
                {
                    Value = rho
                    Influence = fun row -> (score row - byFirst row - bySecond row) / information
                }
