module PropertyTests.FitProperties

open System
open FsCheck.FSharp
open FsCheck.Xunit
open Xunit
open SemFunctional.Core

let private estimators = [ Estimator.ML; Estimator.GLS; Estimator.ULS; Estimator.DWLS ]

let private fitBy estimator case =
    ok (fitText (FitOptions.withEstimator estimator (optionsOf case)) (columnsOf case) (modelText case))

let private entries (matrix: Matrix) =
    [
        for i in 0 .. matrix.Rows - 1 do
            yield! Matrix.row i matrix
    ]

let private estimate (fit: Fit) lhs operator rhs =
    (fit.Parameters |> List.find (fun p -> (p.Lhs, p.Operator, p.Rhs) = (lhs, operator, rhs))).Value

[<Property(MaxTest = 12)>]
let ``the fast spectrum equals that of the dense formulas`` () =
    Prop.forAll cases (fun case ->
        for estimator in [ Estimator.ML; estimators[1 + case.Seed % 3] ] do
            let fit = fitBy estimator case
            let u, evidence = Dense.fitU fit, (hypothesisOf fit).Evidence

            for unbiased in [ false; true ] do
                assertAllClose
                    1e-6
                    (Dense.eigenvalues fit.DegreesOfFreedom (u * Dense.gamma unbiased fit))
                    (evidence.Eigenvalues unbiased))

[<Property(MaxTest = 12)>]
let ``with fewer rows than degrees of freedom the rest of the spectrum is zero`` () =
    Prop.forAll cases (fun case ->
        let fit =
            fitCase
                { case with
                    Rows = 45
                    Indicators = [ 4; 4; 4 ]
                    Shape = Shape.Correlated
                    ResidualCovariance = false
                }

        let hypothesis = hypothesisOf fit

        assertAllClose
            1e-6
            (Dense.eigenvalues fit.DegreesOfFreedom (Dense.fitU fit * Dense.gamma false fit))
            (eigenvaluesOf hypothesis)

        Assert.Equal(44 * case.Groups, eigenvaluesOf hypothesis |> List.filter ((<) 0.0) |> List.length)
        Assert.Contains("are zero", Assert.Single hypothesis.Warnings))

[<Property(MaxTest = 8)>]
let ``a draw with few rows has the same spectrum by rows as by directions`` () =
    Prop.forAll cases (fun case ->
        for estimator in [ Estimator.ML; Estimator.ULS ] do
            let fit = fitBy estimator { case with Rows = 70; Indicators = [ 5; 4; 4 ]; Shape = Shape.Correlated }

            let routes (trial: Trial) =
                let frame = (Trial.models trial).Head.Geometry().Whole
                Assert.True(frame.Rank < fit.DegreesOfFreedom)
                Spectrum.byRows frame, Spectrum.ofSubspace false (Trial.range trial)

            let subject = (hypothesisOf fit).Subject.Value

            let byRows, byDirections =
                (Subject.drawing subject fit.Solution.Intake.Samples false routes (RandomStream(int64 case.Seed)))
                    .Value

            assertAllClose 1e-7 byDirections byRows)

[<Property(MaxTest = 12)>]
let ``the RLS statistic is n r'Ur, also where the means do not fit`` () =
    Prop.forAll cases (fun case ->
        let means = if case.Means || case.Groups > 1 then "\nx01 + x02 ~ m*1" else ""
        let fit = ok (fitText (optionsOf case) (columnsOf case) (modelText case + means))
        let sample = fit.Solution.Intake.Samples |> Array.collect _.Vector
        let r = Dense.build.DenseOfColumnArrays(Array.map2 (-) sample (Array.concat fit.Solution.Implied))
        let expected = float fit.SampleSize * (r.Transpose() * Dense.fitU fit * r)[0, 0]
        assertClose 1e-6 expected ((hypothesisOf fit).Evidence.Statistic true))

