namespace SemFunctional.Core

open System
open System.Numerics
open MathNet.Numerics
open MathNet.Numerics.Integration

/// The standard normal law.
module internal Normal =
    /// φ
    let density (x: float) : float =
        Constants.InvSqrt2Pi * exp (-0.5 * x * x)

    /// Φ
    let below (x: float) : float =
        0.5 * SpecialFunctions.Erfc(-Constants.Sqrt1Over2 * x)

    /// Φ(high) − Φ(low), with relative accuracy in either tail.
    let between (low: float) (high: float) : float =
        if low > 0.0 then below -low - below -high else below high - below low

    /// Φ⁻¹
    let quantile (p: float) : float =
        -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2.0 * p)

/// The standard bivariate normal law at one correlation, |ρ| < 1.
/// By Plackett's identity with |ρ| = cos t, and s the sign of ρ, Φ₂(h, k) − Φ(h)Φ(k) is s/2π times the integral of
/// exp(−(h − sk)²/2sin²t − shk/(1 + cos t)) from arccos|ρ| to π/2. Gauss–Legendre panels that halve towards the
/// singularity at t = 0 give it to 1e-15, and all points (h, k) share their nodes.
[<Sealed>]
type internal BivariateNormal(correlation: float) =
    static let ruleOf (order: int) =
        let rule = GaussLegendreRule(0.0, 1.0, order)
        rule.Abscissas, rule.Weights

    static let wideRule, narrowRule = ruleOf 12, ruleOf 8
    static let tailRule = lazy (GaussLegendreRule(0.0, 1.0, 128))

    let sign, spread = Math.CopySign(1.0, correlation), (1.0 - correlation) * (1.0 + correlation)
    let last = acos (abs correlation)
    let panels = max 1 (int (ceil (Math.Log2(Constants.PiOver2 / last))))
    let nodes, nodeWeights = if abs correlation < 0.4 then narrowRule else wideRule
    let length = Simd.roundUp (panels * nodes.Length)

    let weights, ofDifference, ofProduct =
        Array.zeroCreate<float> length, Array.zeroCreate<float> length, Array.zeroCreate<float> length

    do
        for panel in 0 .. panels - 1 do
            let high = Math.ScaleB(Constants.PiOver2, -panel)
            let width = high - max last (0.5 * high)

            for node in 0 .. nodes.Length - 1 do
                let cosine, at = cos (high - width * nodes[node]), panel * nodes.Length + node
                weights[at] <- sign * width * nodeWeights[node] / Constants.Pi2
                ofDifference[at] <- -0.5 / ((1.0 - cosine) * (1.0 + cosine))
                ofProduct[at] <- -sign / (1.0 + cosine)

    /// Φ₂(h, k) − Φ(h)Φ(k), for finite h and k.
    member _.Excess(h: float, k: float) : float =
        Jit.optimize ()
        let difference, product = (h - sign * k) * (h - sign * k), h * k
        let mutable sum = Vector<float>.Zero
        let mutable at = 0

        while at < length do
            let exponent = Vector<float>(ofDifference, at) * difference + Vector<float>(ofProduct, at) * product
            sum <- sum + Vector<float>(weights, at) * Vector.Exp exponent
            at <- at + Simd.lanes ()

        Vector.Sum sum

    /// φ₂(h, k), which is ∂Φ₂/∂ρ, and its own derivative in ρ.
    member _.Density(h: float, k: float) : struct (float * float) =
        let form = (h * h - 2.0 * correlation * h * k + k * k) / spread
        let density = exp (-0.5 * form) / (Constants.Pi2 * sqrt spread)
        struct (density, density * (correlation + h * k - correlation * form) / spread)

    /// `Excess` and both parts of `Density` at many points, which must fill whole vectors.
    member _.OnGrid(across: float[], down: float[], excess: float[], density: float[], bend: float[]) : unit =
        Jit.optimize ()
        let inverse, height = 1.0 / spread, 1.0 / (Constants.Pi2 * sqrt spread)

        for vector in 0 .. across.Length / Simd.lanes () - 1 do
            let at = vector * Simd.lanes ()
            let h, k = Vector<float>(across, at), Vector<float>(down, at)
            let difference, product = (h - sign * k) * (h - sign * k), h * k
            let mutable sum = Vector<float>.Zero

            for node in 0 .. panels * nodes.Length - 1 do
                sum <- sum + weights[node] * Vector.Exp(ofDifference[node] * difference + ofProduct[node] * product)

            let form = (h * h - 2.0 * correlation * product + k * k) * inverse
            let value = height * Vector.Exp(-0.5 * form)
            sum.CopyTo(excess, at)
            value.CopyTo(density, at)
            (value * inverse * (Vector<float>(correlation) + product - correlation * form)).CopyTo(bend, at)

    /// P(low < Y < high | X = x)
    member _.Conditional(x: float, low: float, high: float) : float =
        Normal.between ((low - correlation * x) / sqrt spread) ((high - correlation * x) / sqrt spread)

    /// Writes the same between each two neighbours among rising cuts, from the nearer tail at each cut.
    member _.Conditionals(x: float, cuts: float[], target: float[]) : unit =
        let scale = 1.0 / sqrt spread
        let mutable low = (cuts[0] - correlation * x) * scale
        let mutable lowTail = Normal.below -(abs low)

        for k in 1 .. cuts.Length - 1 do
            let high = (cuts[k] - correlation * x) * scale
            let highTail = Normal.below -(abs high)

            target[k - 1] <-
                if low > 0.0 then lowTail - highTail
                elif high > 0.0 then 1.0 - highTail - lowTail
                else highTail - lowTail

            low <- high
            lowTail <- highTail

    /// P(left < X < right, low < Y < high) where it is too small to be a difference of values of Φ₂.
    member this.SmallRectangle(left: float, right: float, low: float, high: float) : float =
        let first = max left -9.0
        let width = min right 9.0 - first

        (tailRule.Value.Abscissas, tailRule.Value.Weights)
        ||> Array.fold2
                (fun sum node weight ->
                    let x = first + width * node
                    sum + width * weight * Normal.density x * this.Conditional(x, low, high))
                0.0
