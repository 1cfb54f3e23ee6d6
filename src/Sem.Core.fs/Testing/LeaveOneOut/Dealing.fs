/// Where leaving out every row would cost far more than the fit, the rows are dealt into blocks, and those are left out.
module internal SemFunctional.Core.Dealing

/// The most rows times moments, over all groups, that are left out one by one.
[<Literal>]
let private LargestTable = 1.5e6

/// The blocks in each group: about half a million over the moments of all groups, from 50 to 1,000. None for no blocks.
let blocks (samples: GroupSample[]) : int option =
    let cells = samples |> Array.sumBy (fun sample -> float sample.Count * float sample.Vector.Length)

    if cells > LargestTable && samples[0].Sampling.IsNone then
        Some(System.Math.Clamp(500_000 / (samples |> Array.sumBy _.Vector.Length), 50, 1000))
    else
        None

/// The rows are ranked by the size of their standardized influence, and each rank has its block by one fixed shuffle.
/// So the blocks are as good as random, and do not depend on the order of the rows or the units of the variables.
let deal (count: int) (sample: GroupSample) : Sampling =
    let rows, moments, scales = sample.Count, sample.CreateMoments(), sample.Units |> Array.map ((/) 1.0)
    let block = Matrix(min rows Limits.BlockRows, scales.Length)

    let sizes =
        [| 0 .. block.Capacity .. rows - 1 |]
        |> Array.collect (fun first ->
            moments.Influence(first, block)
            Matrix.scaleColumns scales block
            Matrix.rowProducts block block)

    let ranked, dealt, random =
        Array.init rows id, Array.init rows (fun rank -> rank % count), RandomStream 0L

    System.Array.Sort(sizes, ranked)
    let unitOf = Array.zeroCreate rows

    for rank in rows - 1 .. -1 .. 0 do
        let pick = random.Below(rank + 1)
        unitOf[ranked[rank]] <- dealt[pick]
        dealt[pick] <- dealt[rank]

    {
        UnitOf = unitOf
        Weights = Array.create rows 1.0
        Mass = float rows
        Strata = [| 0; count |]
        IsByRow = false
        IsJoint = false
    }
