/// Estimates of the doubles that a job holds at once, so that one too large is refused before it starts.
module internal SemFunctional.Core.Footprint

let private moments (samples: GroupSample[]) : float[] =
    samples |> Array.map (fun sample -> float sample.Vector.Length)

/// ML on a path model needs no Jacobian; WLS and FIML need a full weight matrix for each group.
let fit (estimator: Estimator) (isPath: bool) (parameters: int) (samples: GroupSample[]) : float =
    let q, sizes, incomplete = float parameters, moments samples, samples[0].Kind = DataKind.Incomplete

    let jacobians =
        if estimator = Estimator.ML && isPath && not incomplete then
            0.0
        else
            4.0 * q * Array.sum sizes

    let weights = if estimator = Estimator.WLS || incomplete then 3.0 * Products.inner sizes sizes else 0.0
    4.0 * q * q + jacobians + weights

/// The Jacobian with its factors, and matrices of this order: p*, or n where the rows are fewer.
let spectrum (parameters: int) (order: int) (samples: GroupSample[]) : float =
    3.0 * float parameters * Array.sum (moments samples) + 3.0 * float order * float order
