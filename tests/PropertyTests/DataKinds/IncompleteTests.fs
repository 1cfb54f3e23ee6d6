module PropertyTests.DataKinds.IncompleteTests

open System
open FsCheck.Xunit
open MathNet.Numerics.LinearAlgebra
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

let private incomplete seed = normal seed 300 |> withHoles seed

[<Property(MaxTest = 20)>]
let ``on complete data FIML gives ML's estimates, T and likelihood`` (seed: int) =
    let columns =
        normal seed 200
        |> Array.mapi (fun j -> Array.map (fun x -> 10.0 ** float (j - 2) * (exp (0.4 * x) + 50.0)))

    let full, plain =
        fit fiml twoFactors columns, fit (FitOptions.withMeans FitOptions.defaults) twoFactors columns

    assertClose 1e-8 plain.Statistic full.Statistic
    assertAllClose 1e-6 (values plain) (values full)
    assertClose 1e-10 (ok (FitIndices.ofFit plain)).LogLikelihood.Value (ok (FitIndices.ofFit full)).LogLikelihood.Value

/// Each variable follows an earlier one, with a correlation of up to 0.99.
let private closelyRelated (seed: int) : float[][] =
    let random = RandomStream(int64 seed)
    let rows = 30 + int (100.0 * random.Uniform())
    let columns = ResizeArray [ Array.init rows (fun _ -> random.Normal()) ]

    for _ in 1..5 do
        let parent = columns[int (random.Uniform() * float columns.Count)]
        let rho = [| 0.3; 0.7; 0.9; 0.98; 0.99 |][int (5.0 * random.Uniform())]
        columns.Add(parent |> Array.map (fun x -> rho * x + sqrt (1.0 - rho * rho) * random.Normal()))

    columns.ToArray()

let private strainedModels =
    [
        "x2 ~ x1; x3 ~~ x1 + x2"
        "x2 ~ x1; x4 ~ x2; x3 + x5 ~~ x1 + x2 + x4; x3 ~~ x5"
        "x2 ~ x1; x3 ~ x2; x4 ~ x3; x5 ~ x4; x6 ~ x5"
        "f =~ x1 + x2 + x3 + x4; x5 ~~ x1 + x2 + x3 + x4 + 0*f"
        twoFactors
    ]

[<Property(MaxTest = 40)>]
let ``on complete data FIML reaches ML's minimum, with correlations up to 0.99`` (seed: int) =
    let columns = closelyRelated seed

    for syntax in strainedModels do
        match tryFit (FitOptions.withMeans FitOptions.defaults) syntax columns with
        | Ok plain when plain.Converged ->
            let full = fit fiml syntax columns
            Assert.True(full.Converged, syntax)
            assertClose 1e-7 plain.Statistic full.Statistic
        | _ -> Assert.Contains("=~", syntax)

[<Property(MaxTest = 40)>]
let ``with missing values too, FIML fits path models with correlations up to 0.99`` (seed: int) =
    let columns = closelyRelated seed |> withHoles seed

    for index, syntax in List.indexed (List.take 3 strainedModels) do
        let full = fit fiml syntax columns
        Assert.True(full.Converged, syntax)
        Assert.True(index > 0 || full.Statistic < 1e-7)

[<Property(MaxTest = 10)>]
let ``units, origins and the order of rows leave T and the spectrum unchanged`` (seed: int) =
    let columns = incomplete seed

    let changed =
        columns
        |> Array.mapi (fun j -> Array.rev >> Array.map (fun x -> 100.0 ** float (j - 3) * (x + 1e4)))

    let first, second = fit fiml twoFactors columns, fit fiml twoFactors changed
    assertClose 1e-7 first.Statistic second.Statistic
    assertAllClose 1e-6 (spectrum first) (spectrum second)

/// −2/n times the log-likelihood, row by row and without log 2π.
let private literalDeviance (columns: float[][]) (moments: float[]) : float =
    let size = columns.Length
    let covariance = Layout.covariance { Variables = size; HasMeans = true } moments

    Array.transpose columns
    |> Array.averageBy (fun row ->
        let seen = [| 0 .. size - 1 |] |> Array.filter (fun j -> not (Double.IsNaN row[j]))

        let sigma = CreateMatrix.Dense(seen.Length, seen.Length, fun a b -> covariance[seen[a], seen[b]])

        let deviation = CreateVector.Dense(seen |> Array.map (fun j -> row[j] - moments[j]))
        log (sigma.Determinant()) + deviation.DotProduct(sigma.Solve deviation))

