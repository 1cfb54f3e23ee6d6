module PropertyTests.DataKinds.ThetaTests

open FsCheck.Xunit
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

let private theta = FitOptions.withTheta
let private mediators = "f =~ x1 + x2 + x3\nx5 ~ f\nx4 ~ x5\nx6 ~ x5 + x4"

[<Property(MaxTest = 12)>]
let ``theta and delta give one T, one spectrum and one standardized solution in one group`` (seed: int) (choice: byte) =
    let options, syntax, columns =
        match int choice % 4 with
        | 0 -> allOrdered, twoFactors, items seed 800
        | 1 -> pairwise mixed, twoFactors, withGaps seed 0.1 (mixedColumns seed 800)
        | 2 -> allOrdered, mediators, items seed 800
        | _ -> FitOptions.withConditionalCovariates mixed, mediators + " + x8\nf ~ x7", withCovariates seed 800

    let one, other = fit options syntax columns, fit (theta options) syntax columns
    let standardized = Standardized.estimates >> ok >> List.map Option.get
    Assert.Equal(one.DegreesOfFreedom, other.DegreesOfFreedom)
    assertClose 1e-8 one.Statistic other.Statistic
    assertAllClose 1e-6 (spectrum one) (spectrum other)
    assertAllClose 1e-6 (standardized one) (standardized other)

[<Theory>]
[<InlineData false>]
[<InlineData true>]
let ``the Jacobians agree with differences`` (hasMediators: bool) =
    let options =
        FitOptions.withGroups
            "x7"
            (GroupEqual.Loadings ||| GroupEqual.Thresholds ||| GroupEqual.Regressions)
            (theta mixed)

    Array.append (mixedColumns 2 800) [| alternating 800 |]
    |> fit options (if hasMediators then mediators else twoFactors)
    |> assertJacobians

[<Fact>]
let ``each parametrization refuses the other's parameter`` () =
    assertRefusal
        [ "'x1 ~~ x1'"; "FitOptions.withTheta" ]
        (tryFit allOrdered (twoFactors + "\nx1 ~~ 2*x1") (items 1 200))

    assertRefusal [ "'x1 ~*~ x1'"; "with ~~" ] (tryFit (theta allOrdered) (twoFactors + "\nx1 ~*~ 2*x1") (items 1 200))
    assertRefusal [ "theta"; "none are declared" ] (tryFit (theta FitOptions.defaults) twoFactors (normal 1 200))

[<Fact>]
let ``an item whose residual variance would be negative is named`` () =
    let latent = normal 1 2000

    let columns =
        [| Array.map2 (+) latent[0] latent[3]; latent[0]; latent[3] |] |> Array.map (cut [ -0.5; 0.5 ])

    Assert.False (fit allOrdered "f =~ x2 + x1 + x3" columns).Admissible

    let said =
        match tryFit (theta allOrdered) "f =~ x2 + x1 + x3" columns with
        | Ok result -> String.concat " " result.Warnings
        | Error error -> error.Message

    Assert.Contains("x1 ~~ x1 vanishes", said)

/// Two groups of six indicators of one factor, which is shifted and stretched in the second. There `change` makes x6's
/// response from the factor and its residual, and the responses are cut at each item's thresholds.
let private groups (thresholds: float list list) (change: float -> float -> float) : Dataset =
    let random = RandomStream 7L

    let columns =
        Array.init 6000 (fun row ->
            let factor = if row % 2 = 0 then random.Normal() else 0.4 + 1.2 * random.Normal()

            Array.init 6 (fun j ->
                if j = 5 && row % 2 = 1 then change factor (random.Normal()) else factor + random.Normal()))
        |> Array.transpose
        |> Array.map2 cut (Array.ofList thresholds)

    Array.append columns [| alternating 6000 |]
    |> Array.mapi (fun j column -> $"x{j + 1}", column)
    |> Dataset.ofColumns
    |> ok

let private ladder (change: FitOptions -> FitOptions) (data: Dataset) : Invariance =
    Model.parse "f =~ x1 + x2 + x3 + x4 + x5 + x6"
    |> Result.bind (Invariance.ladder (change (FitOptions.withGroups "x7" GroupEqual.None (theta allOrdered))) data)
    |> ok

