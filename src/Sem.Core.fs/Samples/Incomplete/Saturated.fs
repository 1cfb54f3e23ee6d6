namespace SemFunctional.Core

/// The saturated model of rows with missing values: unrestricted means and covariances by maximum likelihood. Immutable.
[<NoEquality; NoComparison>]
type internal Saturated =
    {
        Rows: PatternRows
        Scope: Scope
        /// Of all the rows' variables. The covariance of a pair that no row has is arbitrary.
        Moments: float[]
        /// Those that the scope keeps.
        Vector: float[]
        /// As `Expectation.Deviance`.
        Deviance: float
        /// U, U′ and U⁻¹, where U′U = H is the observed information on `Vector` in one row.
        Root: Matrix
        TransposedRoot: Matrix
        InverseRoot: Matrix
        /// Takes rows of scores for `Moments` to their influence on `Vector`, whitened by U.
        Whitening: Matrix
    }

module internal Saturated =
    /// The step, in standard units, at which EM stops.
    [<Literal>]
    let private Tolerance = 1e-11

    [<Literal>]
    let private CycleLimit = 2000

    /// EM, accelerated by squared extrapolation (Varadhan and Roland 2008). Returns the last moments, and whether they
    /// are a fixed point. `maximize` is the M-step, from the current moments and the expected ones.
    let iterate (maximize: float[] -> float[] -> float[]) (rows: PatternRows) (start: float[]) : float[] * bool =
        let expectation, size = Expectation rows.Origin.Length, rows.Origin.Length
        let units = Layout.units rows.Layout (Layout.covariance rows.Layout start)
        // About a zero origin, means far from zero lose no digits.
        let centred = { rows with Origin = Array.zeroCreate size }

        let shift (sign: float) =
            Array.mapi (fun i (moment: float) -> if i < size then moment + sign * rows.Origin[i] else moment)

        let step (moments: float[]) =
            let deviance = expectation.Deviance(centred, moments)

            deviance,
            (if System.Double.IsNaN deviance then
                 moments
             else
                 maximize moments (expectation.Moments centred))

        let norm (change: float[]) =
            let standard = Array.map2 (/) change units
            sqrt (Products.inner standard standard)

        let rec cycle (remaining: int) (moments: float[]) =
            let deviance, first = step moments
            let change = Array.map2 (-) first moments

            if System.Double.IsNaN deviance || remaining = 0 then
                moments, false
            elif norm change < Tolerance then
                first, true
            else
                let reached, second = step first
                let bend = Array.init moments.Length (fun i -> second[i] - first[i] - change[i])
                let length = max 1.0 (norm change / norm bend)

                let leapt, third =
                    step (
                        Array.init moments.Length (fun i -> moments[i] + length * (2.0 * change[i] + length * bend[i]))
                    )

                cycle (remaining - 1) (if leapt <= reached + 1e-12 then third else second)

        let moments, converged = cycle CycleLimit (shift -1.0 start)
        shift 1.0 moments, converged

    /// The maximum over all means and covariances.
    let expectationMaximization (rows: PatternRows) (start: float[]) : float[] * bool =
        iterate (fun _ expected -> expected) rows start

    let logLikelihood (saturated: Saturated) : float =
        let rows = saturated.Rows
        let absent = rows.Patterns |> Array.sumBy (fun pattern -> pattern.Share * float pattern.Absent.Length)

        -0.5
        * float rows.Values.Rows
        * (saturated.Deviance + (float rows.Origin.Length - absent) * log (2.0 * System.Math.PI))

    /// The estimates with the derivatives at them, or the last moments tried where the likelihood has no regular maximum.
    let estimateIn
        (matrices: Recycler)
        (scope: Scope)
        (rows: PatternRows)
        (start: float[])
        : Result<Saturated * PatternDerivatives, float[]> =
        let moments, converged = expectationMaximization rows start
        let deviance = if converged then Expectation(rows.Origin.Length).Deviance(rows, moments) else nan

        if System.Double.IsNaN deviance then
            Error moments
        else
            let derivatives = PatternDerivatives(rows, moments, matrices)

            match Scope.reduce scope (derivatives.Information true) with
            | Some(root, project) when Cholesky.factor root ->
                let lower, inverse = matrices.Take(root.Rows, root.Rows), matrices.Take(root.Rows, root.Rows)
                Cholesky.invertLower lower root
                Matrix.transposeInto inverse lower
                Matrix.transposeInto lower root

                let saturated =
                    {
                        Rows = rows
                        Scope = scope
                        Moments = moments
                        Vector = Scope.restrict scope moments
                        Deviance = deviance
                        Root = root
                        TransposedRoot = lower
                        InverseRoot = inverse
                        Whitening = project inverse
                    }

                Ok(saturated, derivatives)
            | _ -> Error moments

    let estimate (scope: Scope) (rows: PatternRows) (start: float[]) : Result<Saturated, float[]> =
        estimateIn (Recycler()) scope rows start |> Result.map fst
