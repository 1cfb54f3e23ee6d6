module PropertyTests.BootstrapProperties

open System.Threading
open FsCheck.FSharp
open FsCheck.Xunit
open MathNet.Numerics.LinearAlgebra
open Xunit
open SemFunctional.Core

let private draws count =
    BootstrapOptions.withDraws count BootstrapOptions.defaults

let private democracyFit name =
    ok (fitText FitOptions.defaults (referenceColumns "political-democracy") (referenceModel name))

let private democracy = lazy (hypothesisOf (democracyFit "democracy"))

/// The rows of one draw, written out as a dataset's columns.
let private drawnColumns (fit: Fit) (samples: GroupSample[]) (seed: int64) =
    let random = RandomStream(Seeds.derive seed 0)

    let rows =
        [|
            for group, sample in Array.indexed samples do
                let view, counts = (sample :?> CompleteSample).View, Array.zeroCreate sample.Count
                let map = Matrix.transpose (defaultArg view.Map (Matrix.identity view.Centre.Length))
                random.Resample counts

                for row, count in Array.zip view.Rows counts do
                    let centred = view.Columns |> Array.mapi (fun j column -> column[row] - view.Origin[j])

                    yield!
                        Array.create
                            count
                            (Array.append (Array.map2 (+) view.Centre (Products.applied map centred)) [| float group |])
        |]

    fit.Variables @ [ "group" ] |> List.mapi (fun j name -> name, rows |> Array.map (Array.item j))

[<Property(MaxTest = 20)>]
let ``Bollen-Stine data fit with T = 0`` () =
    Prop.forAll cases (fun case ->
        for estimator in [ Estimator.ML; Estimator.DWLS ] do
            let options = FitOptions.withEstimator estimator (optionsOf case)
            let solution = (ok (fitText options (columnsOf case) (modelText case))).Solution
            let layout = solution.Intake.Samples[0].Layout.Value

            // Least squares can end at moments that no data have.
            if solution.Implied |> Array.exists (Layout.covariance layout >> Cholesky.tryFactor >> Option.isNone) then
                Assert.Contains(
                    "not positive definite",
                    (refused (Refusal.catch (fun () -> BollenStine.transform solution))).Message
                )
            else
                let refitted =
                    Solution.find
                        options
                        { solution.Intake with Samples = BollenStine.transform solution }
                        []
                        solution.Blueprint

                assertClose 1e-9 0.0 refitted.Statistic
                assertAllClose 1e-6 solution.Values refitted.Values)

[<Fact>]
let ``the transform uses symmetric roots`` () =
    let power exponent (matrix: Dense.M) =
        let eigen = matrix.Evd Symmetricity.Symmetric

        eigen.EigenVectors
        * Dense.build.DenseOfDiagonalVector(eigen.D.Diagonal().PointwisePower(exponent: float))
        * eigen.EigenVectors.Transpose()

    let sample, implied = Dense.build.RandomPositiveDefinite(5, 1), Dense.build.RandomPositiveDefinite(5, 2)

    let rotation =
        BollenStine.rotation (Matrix.ofArray2D (sample.ToArray())) (Matrix.ofArray2D (implied.ToArray()))

    assertAllClose
        1e-7
        ((power -0.5 sample * power 0.5 implied).ToRowMajorArray())
        [
            for i in 0..4 do
                yield! Matrix.row i rotation
        ]

