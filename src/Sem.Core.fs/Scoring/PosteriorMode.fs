namespace SemFunctional.Core

open System
open System.Collections.Concurrent

/// A standard normal variable that is known to lie in an interval.
module internal Truncated =
    /// (1 − Φ(x))/φ(x), by its series for x over 25.
    let private mills (x: float) : float =
        let u = 1.0 / (x * x)
        (1.0 - u * (1.0 - 3.0 * u * (1.0 - 5.0 * u * (1.0 - 7.0 * u * (1.0 - 9.0 * u))))) / x

    /// x·d, which tends to 0 at the ends of the line.
    let private moment (x: float) (density: float) : float =
        if density = 0.0 then 0.0 else x * density

    /// For an interval whose middle is not below 0. Far out, all terms are taken relative to φ(low).
    let private above (low: float) (high: float) : struct (float * float * float) =
        let isFar = low > 25.0
        let atLow = if isFar then 1.0 else Normal.density low
        let atHigh = if isFar then exp (-0.5 * (high - low) * (high + low)) else Normal.density high
        let mass = if isFar then mills low - atHigh * mills high else Normal.between low high
        let offset = if isFar then log (Normal.density 0.0) - 0.5 * low * low else 0.0
        let mean = (atLow - atHigh) / mass
        let shrinkage = mean * mean + (moment high atHigh - moment low atLow) / mass
        struct (offset + log mass, mean, Math.Clamp(shrinkage, 0.0, 1.0))

    /// log(Φ(high) − Φ(low)); the mean, which is its slope as the variable shifts; and 1 − the variance, its curvature.
    let describe (low: float) (high: float) : struct (float * float * float) =
        if high < -low then
            let struct (logMass, mean, shrinkage) = above -high -low
            struct (logMass, -mean, shrinkage)
        else
            above low high

/// The targets and the responses behind the items, given a row's continuous variables:
/// t = m_t + R′z and y* = m_y + Bz + e, with z standard normal.
[<NoEquality; NoComparison>]
type internal ItemResponses =
    {
        /// R′, with a row for each target.
        Root: Matrix
        /// B, with a row for each item.
        Slopes: Matrix
        /// Cov(e)
        Residuals: Matrix
    }

module internal ItemResponses =
    /// From the conditional covariance matrix of the targets and then the items. `variances` are the targets' own.
    /// None where that of the targets is not positive semidefinite.
    let create (variances: float[]) (conditional: Matrix) : ItemResponses option =
        let count = variances.Length
        let items = [| count .. conditional.Rows - 1 |]
        let units = variances |> Array.map (fun variance -> if variance > 0.0 then sqrt variance else 1.0)

        let values, vectors =
            Matrix.init count count (fun i j -> conditional[max i j, min i j] / (units[i] * units[j]))
            |> Decompositions.symmetricEigen

        // One idle coordinate stays where the continuous variables determine every target.
        let kept = [| 0 .. count - 1 |] |> Array.filter (fun j -> values[j] > 1e-10)

        let basis (entry: int -> int -> float) =
            Matrix.init count (max 1 kept.Length) (fun t j -> if j < kept.Length then entry t kept[j] else 0.0)

        let inverse = basis (fun t j -> vectors[j, t] / (sqrt values[j] * units[t]))
        let slopes = Products.product (LinearScores.block items [| 0 .. count - 1 |] conditional) inverse
        let residuals = LinearScores.block items items conditional
        Matrix.add residuals -1.0 (Products.gram slopes)

        if values[0] < -1e-8 then
            None
        else
            Some
                {
                    Root = basis (fun t j -> vectors[j, t] * sqrt values[j] * units[t])
                    Slopes = slopes
                    Residuals = residuals
                }

