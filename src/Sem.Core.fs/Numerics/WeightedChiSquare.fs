/// The law of Q = Σ λⱼZⱼ², for independent standard normal Z and weights λ of any spread and sign.
[<RequireQualifiedAccess>]
module SemFunctional.Core.WeightedChiSquare

open System
open System.Numerics
open SemFunctional.Core.Simd

// Tails come from inverting the moment generating function M(s) = Π (1 − 2λⱼs)^−½:
//
//     P(Q > x) = (1/2πi) ∫ M(s) e^−sx ds/s   upwards through c > 0,   and −P(Q < x) through c < 0.
//
// The path is a hyperbola that leaves the saddlepoint c and bends to the right, where e^−sx decays. The integrand is
// largest at c and hardly oscillates, so the trapezoidal rule has relative accuracy however small the tail is.

/// The distinct non-zero weights, and how often each occurs.
[<NoEquality; NoComparison>]
type private Mixture = { Weights: float[]; Counts: float[]; Length: int }

/// The weights over `scale`, with equal neighbours merged.
let private mixture (weights: float[]) (scale: float) : Mixture =
    Jit.optimize ()
    let distinct, counts = Array.zeroCreate weights.Length, Array.zeroCreate weights.Length
    let mutable length = 0

    for weight in weights do
        let scaled = weight / scale

        if length > 0 && distinct[length - 1] = scaled then
            counts[length - 1] <- counts[length - 1] + 1.0
        elif abs scaled > 1e-300 then
            distinct[length] <- scaled
            counts[length] <- 1.0
            length <- length + 1

    { Weights = distinct; Counts = counts; Length = length }

/// With φ(s) = log M(s) − sx − log s: c·φ′(c) and c²·φ″(c), which have no units.
let private derivatives (q: Mixture) (x: float) (c: float) : struct (float * float) =
    Jit.optimize ()
    let mutable slope = -c * x - 1.0
    let mutable curvature = 1.0

    for j in 0 .. q.Length - 1 do
        let ratio = q.Weights[j] * c / (1.0 - 2.0 * q.Weights[j] * c)
        slope <- slope + q.Counts[j] * ratio
        curvature <- curvature + 2.0 * q.Counts[j] * ratio * ratio

    struct (slope, curvature)

/// The minimum of φ between 0 and `bound`, by Newton's method inside a shrinking bracket. It need not be exact.
let private saddlepoint (q: Mixture) (x: float) (bound: float) : float =
    Jit.optimize ()
    let mutable inner = 0.0
    let mutable outer = bound
    let mutable c = 0.5 * bound
    let mutable steps = 2200

    while steps > 0 do
        let struct (slope, curvature) = derivatives q x c

        if slope * slope < 1e-3 * curvature then
            steps <- 0
        else
            if slope > 0.0 then outer <- c else inner <- c
            let next = c * (1.0 - slope / curvature)
            c <- if next > min inner outer && next < max inner outer then next else 0.5 * (inner + outer)
            steps <- steps - 1

    c

/// The integrand at s = c(1 + w) over its value at c, e^−cxw / ((1 + w) Π (1 − rⱼw)^(mⱼ/2)), as a log modulus and a phase,
/// for one w in each lane. Single factors are multiplied and the turns of their product counted, which saves a logarithm each.
let private logIntegrand
    (q: Mixture)
    (ratios: float[])
    (cx: float)
    (re: Vector<float>)
    (im: Vector<float>)
    : struct (Vector<float> * Vector<float>) =
    Jit.optimize ()
    let zero, one = Vector<float>.Zero, Vector<float>.One
    let mutable modulus = re * -cx
    let mutable phase = im * -cx
    let mutable productRe = one
    let mutable productIm = zero
    let mutable turns = zero

    for j in 0 .. ratios.Length - 1 do
        let ratio = splat -ratios[j]
        let a, b = fma ratio re one, ratio * im

        if j < q.Length && q.Counts[j] > 3.0 then
            modulus <- fma (splat (-0.25 * q.Counts[j])) (Vector.Log(fma a a (b * b))) modulus
            phase <- fma (splat (-0.5 * q.Counts[j])) (angle a b) phase
        else
            for _ in 1 .. (if j < q.Length then int q.Counts[j] else 1) do
                let nextIm = fma productRe b (productIm * a)
                let wasBelow, isBelow = Vector.LessThan<float>(productIm, zero), Vector.LessThan<float>(nextIm, zero)
                let leftwards = Vector.GreaterThan<float>(b, zero)
                let crosses = Vector.AndNot(wasBelow ^^^ isBelow, isBelow ^^^ leftwards)
                turns <- turns + (crosses &&& Vector.ConditionalSelect(leftwards, one, -one))
                productRe <- fma productRe a -(productIm * b)
                productIm <- nextIm
                let size = Vector.Abs productRe + Vector.Abs productIm

                if Vector.GreaterThanAny(size, splat 1e60) || Vector.LessThanAny(size, splat 1e-60) then
                    modulus <- modulus - Vector.Log size * 0.5
                    productRe <- productRe / size
                    productIm <- productIm / size

    let turned = fma turns (splat (2.0 * Math.PI)) (angle productRe productIm)
    struct (modulus - Vector.Log(fma productRe productRe (productIm * productIm)) * 0.25, phase - turned * 0.5)