[<Fact>]
let ``the deviance, its gradient, the scores and the information agree with the literal likelihood`` () =
    let columns = normal 3 60 |> withHoles 3
    let rows, expectation = PatternRows.ofColumns columns [| 0..59 |], Expectation 6

    let point =
        Layout.pack rows.Layout (Array.create 6 0.2) (Matrix.init 6 6 (fun i j -> 1.2 * 0.5 ** float (abs (i - j))))

    let gradient (moments: float[]) =
        let target = Array.zeroCreate moments.Length
        expectation.Deviance(rows, moments) |> ignore
        expectation.Gradient target
        target

    let derivatives, scores = PatternDerivatives(rows, point), Matrix(60, point.Length)
    let information = derivatives.Information true
    derivatives.Scores(0, scores)
    assertClose 1e-12 (literalDeviance columns point) (expectation.Deviance(rows, point))

    for j in 0 .. point.Length - 1 do
        let literal = (slope (literalDeviance columns >> Array.singleton) point j)[0]
        assertClose 1e-8 literal ((gradient point)[j])
        assertClose 1e-8 literal (-2.0 / sqrt 60.0 * Seq.sum (seq { for i in 0..59 -> scores[i, j] }))
        assertAllClose 1e-7 (slope gradient point j) (Matrix.row j information |> Array.map ((*) 2.0))

[<Property(MaxTest = 10)>]
let ``the transformed rows keep their patterns and fit with T = 0`` (seed: int) =
    let solution =
        (fit fiml equalLoadings (incomplete seed |> Array.map (Array.map (fun x -> exp (0.3 * x))))).Solution

    let samples = BollenStine.transform solution

    Assert.Equal<(int[] * int)[]>(solution.Intake.Samples[0].Patterns, samples[0].Patterns)
    assertAllClose 1e-7 solution.Implied[0] samples[0].Vector
    assertClose 1e-10 0.0 ((Problem.objective { solution.Problem with Samples = samples }).Value solution.Minimum.Theta)

[<Fact>]
let ``one model and a nested pair can be bootstrapped`` () =
    let columns = incomplete 5
    let full = fit fiml twoFactors columns
    assertBootstraps (Hypothesis.ofFit full |> ok)
    assertBootstraps (Hypothesis.nested None (fit fiml equalLoadings columns) full |> ok)

[<Fact>]
let ``under normality every restriction's eigenvalues tend to 1`` () =
    let columns = normal 1 20_000 |> withHoles 1

    let restricted, full =
        fit fiml equalLoadings columns, fit fiml "g =~ x6 + x5 + x4\nf =~ x1 + x2 + x3" columns

    let same = fit fiml twoFactors columns

    for restriction, larger in [ Restriction.Exact, same; Restriction.Null, same; Restriction.Delta, full ] do
        Hypothesis.nested (Some restriction) restricted larger
        |> Result.bind Hypothesis.eigenvalues
        |> ok
        |> assertAllClose 0.08 [ 1.0; 1.0 ]

[<Fact>]
let ``patterns and coverage count the rows, and an empty row is dropped`` () =
    let columns = normal 1 100

    for row in 0..19 do
        columns[1][row] <- nan

    for row in 15..24 do
        columns[4][row] <- nan

    for column in columns do
        column[99] <- nan

    let result = fit fiml twoFactors columns
    let missing = List.exactlyOne result.Missingness
    Assert.Equal((99, 1), (result.SampleSize, result.DroppedRows))
    Assert.Equal<(string list * int) list>([ [], 74; [ "x2" ], 15; [ "x2"; "x5" ], 5; [ "x5" ], 5 ], missing.Patterns)

    assertAllClose
        1e-14
        [ 1.0; 79.0 / 99.0; 74.0 / 99.0 ]
        [ missing.Coverage[0, 0]; missing.Coverage[1, 1]; missing.Coverage[4, 1] ]

/// x2 is missing in the first half of the rows and x5 in the second, but for `shared` rows.
let private split (shared: int) =
    let columns = normal 2 400
    columns[1][..199] <- Array.create 200 nan
    columns[4][200 + shared ..] <- Array.create (200 - shared) nan
    tryFit fiml twoFactors columns

[<Fact>]
let ``a pair that is never or seldom observed together is named`` () =
    Assert.Contains(
        (ok (split 0)).Warnings,
        fun warning -> warning.Contains "never observed together" && warning.Contains "'x2' with 'x5'"
    )

    Assert.Contains(
        (ok (split 30)).Warnings,
        fun warning -> warning.Contains "10%" && warning.Contains "'x2' with 'x5'"
    )

[<Fact>]
let ``collinear columns are named`` () =
    let columns = incomplete 1
    columns[5] <- Array.map2 (+) columns[0] columns[3]
    assertRefusal [ "x1, x4, x6"; "collinear" ] (tryFit fiml twoFactors columns)