[<Property(MaxTest = 10)>]
let ``a caller's own U and Gamma give the fit's spectrum`` () =
    Prop.forAll cases (fun case ->
        let fit = fitCase { case with Groups = 1 }

        let own =
            ok (
                Hypothesis.ofMatrices
                    fit.Statistic
                    ((Dense.fitU fit).ToArray())
                    ((Dense.gamma false fit).ToArray())
                    None
            )

        assertAllClose 1e-6 (eigenvaluesOf (hypothesisOf fit)) (eigenvaluesOf own))

[<Property(MaxTest = 25)>]
let ``derivatives equal finite differences`` () =
    Prop.forAll cases (fun case ->
        for estimator in [ Estimator.ML; estimators[1 + case.Seed % 3] ] do
            let fit = fitBy estimator case
            let theta = fit.Solution.Minimum.Theta |> Array.mapi (fun j value -> value + 0.03 * sin (float j))
            let objective, size = Problem.objective fit.Solution.Problem, theta.Length

            let gradient point =
                let slopes = Array.zeroCreate size
                objective.Value point |> ignore
                objective.Gradient slopes
                slopes

            let differenced = Dense.centralDifferences gradient theta

            assertAllClose
                1e-6
                ((Dense.centralDifferences (fun point -> [| objective.Value point |]) theta).Row 0)
                (gradient theta)

            gradient theta |> ignore
            let delta, matrix = Dense.delta fit theta, ArrowMatrix objective.Sharing
            assertAllClose 1e-7 (delta.Enumerate()) (entries (Geometry(objective).Whole.PlainJacobian()))

            if estimator = Estimator.ML then
                Assert.True(objective.Hessian matrix)
                assertAllClose 1e-5 (differenced.Enumerate()) (entries (ArrowMatrix.dense matrix))
                objective.Information matrix

                assertAllClose
                    1e-6
                    ((2.0 * delta.Transpose() * Dense.weight fit theta * delta).Enumerate())
                    (entries (ArrowMatrix.dense matrix)))

[<Property(MaxTest = 25)>]
let ``units and row order do not matter`` () =
    Prop.forAll cases (fun original ->
        // Equal loadings of different items are a statement about their units.
        let case = { original with EqualLoadings = false }
        let random, fit = Random case.Seed, fitCase case
        let order = [| case.Groups .. case.Rows * case.Groups - 1 |]
        random.Shuffle order

        let change (name, values: float[]) =
            let scale = if name = "group" then 1.0 else 10.0 ** (12.0 * random.NextDouble() - 6.0)

            name,
            Array.append [| 0 .. case.Groups - 1 |] order
            |> Array.map (fun row -> scale * (values[row] + 100.0))

        let other = ok (fitText (optionsOf case) (List.map change (columnsOf case)) (modelText case))
        assertClose 1e-8 fit.Statistic other.Statistic
        Assert.Equal(fit.Admissible, other.Admissible)
        assertAllClose 1e-6 (eigenvaluesOf (hypothesisOf fit)) (eigenvaluesOf (hypothesisOf other)))

[<Property(MaxTest = 40)>]
let ``a weak marker reaches the minimum that a strong one does`` () =
    Prop.forAll cases (fun case ->
        let random = Random case.Seed

        let weaken (name, values) =
            name,
            (if name = "x01" then
                 values |> Array.map (fun value -> 0.01 * value + random.NextDouble())
             else
                 values)

        let columns = columnsOf { case with Groups = 1 } |> List.map weaken

        let fit first =
            ok (fitText FitOptions.defaults columns $"f0 =~ {first} + x03; f1 =~ x11 + x12 + x13; f0 ~ f1")

        let weak = fit "x01 + x02"
        Assert.True weak.Converged
        assertClose 1e-7 (fit "x02 + x01").Statistic weak.Statistic)

let private abilities = referenceColumns "holzinger-swineford"

let private onAbilities text =
    fitText FitOptions.defaults abilities text

