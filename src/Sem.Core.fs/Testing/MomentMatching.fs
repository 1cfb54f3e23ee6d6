/// P-values from laws that match the first moments of Σ λⱼZⱼ². sₖ is Σ λⱼᵏ.
module internal SemFunctional.Core.MomentMatching

let private powerSum (power: int) (eigenvalues: float[]) : float =
    eigenvalues |> Array.sumBy (fun value -> pown value power)

/// s₁ and s₂
let powerSums (eigenvalues: float[]) : float * float =
    powerSum 1 eigenvalues, powerSum 2 eigenvalues

/// Asparouhov and Muthén (2010): √(d/s₂)·(T − s₁) + d against χ²(d).
let scaledAndShifted (statistic: float) (df: int) (s1: float, s2: float) : float =
    Tails.chiSquare (float df) (sqrt (float df / s2) * (statistic - s1) + float df)

/// Satterthwaite: (s₁/s₂)·T against χ²(s₁²/s₂).
let meanAndVariance (statistic: float) (s1: float, s2: float) : float =
    Tails.chiSquare (s1 * s1 / s2) (statistic * s1 / s2)

/// Wu and Lin (2016): c·F(d₁, d₂) with three moments, or d₁ = ∞ and two where that has no solution.
let scaledF (statistic: float) (eigenvalues: float[]) : float =
    let s1, s2, s3 = powerSum 1 eigenvalues, powerSum 2 eigenvalues, powerSum 3 eigenvalues
    let solvable = 2.0 * s1 * s2 * s2 - s1 * s1 * s3 + 2.0 * s2 * s3

    let d1, d2 =
        if solvable > 0.0 then
            // s₁s₃ − s₂² is zero for equal eigenvalues, where the law is a scaled χ².
            let excess = max 0.0 (s1 * s3 - s2 * s2)

            s1 * (s1 * s1 * s2 - 2.0 * s2 * s2 + 4.0 * s1 * s3) / solvable,
            (s1 * s1 * s2 + 2.0 * s2 * s2) / excess + 6.0
        else
            infinity, s1 * s1 / s2 + 4.0

    // The mean of F is d₂/(d₂ − 2).
    Tails.fisher d1 d2 (statistic / (s1 * (1.0 - 2.0 / d2)))
