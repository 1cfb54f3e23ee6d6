module PropertyTests.DataKinds.WeightedIncompleteTests

open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

let private columns = normal 4 120 |> withHoles 4

let private sampleOf (weights: float[] option) (rows: int[]) : GroupSample =
    let selection =
        Selection.create (columns |> Array.mapi (fun j -> Column.ofNumbers $"x{j + 1}")) None true

    fst (IncompleteIntake.create { selection with Design = { SampleDesign.simple with Weights = weights } } ("", rows))

let private repeated (counts: int[]) : int[] =
    counts |> Array.mapi (fun row count -> Array.create count row) |> Array.concat

/// Each row's influence on the moments, not over √n, in the order of the selection.
let private influence (sample: GroupSample) (moments: SampleMoments) : float[][] =
    let block = Matrix(sample.Count, sample.Vector.Length)
    moments.Influence(0, block)
    Matrix.scale (sqrt (float sample.Count)) block

    Array.init block.Rows (fun i -> Matrix.row i block)
    |> Array.permute (Array.get sample.RowOrder.Value)

[<Fact>]
let ``whole-number weights give the moments, the likelihood and the votes of repeated rows`` () =
    let counts = Array.init 120 (fun row -> 1 + row * row % 5)

    let weighted, copies =
        sampleOf (Some(Array.map float counts)) [| 0..119 |], sampleOf None (repeated counts)

    assertAllClose 1e-9 copies.Vector weighted.Vector
    assertClose 1e-10 (copies.SaturatedLogLikelihood / float copies.Count) (weighted.SaturatedLogLikelihood / 120.0)
    let point = weighted.Vector |> Array.map ((*) 1.1)

    let lastVote (sample: GroupSample) =
        Matrix.row (Array.findIndex ((=) (sample.Count - 1)) sample.RowOrder.Value) (sample.Votes point).Departures

    assertAllClose 1e-9 (lastVote copies) (lastVote weighted)
    assertAllClose 1e-7 point (weighted.UnderNull(point, BollenStine.rotation).Vector)

[<Fact>]
let ``other weights give the moments of repeated rows, and every row's unweighted influence`` () =
    let counts = Array.init 120 (fun row -> (row + 1) % 4)
    let sample = sampleOf (Some(Array.init 120 (fun row -> 1.0 + float row))) [| 0..119 |]
    let moments, copies = sample.CreateMoments(), sampleOf None (repeated counts)
    Assert.True(moments.Reweigh(counts |> Array.map (fun count -> 0.3 * float count)))
    Assert.Equal(120, moments.Rows)
    assertAllClose 1e-9 copies.Vector moments.Vector

    assertAllClose
        1e-7
        (Array.concat (influence copies (copies.CreateMoments())))
        (repeated counts |> Array.collect (Array.get (influence sample moments)))