[<Property(MaxTest = 20)>]
let ``a draw gives what an ordinary analysis of its rows gives`` () =
    Prop.forAll cases (fun case ->
        let options, names =
            optionsOf { case with EqualLoadings = true }, [ "sb"; "all"; "peba1_ug_rls"; "ss_rls" ]

        let fits columns =
            [
                for equal in [ true; false ] ->
                    ok (fitText options columns (modelText { case with EqualLoadings = equal }))
            ]

        let original = fits (columnsOf case)
        let again = fits (drawnColumns original[0] (BollenStine.transform original[0].Solution) 1L)
        let restriction = enum<Restriction> (case.Seed % 3)

        for state in
            [
                List.head >> hypothesisOf
                (fun pair -> ok (Hypothesis.nested (Some restriction) pair[0] pair[1]))
            ] do
            let result =
                ok (
                    Bootstrap.select
                        (draws 1 |> BootstrapOptions.withCandidates (List.map methodNamed names))
                        (state original)
                )

            assertClose 1e-7 (state again).Statistic result.Statistics[0]

            assertAllClose
                1e-4
                [ for name in names -> pValue name (state again) ]
                [ for candidate in result.Candidates -> candidate.BootstrapPValues[0] ])

[<Property(MaxTest = 8)>]
let ``Algorithm 2 equals the paper's W* of dense matrices`` () =
    Prop.forAll cases (fun case ->
        let fit = fitCase { case with Indicators = [ 3; 3; 3 ] }

        let drawn =
            ok (
                fitText
                    (optionsOf case)
                    (drawnColumns fit fit.Solution.Intake.Samples 1L)
                    (modelText { case with Indicators = [ 3; 3; 3 ] })
            )
        // A₁ = (UΓ)^−½ on its range, through the symmetric Γ^½ U Γ^½.
        let root = (Dense.gamma false fit).Cholesky().Factor
        let eigen = (root.Transpose() * Dense.fitU fit * root).Evd Symmetricity.Symmetric
        let inverseRoots = eigen.D.Diagonal().Map(fun value -> if value > 1e-6 then value ** -0.5 else 0.0)

        let a =
            root.Transpose().Inverse()
            * eigen.EigenVectors
            * Dense.build.DenseOfDiagonalVector inverseRoots
            * eigen.EigenVectors.Transpose()
            * root.Transpose()

        let subject = (hypothesisOf fit).Subject.Value

        let measure =
            EigenvalueBootstrap.normalizedSpectrum (EigenvalueBootstrap.normalizers (Subject.trial subject))

        (Subject.drawing subject fit.Solution.Intake.Samples false measure (RandomStream(Seeds.derive 1L 0))).Value
        |> assertAllClose
            1e-3
            (Dense.eigenvalues fit.DegreesOfFreedom (a * Dense.fitU drawn * Dense.gamma false drawn * a)))

[<Fact>]
let ``only the scale-sensitive deviation sees equal eigenvalues other than 1`` () =
    assertClose 1e-12 0.0 (EigenvalueBootstrap.publishedDeviation [| 1.5; 1.5 |])
    assertClose 1e-12 (2.0 * (0.5 - log 1.5)) (EigenvalueBootstrap.asymptoticDeviation [| 1.5; 1.5 |])
    assertClose 1e-12 (log (25.0 / 16.0)) (EigenvalueBootstrap.satorraBentlerDeviation [| 4.0; 2.0; 1.0 |])

[<Fact>]
let ``the test of equal eigenvalues compares their arithmetic and geometric means`` () =
    let eigenvalues = ok (Hypothesis.eigenvalues democracy.Value)
    let result = ok (Robustness.test (draws 50) democracy.Value)
    let ratio = List.average eigenvalues / exp (List.averageBy log eigenvalues)
    assertClose 1e-10 (35.0 * log ratio) result.EqualEigenvalues.Statistic

[<Fact>]
let ``a test of consistency comes with a warning where its result is of the kind that misled`` () =
    Assert.Empty(Robustness.cautions 8 1000 0.3 0.3)
    Assert.Contains("heavy tails", List.exactlyOne (Robustness.cautions 35 1000 0.01 0.01))
    Assert.Contains("says little", List.exactlyOne (Robustness.cautions 35 1000 0.3 0.3))
    Assert.Contains("below about 400 rows", List.exactlyOne (Robustness.cautions 8 399 0.3 0.3))

