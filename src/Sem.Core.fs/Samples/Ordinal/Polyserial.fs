namespace SemFunctional.Core

open System

/// Derivatives of log P(category | z) for one row.
[<Struct; NoEquality; NoComparison>]
type private SerialScores = { Rho: float; RhoTwice: float; LowCut: float; HighCut: float }

/// Correlations with a continuous variable, as the second of two steps. As for `Polychoric`, a row's influence is
/// (s − A·(its influence on the margins))/mean(s²), with s its score in ρ and A the mean of s times the other scores.
/// The means are over all rows, and s is zero in a row that lacks either variable.
module internal Polyserial =
    /// With u = (τ − ρz)/√(1 − ρ²) at either cut, the probability is Φ(u_high) − Φ(u_low).
    let private scoresOf (item: Probit) (measure: Measure) (rho: float) (row: int) : SerialScores =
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

        let struct (low, lowCut, lowSlope, lowBend) = edge (item.Edge(row, code))
        let struct (high, highCut, highSlope, highBend) = edge (item.Edge(row, code + 1))
        let probability = Normal.between low high
        let score = (highSlope - lowSlope) / probability

        {
            Rho = score
            RhoTwice = (highBend - lowBend) / probability - score * score
            LowCut = -lowCut / probability
            HighCut = highCut / probability
        }

    /// A row's share in A·influence for a measure, given each row's s and −∂/∂z of the pair's log-density.
    let private throughMeasure (weights: float[]) (measure: Measure) (scores: float[]) (pulls: float[]) : int -> float =
        let ofCoefficients =
            measure.Predictors
            |> Array.map (fun column -> Regressors.mean weights (fun row -> scores[row] * pulls[row] * column[row]))

        let ofVariance =
            Regressors.mean weights (fun row -> 0.5 * scores[row] * (pulls[row] * measure.Standardized[row] - 1.0))

        fun row -> Regressors.combine measure.OnCoefficients ofCoefficients row + ofVariance * measure.OnVariance[row]

    let private meanProduct (weights: float[]) (left: float[]) (right: float[]) : float =
        Regressors.mean weights (fun row -> left[row] * right[row])

    let private withInfluences
        (rows: Regressors)
        (weights: float[])
        (item: Probit)
        (measure: Measure)
        (rho: float)
        : Estimate option =
        let scores, pulls = Array.zeroCreate rows.Count, Array.zeroCreate rows.Count
        let slopes = Array.zeroCreate item.Parameters.Length

        for row in 0 .. rows.Count - 1 do
            if weights[row] > 0.0 then
                let own = scoresOf item measure rho row
                let share = weights[row] * own.Rho / float rows.Count
                scores[row] <- own.Rho
                pulls[row] <- measure.Standardized[row] + rho * (own.LowCut + own.HighCut)
                Probit.addEdge rows item row item.Codes[row] (share * own.LowCut) slopes
                Probit.addEdge rows item row (item.Codes[row] + 1) (share * own.HighCut) slopes

        let byMeasure, information =
            throughMeasure weights measure scores pulls, meanProduct weights scores scores

        // The scores are computed again, so that no pair keeps a value for each row.
        let influence (row: int) =
            let score =
                if item.Has row && measure.IsPresent[row] then
                    (scoresOf item measure rho row).Rho
                else
                    0.0

            ((if Double.IsFinite score then score else 0.0)
             - Regressors.combine item.Influences slopes row
             - byMeasure row)
            / information

        if Correlation.isInformed rows information then
            Some(Estimate.byRow rho influence)
        else
            None

    /// The polyserial correlation (Olsson, Drasgow and Dorans 1982). None where it is ±1.
    let estimate (rows: Regressors) (item: Probit) (measure: Measure) : Estimate option =
        let weights =
            rows.Weights
            |> Array.mapi (fun row weight -> if item.Has row && measure.IsPresent[row] then weight else 0.0)

        let derivatives (rho: float) =
            let mutable slope = 0.0
            let mutable curvature = 0.0

            for row in 0 .. weights.Length - 1 do
                if weights[row] > 0.0 then
                    let scores = scoresOf item measure rho row
                    slope <- slope + weights[row] * scores.Rho
                    curvature <- curvature + weights[row] * scores.RhoTwice

            struct (slope, curvature)

        meanProduct weights item.NormalScores measure.Standardized
        / meanProduct weights item.NormalScores item.NormalScores
        |> Correlation.maximize derivatives
        |> Option.bind (withInfluences rows weights item measure)

    /// The normal likelihood's ρ for standard scores with mean product c and mean squares that add up to q. Its slope is
    /// (ρ(1 − ρ²) + (1 + ρ²)c − ρq)/(1 − ρ²)², so it is c itself where both margins come from these same rows.
    let private normalCorrelation (product: float) (squares: float) : float option =
        let derivatives (rho: float) =
            let spread = 1.0 - rho * rho
            let slope = rho * spread + (1.0 + rho * rho) * product - rho * squares
            let bend = 1.0 - 3.0 * rho * rho + 2.0 * rho * product - squares + 4.0 * rho * slope / spread
            struct (slope / (spread * spread), bend / (spread * spread))

        if abs (squares - 2.0) < 1e-12 then
            Some product |> Option.filter (fun rho -> 1.0 - abs rho >= Correlation.Boundary)
        else
            Correlation.maximize derivatives (2.0 * product / squares)

    /// The influence on ρ by moments, which needs no normality. The last term is zero unless values are missing.
    let private byMoments (first: Measure) (second: Measure) (both: float) (rho: float) (row: int) : float =
        let x, y = first.Standardized[row], second.Standardized[row]
        let joint = if first.IsPresent[row] && second.IsPresent[row] then 1.0 / both else 0.0

        let unshared (measure: Measure) (z: float) =
            if measure.IsPresent[row] then (joint - 1.0 / measure.Coverage) * (z * z - 1.0) else 0.0

        joint * (x * y - rho)
        - 0.5 * rho * (first.OnVariance[row] + second.OnVariance[row])
        - rho / (1.0 + rho * rho) * (unshared first x + unshared second y)

    /// Pearson's correlation. With a binary variable the influence is that of moments. None where it is ±1.
    let pearson (rows: Regressors) (first: Measure) (second: Measure) : Estimate option =
        let x, y = first.Standardized, second.Standardized

        let hasBoth (row: int) =
            first.IsPresent[row] && second.IsPresent[row]

        let weights = rows.Weights |> Array.mapi (fun row weight -> if hasBoth row then weight else 0.0)
        let both = Array.average weights

        let withInfluences (rho: float) =
            let spread = 1.0 - rho * rho

            let pull (own: float[]) (other: float[]) (row: int) = (own[row] - rho * other[row]) / spread

            let score (row: int) =
                if hasBoth row then rho / spread + pull x y row * pull y x row else 0.0

            let scores = Array.init x.Length score
            let information = meanProduct weights scores scores

            if first.IsBinary || second.IsBinary then
                Some(Estimate.byRow rho (byMoments first second both rho))
            elif Correlation.isInformed rows information then
                let byFirst = throughMeasure weights first scores (Array.init x.Length (pull x y))
                let bySecond = throughMeasure weights second scores (Array.init x.Length (pull y x))
                Some(Estimate.byRow rho (fun row -> (score row - byFirst row - bySecond row) / information))
            else
                None

        normalCorrelation (meanProduct weights x y / both) ((meanProduct weights x x + meanProduct weights y y) / both)
        |> Option.bind withInfluences