/// Σ Im(integrand · dw/dt) at t = first, first + step, … along w(t) = width·(bend·(cosh t − 1) + i·sinh t), with the sign
/// of c in `width`. NaN where the integrand grows along this path, so that digits would cancel.
let private sumNodes
    (q: Mixture)
    (ratios: float[])
    (cx: float)
    (width: float)
    (bend: float)
    (first: float)
    (step: float)
    : float =
    Jit.optimize ()
    let growth = exp (step * float (lanes ()))
    let mutable rising = Vector.Exp(Vector.CreateSequence(first, step))
    let mutable sum = 0.0
    let mutable size = 1.0

    while size > 1e-14 && rising[0] < 1e40 && not (Double.IsNaN sum) do
        let falling = Vector<float>.One / rising
        let cosh, sinh = (rising + falling) * 0.5, (rising - falling) * 0.5

        let struct (modulus, phase) =
            logIntegrand q ratios cx ((cosh - Vector<float>.One) * (width * bend)) (sinh * width)

        let struct (sine, cosine) = Vector.SinCos phase
        let magnitude = Vector.Exp modulus
        let terms = magnitude * fma cosine cosh (sine * sinh * bend)
        sum <- if Vector.GreaterThanAny(modulus, splat 2.0) then nan else sum + Vector.Sum terms
        size <- magnitude[lanes () - 1] * cosh[lanes () - 1]
        rising <- rising * growth

    sum

/// The integral over t > 0. Halving the step squares the error, so agreement to 1e-6 leaves about 1e-12.
let rec private integrate (q: Mixture) (ratios: float[]) (cx: float) (width: float) (bend: float) : float =
    let rec refine (step: float) (coarse: float) =
        let fine = 0.5 * (coarse + step * sumNodes q ratios cx width bend (0.5 * step) step)

        if abs (fine - coarse) > 1e-6 * abs fine && step > 1e-4 then
            refine (0.5 * step) fine
        else
            fine

    let step = 0.15
    let result = refine step (step * (0.5 + sumNodes q ratios cx width bend step step))

    if Double.IsNaN result && bend > 1e-3 then
        integrate q ratios cx width (0.25 * bend)
    else
        result

/// P(Q > x) where `side` is 1, P(Q < x) where it is −1, for x ≥ 0.
let private tail (q: Mixture) (x: float) (side: float) : float =
    let mutable nearest = 0.0
    let mutable total = 0.0

    for j in 0 .. q.Length - 1 do
        nearest <- max nearest (side * q.Weights[j])
        total <- total + q.Counts[j]

    // M ends at 1/(2λ); on the left, φ′ has changed sign by −(d/2 + 1)/x at the latest.
    let reach = min (0.5 / nearest) (if side < 0.0 then (total + 2.0) / abs x else infinity)

    // Chernoff's bound at s = 1/(4λ) is below the smallest double.
    if reach > 1e305 || (side > 0.0 && 0.5 * reach * x > 750.0 + 0.35 * total) then
        0.0
    else
        let c = saddlepoint q x (side * reach)
        let struct (_, curvature) = derivatives q x c
        // The pole at zero enters as two more factors, with r = −1.
        let ratios = Array.create (q.Length + 2) -1.0
        let mutable logPeak = -c * x

        for j in 0 .. q.Length - 1 do
            let distance = 1.0 - 2.0 * q.Weights[j] * c
            ratios[j] <- 2.0 * q.Weights[j] * c / distance
            logPeak <- logPeak - 0.5 * q.Counts[j] * log distance

        let width = 1.0 / sqrt curvature
        exp (logPeak + log (width * integrate q ratios (c * x) (side * width) 0.4 / Math.PI))