[<Fact>]
let ``one seed gives the same bits on any number of threads`` () =
    for hypothesis in
        [
            democracy.Value
            ok (Hypothesis.nested None (democracyFit "democracy-restricted") (democracyFit "democracy"))
        ] do
        let run seed threads =
            let options = draws 300 |> BootstrapOptions.withSeed seed |> BootstrapOptions.withThreads threads
            let result = ok (Bootstrap.select options hypothesis)

            result.Statistics
            @ List.collect (fun (candidate: Candidate) -> candidate.BootstrapPValues) result.Candidates

        Assert.Equal<float list>(run 7L 1, run 7L 3)
        Assert.NotEqual<float list>(run 7L 1, run 8L 1)

[<Fact>]
let ``Bollen-Stine on the democracy data agrees with lavaan`` () =
    assertClose 2e-5 38.125 democracy.Value.Statistic
    let result = ok (Bootstrap.select (draws 10_000) democracy.Value)
    assertClose 0.03 0.429 result.BollenStine
    Assert.Equal(10_000, result.Used + result.Failed)
    Assert.InRange(result.Inadmissible, 1, result.Used - 1)

[<Fact>]
let ``the selector prefers a caller's method that is calibrated to one that is not`` () =
    let statistics = (ok (Bootstrap.select (draws 400) democracy.Value)).Statistics |> Array.ofList

    let calibrated =
        PValueMethod.custom "calibrated" (fun statistic _ -> Draws.exceeding statistic statistics)

    for distance in [ "ks"; "cvm"; "ad"; "level:0.05" ] do
        let options = draws 400 |> BootstrapOptions.withCandidates [ PValueMethod.standard; calibrated ]

        let result =
            ok (Bootstrap.select (BootstrapOptions.withDistance (ok (Distance.parse distance)) options) democracy.Value)

        Assert.Equal("calibrated", result.Selected.Test.Method.Name)
        Assert.Equal(result.BollenStine, result.PValue)

[<Fact>]
let ``distances have their textbook values`` () =
    let p = [| 0.1; 0.2; 0.7 |]
    assertClose 1e-12 (2.0 / 3.0 - 0.2) (Distance.kolmogorovSmirnov.Of p)
    assertClose 1e-12 0.14 (Distance.cramerVonMises.Of p)

    assertClose
        1e-12
        (-3.0 - (log (0.1 * 0.3) + 3.0 * log (0.2 * 0.8) + 5.0 * log (0.7 * 0.9)) / 3.0)
        (Distance.andersonDarling.Of p)

    assertClose 1e-12 (1.0 / 3.0 - 0.15) ((Distance.atLevel 0.15).Of p)

[<Fact>]
let ``draws that fail are counted, and many bring a warning`` () =
    let few =
        referenceColumns "holzinger-swineford" |> List.map (fun (name, values) -> name, Array.take 7 values)

    let result =
        ok (
            Bootstrap.select
                (draws 200)
                (hypothesisOf (ok (fitText FitOptions.defaults few "x1 ~ x2; x2 ~ x3; x3 ~ x4")))
        )

    Assert.Equal(200, result.Failed + result.Statistics.Length)
    Assert.Contains($"{result.Failed} of 200", Assert.Single result.Warnings)

[<Fact>]
let ``progress rises to the end, and cancellation stops the draws`` () =
    let reports = ResizeArray()

    ok (Bootstrap.select (draws 450 |> BootstrapOptions.withProgress reports.Add) democracy.Value)
    |> ignore

    Assert.Equal<int>(Seq.sort reports, reports)
    Assert.Equal(450, Seq.last reports)
    use source = new CancellationTokenSource()

    let options =
        draws 20_000
        |> BootstrapOptions.withCancellation source.Token
        |> BootstrapOptions.withProgress (fun _ -> source.Cancel())

    Assert.Equal(ErrorKind.Cancelled, (refused (Bootstrap.select options democracy.Value)).Kind)
