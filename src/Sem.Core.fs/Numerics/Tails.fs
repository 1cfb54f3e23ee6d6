/// Upper tails of the χ² and F laws, with relative accuracy however small they are.
module internal SemFunctional.Core.Tails

open MathNet.Numerics

/// P(χ²(df) > x)
let chiSquare (df: float) (x: float) : float =
    if x <= 0.0 then 1.0
    elif x = infinity then 0.0
    else SpecialFunctions.GammaUpperRegularized(df / 2.0, x / 2.0)

/// P(F(d1, d2) > x). Either of the degrees of freedom may be infinite.
let fisher (d1: float) (d2: float) (x: float) : float =
    // Past this the limit is nearer than the incomplete beta function, whose log-gamma terms cancel.
    let infinite = 1e9

    if x <= 0.0 then 1.0
    elif d2 > infinite then chiSquare d1 (d1 * x)
    elif d1 > infinite then SpecialFunctions.GammaLowerRegularized(d2 / 2.0, d2 / (2.0 * x))
    else SpecialFunctions.BetaRegularized(d2 / 2.0, d1 / 2.0, d2 / (d2 + d1 * x))

/// P(X > z), where X is a χ² variable with this skewness, standardized. Without positive skewness it is normal.
let skewed (skewness: float) (z: float) : float =
    if skewness > 2e-3 then
        let df = 8.0 / (skewness * skewness)
        chiSquare df (df + z * sqrt (2.0 * df))
    else
        0.5 * SpecialFunctions.Erfc(z / sqrt 2.0)
