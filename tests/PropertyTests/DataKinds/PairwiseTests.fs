module PropertyTests.DataKinds.PairwiseTests

open FsCheck.Xunit
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

let private sampleOf (fit: Fit) : GroupSample = fit.Solution.Intake.Samples[0]

/// Items, mixed variables, and those conditional on covariates, each with values missing.
let private design (choice: int) (seed: int) (rows: int) : FitOptions * string * float[][] =
    match choice % 3 with
    | 0 -> pairwise allOrdered, twoFactors, withGaps seed 0.15 (items seed rows)
    | 1 -> pairwise mixed, twoFactors, withGaps seed 0.15 (mixedColumns seed rows)
    | _ ->
        let columns = withCovariates seed rows

        FitOptions.withConditionalCovariates (pairwise mixed),
        briefly,
        Array.append (withGaps seed 0.15 columns[..5]) columns[6..]

let private influences (moments: SampleMoments) : Matrix =
    let block = Matrix(moments.Rows, moments.Vector.Length)
    moments.Influence(0, block)
    Matrix.scale (sqrt (float moments.Rows)) block
    block

[<Property(MaxTest = 5)>]
let ``on complete rows, pairwise deletion changes nothing`` (seed: int) =
    let columns = mixedColumns seed 300
    let listwise, kept = fit mixed twoFactors columns, fit (pairwise mixed) twoFactors columns
    Assert.Equal(listwise.Statistic, kept.Statistic)
    Assert.Equal<float list>(spectrum listwise, spectrum kept)

[<Property(MaxTest = 9)>]
let ``whole-number weights give the moments and influences of repeated rows`` (seed: int) (choice: byte) =
    let options, syntax, columns = design (int choice) seed 400
    let random = RandomStream(int64 seed)
    let counts = columns[0] |> Array.map (fun _ -> random.Below 4)
    let rows = counts |> Array.mapi (fun row count -> Array.create count row) |> Array.concat

    let repeated =
        fit options syntax (columns |> Array.map (fun column -> Array.map (Array.get column) rows))

    let original = fit options syntax columns
    let used = snd original.Solution.Intake.Selection.Value.Groups[0]
    let weighted, expected = (sampleOf original).CreateMoments(), (sampleOf repeated).CreateMoments()
    Assert.True(weighted.Reweigh(used |> Array.map (fun row -> 2.5 * float counts[row])))
    assertAllClose 1e-9 expected.Vector weighted.Vector
    let own, copies = influences weighted, influences expected
    Assert.True(System.Double.IsFinite(Matrix.sumOfSquares own))

    for place, copy in Array.indexed (snd repeated.Solution.Intake.Selection.Value.Groups[0]) do
        assertAllClose 1e-7 (Matrix.row place copies) (Matrix.row (System.Array.IndexOf(used, rows[copy])) own)

[<Fact>]
let ``the correction of an empty cell does not depend on the weights' scale`` () =
    let columns =
        [|
            Array.init 100 (fun row -> float (row / 50))
            Array.init 100 (fun row -> float (min 1 (row / 30)))
        |]

    let sample = sampleOf (fit allOrdered "x1 ~~ x2" columns)
    let moments = sample.CreateMoments()
    Assert.True(moments.Reweigh(Array.create 100 0.01))
    assertAllClose 1e-10 sample.Vector moments.Vector
    Assert.False(moments.Reweigh columns[0])

[<Theory>]
[<InlineData 0>]
[<InlineData 1>]
[<InlineData 2>]
let ``Γ is the variance of the moments where values are missing completely at random`` (choice: int) =
    assertGammaIsVariance (sampleOf (design choice 1 800 |||> fit))

[<Fact>]
let ``beside a variable with two values, a row's influence is the effect of its weight`` () =
    let latent = normal 1 20000
    let columns = withGaps 1 0.3 [| cut [ 0.0 ] latent[0]; cut [ 0.5 ] latent[1]; cut [ -0.3 ] latent[2] |]

    let sample =
        sampleOf (fit (pairwise (FitOptions.withOrdered [ "x1" ] FitOptions.defaults)) "f =~ x1 + x2 + x3" columns)

    let moments = sample.CreateMoments()
    let own, last = influences moments, sample.Vector.Length - 2

    for row in 0..19 do
        Assert.True(moments.Reweigh(Array.updateAt row 2.0 (Array.create sample.Count 1.0)))
        // The influence takes expectations where the derivative has this sample's means.
        assertClose 0.01 own[row, last] (float sample.Count * (moments.Vector[last] - sample.Vector[last]))

[<Theory>]
[<InlineData 0>]
[<InlineData 1>]
[<InlineData 2>]
let ``the votes average to the sample's residual, and have the variance that they state`` (choice: int) =
    let result = design choice 2 6000 |||> fit
    let sample, implied = sampleOf result, result.Solution.Implied[0]
    let votes, squares = sample.Votes implied, Array.zeroCreate implied.Length
    let n, sums = float sample.Count, Matrix.columnSums votes.Departures
    Matrix.addColumnSquares squares votes.Departures

    for k, variance in Array.indexed votes.Variances.Value do
        // The two differ by a term of second order, which is small beside a standard error.
        assertClose 0.2 0.0 ((sums[0, k] / n - (sample.Vector[k] - implied[k])) / sqrt (variance / n))
        assertClose 0.15 1.0 (squares[k] / n / variance)

[<Theory>]
[<InlineData 0>]
[<InlineData 2>]
let ``a pairwise fit can be bootstrapped`` (choice: int) =
    assertBootstraps (design choice 5 500 |||> fit |> Hypothesis.ofFit |> ok)

[<Fact>]
let ``rows without any answer are dropped, and the others are accounted for`` () =
    let columns =
        items 1 300
        |> Array.mapi (fun j -> Array.mapi (fun row x -> if row < 5 || (j = 1 && row < 45) then nan else x))

    let result = fit (pairwise allOrdered) twoFactors columns
    Assert.Equal((295, 5), (result.SampleSize, result.DroppedRows))
    Assert.Equal<(string list * int) list>([ [], 255; [ "x2" ], 40 ], result.Missingness.Head.Patterns)

[<Fact>]
let ``pairs that are never or seldom observed together are named`` () =
    let overlapping (shared: int) =
        items 1 600
        |> Array.mapi (fun j ->
            Array.mapi (fun row x -> if (j = 1 && row >= 300 + shared) || (j = 4 && row < 300) then nan else x))

    assertRefusal
        [ "never observed together"; "'x2' with 'x5'" ]
        (tryFit (pairwise allOrdered) twoFactors (overlapping 0))

    assertRefusal [ "'x2' with 'x5' (both in 1 of the rows)" ] (tryFit (pairwise allOrdered) twoFactors (overlapping 1))

    Assert.EndsWith(
        "both variables of: 'x2' with 'x5' (both in 50 of the rows).",
        List.exactlyOne (fit (pairwise allOrdered) twoFactors (overlapping 50)).Warnings
    )

[<Fact>]
let ``continuous variables alone are not fitted pairwise`` () =
    assertRefusal [ "ordinal items only"; "FIML" ] (tryFit (pairwise FitOptions.defaults) twoFactors (normal 1 100))
