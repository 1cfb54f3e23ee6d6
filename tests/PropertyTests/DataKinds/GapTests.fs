/// FIML where some pairs are never observed together. tests/reference/missing has the cases from lavaan.
module PropertyTests.DataKinds.GapTests

open System
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

/// Even rows lack x2, and odd ones x5 and x6.
let cohorts (columns: float[][]) : float[][] =
    let isLacking (j: int) (row: int) =
        if row % 2 = 0 then j = 1 else j = 4 || j = 5

    columns
    |> Array.mapi (fun j -> Array.mapi (fun row value -> if isLacking j row then nan else value))

let private columns = normal 7 500 |> cohorts

[<Fact>]
let ``each unknown covariance takes a degree of freedom, from the baseline too`` () =
    let result = fit fiml twoFactors columns
    let indices, moments = ok (FitIndices.ofFit result), List.exactlyOne (ok (GroupMoments.ofFit result))
    Assert.Equal((6, 6, Some 13), (result.DegreesOfFreedom, (spectrum result).Length, indices.BaselineDegreesOfFreedom))
    Assert.True(indices.RobustCfi.IsNone && indices.RobustRmsea.IsNone)
    Assert.True(Double.IsNaN(moments.SampleCovariance[4][1]) && Double.IsNaN(moments.ResidualCorrelations[4][1]))
    Assert.True((List.exactlyOne (ok (Htmt.ofFit result))).Arithmetic.IsNone)

    let value (left: string) (right: string) =
        (result.Parameters |> List.find (fun each -> each.Lhs = left && each.Rhs = right)).Value

    assertClose 1e-12 (value "f" "x2" * value "f" "g" * value "g" "x5") (moments.ImpliedCovariance[4][1])

    let residuals =
        [
            for i in 0..5 do
                let deviation (j: int) = sqrt (moments.SampleCovariance[j][j])
                (moments.SampleMeans[i] - moments.ImpliedMeans[i]) / deviation i

                for j in 0..i do
                    if not (i >= 4 && j = 1) then
                        (moments.SampleCovariance[i][j] - moments.ImpliedCovariance[i][j]) / deviation i / deviation j
        ]

    assertClose 1e-12 (sqrt (List.averageBy (fun each -> each * each) residuals)) indices.Srmr.Value

[<Fact>]
let ``a model that frees all known covariances fits exactly, and one that frees an unknown one is refused`` () =
    let exact = fit fiml "x1 + x3 + x4 ~~ x2 + x5 + x6; x1 ~~ x3 + x4; x3 ~~ x4; x5 ~~ x6" columns
    Assert.Equal(0, exact.DegreesOfFreedom)
    assertClose 1e-8 0.0 exact.Statistic
    assertRefusal [ "not identified"; "x2 ~~ x5"; "'x2' with 'x5'" ] (tryFit fiml (twoFactors + "; x2 ~~ x5") columns)

[<Fact>]
let ``a nested test does not depend on the order of the variables`` () =
    let restricted = fit fiml equalLoadings columns

    let against (syntax: string) =
        let hypothesis = Hypothesis.nested (Some Restriction.Delta) restricted (fit fiml syntax columns) |> ok
        hypothesis.Statistic :: ok (Hypothesis.eigenvalues hypothesis)

    assertAllClose 1e-6 (against twoFactors) (against "g =~ x6 + x5 + x4\nf =~ x3 + x1 + x2")

[<Fact>]
let ``under normality the eigenvalues tend to 1, and the tests agree`` () =
    let hypothesis = fit fiml twoFactors (normal 1 10_000 |> cohorts) |> Hypothesis.ofFit |> ok

    let pValue (name: string) =
        (PValueMethod.parse name |> Result.bind (fun method -> Hypothesis.test method hypothesis) |> ok).PValue

    assertAllClose 0.12 (List.replicate 6 1.0) (ok (Hypothesis.eigenvalues hypothesis))

    for name in [ "sb"; "all_score"; "browne"; "ssc" ] do
        assertClose 0.03 (pValue "std") (pValue name)

[<Fact>]
let ``the transformed rows fit with T = 0, and can be drawn from`` () =
    let result = fit fiml equalLoadings columns
    assertAllClose 1e-7 result.Solution.Implied[0] (Array.head (BollenStine.transform result.Solution)).Vector
    assertBootstraps (ok (Hypothesis.ofFit result))

[<Fact>]
let ``gaps in a ring, which no order of regressions fills, are filled`` () =
    let ring =
        normal 3 1200
        |> Array.take 4
        |> Array.mapi (fun j -> Array.mapi (fun row x -> if (row + j) % 4 < 2 then x else nan))

    let result = fit fiml "x1 ~~ x2 + x4; x3 ~~ x2 + x4" ring
    Assert.Equal(0, result.DegreesOfFreedom)
    assertClose 1e-8 0.0 result.Statistic
