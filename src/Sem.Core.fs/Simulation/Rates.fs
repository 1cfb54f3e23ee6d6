/// Rejection rates and their Monte Carlo errors.
module internal SemFunctional.Core.Rates

let private share (holds: float -> bool) (pValues: float[]) : float =
    float (Array.filter holds pValues).Length / float pValues.Length

let binomialError (rate: float) (count: int) : float =
    sqrt (rate * (1.0 - rate) / float count)

/// The share of p-values below the level, and its standard error. Both are NaN without p-values.
let rejection (level: float) (pValues: float[]) : struct (float * float) =
    let rate = share (fun p -> p < level) pValues
    struct (rate, binomialError rate pValues.Length)

/// The power of the test whose critical p-value makes it reject exactly this share of the null's sorted p-values.
/// A p-value at the critical one, as a bootstrap's often is, counts with the fraction that makes the size exact.
let private powerAt (size: float) (underNull: float[]) (pValues: float[]) : float =
    let critical = underNull[min (int (size * float underNull.Length)) (underNull.Length - 1)]
    let below, at = (fun p -> p < critical), (fun p -> p = critical)
    share below pValues + (size - share below underNull) / share at underNull * share at pValues

/// Size-adjusted power, and a standard error that includes the error of the critical value.
let sizeAdjusted (level: float) (underNull: float[]) (pValues: float[]) : struct (float * float) =
    if underNull.Length = 0 || pValues.Length = 0 then
        struct (nan, nan)
    else
        let sorted, step = Array.sort underNull, binomialError level underNull.Length

        let power size =
            powerAt (System.Math.Clamp(size, 0.0, 1.0)) sorted pValues

        let shift = (power (level + step) - power (level - step)) / 2.0
        struct (power level, System.Double.Hypot(binomialError (power level) pValues.Length, shift))