[<Fact>]
let ``a feedback loop fits alike in any units, and far from the origin`` () =
    let move (name, values) =
        name, values |> Array.map (fun value -> (value + 1000.0) * (if name = "x1" then 1e7 else 1e-7))

    let fit =
        ok (fitText (FitOptions.withMeans FitOptions.defaults) (List.map move abilities) (referenceModel "feedback"))

    Assert.True fit.Converged
    assertClose 1e-7 0.6710021735 fit.Statistic

[<Fact>]
let ``a negative variance is converged, inadmissible and named`` () =
    let fit = ok (onAbilities (referenceModel "heywood"))
    Assert.True(fit.Converged && not fit.Admissible)
    Assert.Matches(@"the variance x\d ~~ x\d is negative", Assert.Single fit.Warnings)

[<Fact>]
let ``a correlation beyond one is inadmissible`` () =
    let fit = ok (onAbilities "a =~ x1 + x4; b =~ x2 + x5")
    Assert.False fit.Admissible

[<Fact>]
let ``a saturated model has estimates and no test`` () =
    let fit = ok (onAbilities "visual =~ x1 + x2 + x3")
    Assert.Equal(0, fit.DegreesOfFreedom)
    assertClose 1e-4 0.7778 (estimate fit "visual" Operator.Loading "x2")
    Assert.Contains("no test", (refused (Hypothesis.ofFit fit)).Message)

[<Theory>]
[<InlineData("f =~ NA*x1 + x2 + x3 + x4", "f ~~ f", "x1 ~~ x1")>]
[<InlineData("f =~ x1 + x2; g =~ x4 + x5 + x6; f ~~ 0*g", "f =~ x2", "g =~ x5")>]
[<InlineData("x1 ~ x2 + x3; x2 ~ x1 + x3; x4 ~ x3; x5 ~ x4", "x1 ~ x2", "x4 ~ x3")>]
[<InlineData("f =~ x1 + x2 + x3 + x4; f ~ 1", "f ~ 1", "f =~ x2")>]
let ``a model that is not identified is refused, naming only the parameters involved``
    (text: string)
    (named: string)
    (innocent: string)
    =
    let error = refused (onAbilities text)
    Assert.Equal(ErrorKind.NotIdentified, error.Kind)
    Assert.Contains(named, error.Message)
    Assert.DoesNotContain(innocent, error.Message)

[<Theory>]
[<InlineData("g =~ x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9; a =~ x1 + x2 + x3; b =~ x4 + x5 + x6; c =~ x7 + x8 + x9",
             "The defaults added g ~~ a, g ~~ b, g ~~ c")>]
[<InlineData("i =~ 1*x1 + 1*x2 + 1*x3 + 1*x4; s =~ 0*x1 + 1*x2 + 2*x3 + 3*x4; i + s ~ 1",
             "The defaults added x1 ~ 1, x2 ~ 1, x3 ~ 1, x4 ~ 1, which")>]
[<InlineData("f =~ NA*x1 + x2 + x3; g =~ x4 + x5 + x6", "moments: f ~~ g, f ~~ f (added by the defaults), and f =~ x1")>]
let ``what the defaults added is named first, and blamed only where the model is identified without it``
    (text: string)
    (expected: string)
    =
    let message = (refused (onAbilities text)).Message
    Assert.Contains(expected, message)
    Assert.Equal(expected.StartsWith "The defaults", message.Contains "it is identified")

[<Theory>]
[<InlineData("a == b^2")>]
[<InlineData("a^2 + b^2 == 0.25")>]
[<InlineData("a*b == 1; exp(c) == 2 + a")>]
let ``nonlinear constraints hold, cost a degree of freedom each and leave no downhill direction``
    (constraints: string)
    =
    let text = "visual =~ x1 + a*x2 + b*x3; textual =~ x4 + c*x5 + x6; "
    let fit, free = ok (onAbilities (text + constraints)), ok (onAbilities text)
    let equations = fit.Solution.Blueprint.Nonlinear
    Assert.Equal(free.DegreesOfFreedom + equations.Length, fit.DegreesOfFreedom)
    Assert.All(Constraints.residuals equations fit.Solution.Values, assertClose 1e-10 0.0)
    let objective = Problem.objective fit.Solution.Problem

    Assert.All(
        (Dense.centralDifferences (fun theta -> [| objective.Value theta |]) fit.Solution.Minimum.Theta).Row 0,
        assertClose 1e-6 0.0
    )

