/// Algorithm 1 of the paper.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal SemFunctional.Core.Selector

[<NoEquality; NoComparison>]
type Outcome =
    {
        /// T of each draw, for the Bollen–Stine p-value.
        Statistics: Draws<float>
        /// Each candidate's p-value in each draw.
        PValues: float[][]
        Distances: float[]
        /// The candidate whose p-values are nearest uniform. The first wins a tie.
        Choice: int
    }

/// Transforms the sample, computes each candidate's p-value in B draws from it, and returns the one with the least D.
let run (options: BootstrapOptions) (subject: Subject) (candidates: PValueMethod[]) : Outcome =
    let samples = BollenStine.transform subject.Null

    let measure (evidence: Evidence) =
        evidence.Minimum, candidates |> Array.map (fun method -> PValues.probability method evidence)

    let draws =
        if LaneDraw.serves candidates then
            Draws.spectraFromTransformed options subject samples measure
        else
            Draws.fromTransformed options subject samples (Trial.evidence subject.DegreesOfFreedom >> measure)

    let pValues = draws.Results |> Array.map snd |> Array.transpose
    let distances = pValues |> Array.map (Array.sort >> options.Distance.Of)

    {
        Statistics =
            {
                Results = Array.map fst draws.Results
                Failed = draws.Failed
                Inadmissible = draws.Inadmissible
            }
        PValues = pValues
        Distances = distances
        Choice = distances |> Array.indexed |> Array.minBy snd |> fst
    }