/// P(Σ λⱼZⱼ² > x), to a relative error under 1e-9 down to 1e-300, for weights of any spread and sign.
let internal upperTail (weights: float[]) (x: float) : float =
    let mutable largest = 0.0
    let mutable mean = 0.0

    for weight in weights do
        largest <- max largest (abs weight)
        mean <- mean + weight

    if largest = 0.0 then
        if x < 0.0 then 1.0 else 0.0
    else
        // P(Q > x) = P(−Q < −x), so the path can always bend to the right.
        let sign = if x < 0.0 then -1.0 else 1.0
        let q, distance = mixture weights (sign * largest), abs x / largest

        if q.Length = 1 && sign = 1.0 && q.Weights[0] = 1.0 then
            Tails.chiSquare q.Counts[0] distance
        elif x >= mean then
            tail q distance sign
        else
            // Below the mean the upper tail exceeds 0.3, so this difference loses nothing.
            1.0 - tail q distance -sign

let private requireWeights (weights: seq<float>) : float[] =
    let values = Array.ofSeq weights

    if not (Array.forall Double.IsFinite values && Array.exists ((<>) 0.0) values) then
        Refuse.With(ErrorKind.Data, "The weights must be finite numbers, and at least one must differ from zero.")

    Array.sortDescending values

let private above (weights: float[]) (x: float) : float =
    let largest = weights |> Array.fold (fun most weight -> max most (abs weight)) 0.0

    if Double.IsNaN x then
        Refuse.With(ErrorKind.Data, "The value at which to take the probability is not a number.")
    elif Double.IsInfinity(x / largest) then
        if x > 0.0 then 0.0 else 1.0
    else
        // In these units the sum of the weights cannot overflow.
        match upperTail (weights |> Array.map (fun weight -> weight / largest)) (x / largest) with
        | p when Double.IsNaN p ->
            Refuse.With(ErrorKind.Computation, "The probability could not be computed at {0}.", x)
        | p -> Math.Clamp(p, 0.0, 1.0)

let private below (weights: float[]) (x: float) : float = above (Array.map (~-) weights) -x

/// P(Q > x), the p-value of a statistic x. Its relative error is under 1e-9, down to 1e-300.
let survival (weights: seq<float>) (x: float) : Result<float, SemError> =
    Refusal.catch (fun () -> above (requireWeights weights) x)

/// P(Q ≤ x), as accurate in the lower tail as `survival` is in the upper.
let cumulative (weights: seq<float>) (x: float) : Result<float, SemError> =
    Refusal.catch (fun () -> below (requireWeights weights) x)

/// The x at which P(Q > x) is the level, which lies between 0 and 1.
let criticalValue (weights: seq<float>) (level: float) : Result<float, SemError> =
    Refusal.catch (fun () ->
        let values = requireWeights weights

        if not (level > 0.0 && level < 1.0) then
            Refuse.With(ErrorKind.Option, "The level must lie between 0 and 1, not {0}.", level)

        let isLow (x: float) =
            if level <= 0.5 then above values x > level else below values x < 1.0 - level

        // Doubles of one sign are ordered as their bits are, so 63 halvings find the root at any scale.
        let sign = if isLow 0.0 then 1.0 else -1.0
        let mutable inner = 0L
        let mutable outer = BitConverter.DoubleToInt64Bits infinity

        while outer - inner > 1L do
            let middle = inner + (outer - inner) / 2L

            if isLow (sign * BitConverter.Int64BitsToDouble middle) = (sign > 0.0) then
                inner <- middle
            else
                outer <- middle

        sign * BitConverter.Int64BitsToDouble outer)