let private degrees (result: Invariance) : (InvarianceLevel * int) list =
    [ for step in result.Steps.Tail -> step.Level, step.Comparison.Value.DegreesOfFreedom ]

let private thresholdsOf (categories: string) : float list list =
    [
        for j, count in Seq.indexed categories ->
            [ for cut in 1 .. int count - int '1' -> 0.7 * float cut - 2.0 + 0.4 * float j ]
    ]

/// Wu and Estabrook's counts: k − 3 for the thresholds of an item, and one each for its loading, intercept and residual.
/// The factor takes back one loading and one intercept, and a binary item has only the last two to give.
[<Theory>]
[<InlineData("555555", 12, 5, 5)>]
[<InlineData("333333", 0, 5, 5)>]
[<InlineData("222222", 0, 0, 4)>]
[<InlineData("223345", 3, 3, 5)>]
[<InlineData("422222", 1, 0, 5)>]
let ``the ladder has the degrees of freedom that can be tested, however the factor is scaled``
    (categories: string)
    (thresholds: int)
    (metric: int)
    (scalar: int)
    =
    let data = groups (thresholdsOf categories) (+)
    let marked, standardized = ladder id data, ladder FitOptions.withStandardizedLatents data

    let expected =
        [
            InvarianceLevel.Thresholds, thresholds
            InvarianceLevel.Metric, metric
            InvarianceLevel.Scalar, scalar
            InvarianceLevel.Strict, 6
        ]
        |> List.filter (snd >> (<) 0)

    Assert.Equal<(InvarianceLevel * int) list>(expected, degrees marked)
    Assert.Equal<(InvarianceLevel * int) list>(expected, degrees standardized)
    assertAllClose 1e-6 (marked.Steps |> List.map _.Fit.Statistic) (standardized.Steps |> List.map _.Fit.Statistic)
    Assert.Equal(categories <> "555555", marked.Warnings |> List.exists _.Contains("cannot be tested"))

let private firstRejected (result: Invariance) : InvarianceLevel option =
    result.Steps.Tail
    |> List.tryFind (fun step -> (ok (Hypothesis.test PValueMethod.all step.Comparison.Value)).PValue < 1e-3)
    |> Option.map _.Level

[<Fact>]
let ``each kind of difference is found at its own level, and exempting it mends that`` () =
    let cases: (InvarianceLevel * string list * (float -> float -> float)) list =
        [
            InvarianceLevel.Thresholds, [ "x6|t1" ], (fun f e -> if abs (f + e - 0.85) < 0.25 then 0.6 else f + e)
            InvarianceLevel.Metric, [ "f=~x6" ], (fun f e -> 0.5 * f + e)
            InvarianceLevel.Scalar, [ "x6~1" ], (fun f e -> 0.5 + f + e)
            InvarianceLevel.Strict, [ "x6~~x6" ], (fun f e -> f + 1.6 * e)
        ]

    Assert.Equal(None, firstRejected (ladder id (groups (thresholdsOf "555555") (+))))

    for level, exempt, change in cases do
        let data = groups (thresholdsOf "555555") change
        Assert.Equal(Some level, firstRejected (ladder id data))
        let partial = ladder (FitOptions.withGroupPartial exempt) data
        Assert.Equal(None, firstRejected partial)
        Assert.Empty(partial.Steps |> List.collect _.Fit.Warnings)

[<Fact>]
let ``the scalar and strict levels are the models that equal thresholds and loadings give in a fit`` () =
    let data, equal = groups (thresholdsOf "223345") (+), GroupEqual.Loadings ||| GroupEqual.Thresholds

    let direct (held: GroupEqual) =
        Model.parse "f =~ x1 + x2 + x3 + x4 + x5 + x6"
        |> Result.bind (Fit.estimate (FitOptions.withGroups "x7" held (theta allOrdered)) data)
        |> ok

    let steps = (ladder id data).Steps
    assertAllClose 1e-7 (values (direct equal)) (values steps[3].Fit)
    assertAllClose 1e-7 (values (direct (equal ||| GroupEqual.Residuals))) (values steps[4].Fit)