/// One thread's search for the z that maximizes −½z′z + Σ log P(item's category | z), which is concave.
[<Sealed>]
type internal ModeSearch(slopes: Matrix) =
    let rank = slopes.Columns
    let lows, highs = Array.zeroCreate<float> slopes.Rows, Array.zeroCreate<float> slopes.Rows
    let lines = Array.init slopes.Rows (fun item -> Matrix.row item slopes)

    let point, step, gradient =
        Array.zeroCreate<float> rank, Array.zeroCreate<float> rank, Array.zeroCreate<float> rank

    let curvature = Matrix(rank, rank)

    let move (factor: float) =
        for j in 0 .. rank - 1 do
            point[j] <- point[j] + factor * step[j]

    /// The log posterior at the point. Leaves its gradient, and the negative of its Hessian.
    let evaluate () : float =
        let mutable sum = -0.5 * Products.inner point point
        Matrix.setIdentity curvature

        for j in 0 .. rank - 1 do
            gradient[j] <- -point[j]

        for item in 0 .. lines.Length - 1 do
            if not (Double.IsNaN lows[item]) then
                let line = lines[item]
                let shift = Products.inner line point
                let struct (logMass, mean, shrinkage) = Truncated.describe (lows[item] - shift) (highs[item] - shift)
                sum <- sum + logMass
                Matrix.addOuter curvature shrinkage line

                for j in 0 .. rank - 1 do
                    gradient[j] <- gradient[j] + mean * line[j]

        sum

    /// Each item's interval at z = 0, in the standard deviations of its e. The lower limit is NaN for a missing answer.
    member _.Lows: float[] = lows
    member _.Highs: float[] = highs
    member _.Point: float[] = point

    /// Newton's method, with halved steps. False where it found no maximum.
    member _.Run() : bool =
        Array.Clear point
        let mutable value = evaluate ()
        let mutable rounds = 0
        let mutable isFound = false

        while not isFound && rounds < 200 && Cholesky.factor curvature do
            gradient.CopyTo(step, 0)
            Cholesky.solve curvature step
            isFound <- Products.inner step gradient <= 1e-20 * (1.0 + abs value)
            move 1.0

            if not isFound then
                let floor = value - 1e-12 * (1.0 + abs value)
                let mutable length = 1.0
                value <- evaluate ()

                while not (value >= floor) && length > 1e-9 do
                    length <- 0.5 * length
                    move -length
                    value <- evaluate ()

            rounds <- rounds + 1

        isFound

    /// x′H⁻¹x, with H the curvature at the maximum.
    member _.Variance(x: float[]) : float =
        x.CopyTo(step, 0)
        Cholesky.solve curvature step
        Products.inner x step

/// The posterior mode of the targets, given a row's continuous variables and its answers to ordinal items.
/// `prior` gives m_t and then m_y. Of Cov(e), only the diagonal is used.
[<Sealed>]
type internal PosteriorMode(prior: LinearScores, responses: ItemResponses, thresholds: float[][]) =
    let roots = Array.init responses.Root.Rows (fun target -> Matrix.row target responses.Root)
    let precisions = Matrix.diagonal responses.Residuals |> Array.map (fun variance -> 1.0 / sqrt variance)
    let cuts = thresholds |> Array.map (fun own -> Array.concat [ [| -infinity |]; own; [| infinity |] ])

    let slopes =
        Matrix.init precisions.Length responses.Slopes.Columns (fun i j -> responses.Slopes[i, j] * precisions[i])

    let idle = ConcurrentQueue<ModeSearch * float[]>()

    /// `answers` has each item's category from 0, or −1. Writes as many of the first targets as there is room for.
    member _.Apply
        (row: ReadOnlySpan<float>, answers: ReadOnlySpan<int>, values: Span<float>, errors: Span<float>)
        : unit =
        let mutable workspace = Unchecked.defaultof<ModeSearch * float[]>

        if not (idle.TryDequeue(&workspace)) then
            workspace <- ModeSearch slopes, Array.zeroCreate prior.Count

        let search, means = workspace
        prior.Apply(row, Span means)

        for item in 0 .. cuts.Length - 1 do
            let answer, mean = answers[item], means[roots.Length + item]
            search.Lows[item] <- if answer < 0 then nan else (cuts[item][answer] - mean) * precisions[item]
            search.Highs[item] <- (cuts[item][answer + 1] - mean) * precisions[item]

        if not (search.Run()) then
            Refuse.With(
                ErrorKind.Computation,
                "No posterior mode was found. Check the row for values far out of range."
            )

        for target in 0 .. values.Length - 1 do
            values[target] <- means[target] + Products.inner roots[target] search.Point

        for target in 0 .. errors.Length - 1 do
            errors[target] <- sqrt (search.Variance roots[target])

        idle.Enqueue workspace