[<Theory>]
[<InlineData("a + b == 1; a + b == 2", "contradicts")>]
[<InlineData("a^2 + b^2 == -1", "a^2")>]
let ``constraints that cannot be met are refused`` (constraints: string) (expected: string) =
    Assert.Contains(expected, (refused (onAbilities ("visual =~ x1 + a*x2 + b*x3 + x4; " + constraints))).Message)

/// One factor for x1…x4: loadings, residual variances, and vech Σ column after column.
let private oneFactor =
    let sigma (t: float[]) =
        [|
            for j in 0..3 do
                for i in j..3 -> t[i] * t[j] + (if i = j then t[4 + i] else 0.0)
        |]

    MomentModel.create [ for k in 0..7 -> $"t{k}", 0.7 ] sigma
    |> MomentModel.overCovariances [ "x1"; "x2"; "x3"; "x4" ]

[<Theory>]
[<InlineData(Estimator.ML)>]
[<InlineData(Estimator.GLS)>]
[<InlineData(Estimator.WLS)>]
let ``a caller's own function gives the fit and the tests of the same model in text`` (estimator: Estimator) =
    let options = FitOptions.withEstimator estimator FitOptions.defaults
    let own = ok (Fit.estimateFunction options (ok (Dataset.ofColumns abilities)) oneFactor)
    let text = ok (fitText options abilities "f =~ x1 + x2 + x3 + x4")
    assertClose 1e-8 text.Statistic own.Statistic
    assertAllClose 1e-6 (eigenvaluesOf (hypothesisOf text)) (eigenvaluesOf (hypothesisOf own))

    let draws fit =
        (ok (Bootstrap.select (BootstrapOptions.withDraws 20 BootstrapOptions.defaults) (hypothesisOf fit))).Statistics

    assertAllClose 1e-5 (draws text) (draws own)

[<Fact>]
let ``given moments with their Gamma need no variables behind them`` () =
    // Three means with variances 1, 2 and 4, all said to be equal. ULS gives their average.
    let model =
        MomentModel.create [ "mu", 0.0 ] (fun t -> Array.create 3 t[0])
        |> MomentModel.withJacobian (fun _ -> Array2D.create 3 1 1.0)

    let gamma = array2D [ [ 1.0; 0.0; 0.0 ]; [ 0.0; 2.0; 0.0 ]; [ 0.0; 0.0; 4.0 ] ]
    let fit = ok (Fit.estimateFromMoments Estimator.ULS [| 0.1; 0.2; 0.6 |] gamma 101 model)
    assertClose 1e-10 0.3 fit.Parameters[0].Value
    assertClose 1e-10 14.0 fit.Statistic
    assertAllClose 1e-10 [ (7.0 + sqrt 7.0) / 3.0; (7.0 - sqrt 7.0) / 3.0 ] (eigenvaluesOf (hypothesisOf fit))

    Assert.Equal(
        ErrorKind.Option,
        (refused (Fit.estimateFromMoments Estimator.ML [| 0.1; 0.2; 0.6 |] gamma 101 model)).Kind
    )

[<Fact>]
let ``with a singular Gamma, WLS and Browne say how many rows they need`` () =
    let few = referenceColumns "bfi-150"

    Assert.Contains(
        "326",
        (refused (fitText (FitOptions.withEstimator Estimator.WLS FitOptions.defaults) few (referenceModel "big-five")))
            .Message
    )

    let hypothesis = hypothesisOf (ok (fitText FitOptions.defaults few (referenceModel "big-five")))
    Assert.Contains("266", (refused (Hypothesis.test PValueMethod.browne hypothesis)).Message)
