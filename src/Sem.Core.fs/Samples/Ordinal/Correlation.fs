namespace SemFunctional.Core

/// The second of the two steps, as far as all kinds of pairs share it.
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

        if System.Double.IsNaN start then
            None
        else
            search 100 -1.0 1.0 (System.Math.Clamp(start, -0.95, 0.95))

    /// Whether rows with this mean squared score say anything of ρ. They do not where the likelihood levels off towards ±1.
    let isInformed (rows: Regressors) (information: float) : bool = float rows.Count * information > 1e-3
