namespace SemFunctional.Core

/// How the rows were sampled. Each array has an entry for every row of the data.
[<NoEquality; NoComparison>]
type internal SampleDesign =
    {
        /// Sampling weights. Those of the selected rows are positive.
        Weights: float[] option
        Clusters: Column option
        Strata: Column option
    }

module internal SampleDesign =
    /// Independent rows of equal weight.
    let simple: SampleDesign = { Weights = None; Clusters = None; Strata = None }

    /// The weights of these rows, scaled to a mean of 1. None where the design has no weights.
    let weightsOf (design: SampleDesign) (rows: int[]) : float[] option =
        design.Weights
        |> Option.map (fun all ->
            let own = Array.map (Array.get all) rows
            let mean = Array.average own
            own |> Array.map (fun weight -> weight / mean))
