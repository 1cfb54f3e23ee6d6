/// Estimates of the doubles that a job holds at once, so that one too large is refused before it starts.
module internal SemFunctional.Core.Footprint

/// ML on a path model needs no Jacobian; WLS and a likelihood of the rows need a full weight matrix for each group.
let fit (estimator: Estimator) (structure: MomentStructure) (samples: GroupSample[]) : float =
    let ofGroup (group: int) (sample: GroupSample) =
        let q, size = float (structure.Sharing.Uses group).Length, float sample.Vector.Length
        let isFactored = estimator = Estimator.ML && structure.Factors.IsSome && sample.Casewise.IsNone
        let isDense = estimator = Estimator.WLS || sample.Casewise.IsSome

        4.0 * q * q
        + (if isFactored then 0.0 else 4.0 * q * size)
        + (if isDense then 3.0 * size * size else 0.0)

    Array.sum (Array.mapi ofGroup samples) + 4.0 * float structure.Sharing.Shared.Length ** 2.0

/// The Jacobian with its factors, and matrices of this order: p*, or n where the rows are fewer.
let spectrum (parameters: int) (moments: int) (order: int) : float =
    3.0 * float parameters * float moments + 3.0 * float order * float order
