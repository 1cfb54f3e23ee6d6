/// Our own test. Where the hypothesis holds, the residual of the other units says nothing of the unit that is left out,
/// so the sum of their products has mean zero. docs/leave-one-out.md derives it.
module internal SemFunctional.Core.LeaveOneOut

/// The doubles that the test holds at once: several matrices with a row for each unit of a group, and their products.
let footprint (solution: Solution) : float =
    let samples = solution.Intake.Samples

    let units (sample: GroupSample) =
        Option.fold min sample.UnitCount (Dealing.blocks samples)

    let cells (sample: GroupSample) =
        float (if sample.StreamedVotes.IsSome then units sample else sample.Count)
        * float sample.Vector.Length

    let working (units: int, size: int) =
        8.0 * float units * float size + 4.0 * float (min units size) ** 2.0

    let groups =
        if samples[0].IsJoint then
            [| samples[0].UnitCount, samples |> Array.sumBy _.Vector.Length |]
        else
            samples |> Array.map (fun sample -> units sample, sample.Vector.Length)

    Array.sumBy cells samples + Array.max (Array.map working groups)

/// z = (ΣCᵢⱼ − bias)/√(2ΣCᵢⱼ²), and its p-value from the χ² law, standardized, that has the skewness of ΣKᵢⱼ.
let ofPredictions (predictions: Predictions) : float * float =
    let z = (predictions.Sum - predictions.Bias) / sqrt (2.0 * predictions.Squares)
    let skewness = 8.0 * predictions.KernelCubes / (2.0 * predictions.KernelSquares) ** 1.5

    if not (System.Double.IsFinite(z + skewness)) then
        Refuse.With(
            ErrorKind.Computation,
            "The leave-one-out test cannot be computed: the rows do not vary in what it tests."
        )

    z, Tails.skewed skewness z

let test (solution: Solution) (nesting: Nesting option) : float * float =
    Limits.requireMemory "The leave-one-out test" (footprint solution)
    ofPredictions (Predictions.create (Dealing.blocks solution.Intake.Samples) solution nesting)
