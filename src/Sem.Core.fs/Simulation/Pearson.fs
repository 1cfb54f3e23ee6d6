/// Pearson's system, which has one law for every shape that any law can have: kurtosis > skewness² − 2.
module internal SemFunctional.Core.Pearson

open System

/// Gamma(shape, 1), by Marsaglia and Tsang's method.
let rec gamma (shape: float) (random: RandomStream) : float =
    if shape < 1.0 then
        gamma (shape + 1.0) random * random.Uniform() ** (1.0 / shape)
    else
        let d, z = shape - 1.0 / 3.0, random.Normal()
        let v = pown (1.0 + z / sqrt (9.0 * d)) 3

        if v > 0.0 && log (random.Uniform()) < 0.5 * z * z + d * (1.0 - v + log v) then
            d * v
        else
            gamma shape random

/// Type I. It works with logarithms, because a gamma variate of small shape underflows.
let private beta (a: float) (b: float) (random: RandomStream) : float =
    let logGamma shape =
        log (gamma (shape + 1.0) random) + log (random.Uniform()) / shape

    let first = logGamma a
    let share = 1.0 / (1.0 + exp (logGamma b - first))
    (share - a / (a + b)) * (a + b) * sqrt ((a + b + 1.0) / (a * b))

/// Type VI.
let private betaPrime (a: float) (b: float) (random: RandomStream) : float =
    let first = gamma a random
    (first / gamma b random - a / (b - 1.0)) * (b - 1.0) * sqrt ((b - 2.0) / (a * (a + b - 1.0)))

/// Type IV: tan θ, where θ has the log-concave density cosʳθ·exp(νθ). Two tangents and the mode's level bound its logarithm.
let private tangent (r: float) (nu: float) : RandomStream -> float =
    let mode = atan (nu / r)

    let logDensity (theta: float) =
        r * log (cos theta / cos mode) + nu * (theta - mode)

    // Where the tangent on one side leaves the mode's level, and the mean length of the tail beyond.
    let side (sign: float) =
        let touch = mode + sign * cos mode / sqrt r
        let slope = nu - r * tan touch
        touch - logDensity touch / slope, 1.0 / abs slope

    let (left, leftTail), (right, rightTail) = side -1.0, side 1.0

    let rec draw (random: RandomStream) =
        let place = left - leftTail + random.Uniform() * (leftTail + right - left + rightTail)
        let fall = if place < left || place > right then -log(random.Uniform()) else 0.0

        let theta =
            if place < left then left - fall * leftTail
            elif place > right then right + fall * rightTail
            else place

        if abs theta < Math.PI / 2.0 && log (random.Uniform()) < logDensity theta + fall then
            (tan theta - nu / r) * r * sqrt ((r - 1.0) / (r * r + nu * nu))
        else
            draw random

    draw

let isPossible (shape: Shape) : bool =
    shape.Kurtosis > shape.Skewness * shape.Skewness - 2.0

/// Draws with mean 0, variance 1 and this shape.
let sampler (shape: Shape) : RandomStream -> float =
    let s, beta1, beta2 = abs shape.Skewness, shape.Skewness * shape.Skewness, shape.Kurtosis + 3.0
    let pastGamma = 2.0 * beta2 - 3.0 * beta1 - 6.0
    let r = 6.0 * (beta2 - beta1 - 1.0) / abs pastGamma
    let pastInverseGamma = 16.0 * (r - 1.0) - beta1 * (r - 2.0) * (r - 2.0)

    let skewedRight: RandomStream -> float =
        if abs pastGamma < 1e-7 && s < 1e-4 then
            _.Normal()
        elif abs pastGamma < 1e-7 then
            fun random -> gamma (4.0 / beta1) random * s / 2.0 - 2.0 / s
        elif pastGamma < 0.0 then
            let tilt = (r + 2.0) * s / sqrt (beta1 * (r + 2.0) * (r + 2.0) + 16.0 * (r + 1.0))
            beta (r * (1.0 - tilt) / 2.0) (r * (1.0 + tilt) / 2.0)
        elif abs pastInverseGamma < 1e-7 * r then
            fun random -> (r / gamma (r + 1.0) random - 1.0) * sqrt (r - 1.0)
        elif pastInverseGamma > 0.0 then
            tangent r (r * (r - 2.0) * s / sqrt pastInverseGamma)
        else
            betaPrime (r * ((r - 2.0) * s / sqrt -pastInverseGamma - 1.0) / 2.0) (r + 1.0)

    if shape.Skewness < 0.0 then (fun random -> -(skewedRight random)) else skewedRight
