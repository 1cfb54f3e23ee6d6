/// Clusters, strata and sampling weights, over every kind of rows.
module PropertyTests.DataKinds.SurveyProperties

open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

let private size = 240

let private kinds =
    Map
        [
            "complete", (FitOptions.defaults, fun seed -> normal seed size)
            "dwls", (FitOptions.withEstimator Estimator.DWLS FitOptions.defaults, fun seed -> normal seed size)
            "fiml", (fiml, fun seed -> withHoles seed (normal seed size))
            "ordinal", (allOrdered, fun seed -> items seed size)
        ]

let allKinds = TheoryData<string>(kinds.Keys)

let private byRow (value: int -> int) = Array.init size (value >> float)

let private tryWith options syntax (extra: (string * float[]) list) (columns: float[][]) =
    let named = [ for j, column in Array.indexed columns -> $"x{j + 1}", column ]
    Model.parse syntax |> Result.bind (Fit.estimate options (ok (Dataset.ofColumns (named @ extra))))

let private fitWith options extra columns =
    ok (tryWith options twoFactors extra columns)

let private test (name: string) (hypothesis: Hypothesis) =
    ok (PValueMethod.parse name |> Result.bind (fun method -> Hypothesis.test method hypothesis))

let private leaveOneOut fit = test "loo" (ok (Hypothesis.ofFit fit))

let private errors (found: Result<StandardErrors, SemError>) =
    (ok found).Estimates |> List.map (Option.fold (fun _ error -> error.StandardError) 0.0)

let private clustered = FitOptions.withCluster "c"
let private stratified = FitOptions.withStrata "s"
let private weighted = FitOptions.withWeights "w"
let private grouped equal = FitOptions.withGroups "arm" equal

[<Theory; MemberData(nameof allKinds)>]
let ``equal weights change nothing, and clusters of one row only Γ, by n/(n − 1)`` (kind: string) =
    let options, draw = kinds[kind]

    for seed in 1..3 do
        let columns, factor = draw seed, float size / float (size - 1)
        let plain = fitWith options [] columns

        for design, extra, stretch in [ weighted, ("w", byRow (fun _ -> 7)), 1.0; clustered, ("c", byRow id), factor ] do
            let fit = fitWith (design options) [ extra ] columns
            assertAllClose 1e-7 (values plain) (values fit)
            assertClose 1e-8 plain.Statistic fit.Statistic
            assertAllClose 1e-6 (spectrum plain |> List.map ((*) stretch)) (spectrum fit)

            assertAllClose
                1e-6
                (errors (StandardErrors.sandwich plain) |> List.map ((*) (sqrt stretch)))
                (errors (StandardErrors.sandwich fit))
            // FIML's votes are recentred by their own means here, and by a factor there.
            assertClose (if kind = "fiml" then 2e-2 else 1e-3) (leaveOneOut plain).Statistic (leaveOneOut fit).Statistic

[<Theory; InlineData "complete"; InlineData "fiml"; InlineData "ordinal">]
let ``whole-number weights give the estimates of repeated rows`` (kind: string) =
    let options, draw = kinds[kind]

    for seed in 4..6 do
        let random, columns = RandomStream(int64 seed), draw seed
        let groups = byRow (fun row -> row % 2)
        let weights = byRow (fun row -> random.Below(3 + 3 * (row % 2)))

        let repeat =
            Array.map2 (fun (weight: float) (value: float) -> Array.create (int weight) value) weights
            >> Array.concat
        // Least squares weighs groups by n − 1, which depends on the number of rows.
        let equal = if kind = "ordinal" then GroupEqual.None else GroupEqual.Loadings
        let ordered = grouped equal options |> FitOptions.withGroupLabels [ "0"; "1" ]

        assertAllClose
            1e-6
            (values (fitWith ordered [ "arm", repeat groups ] (Array.map repeat columns)))
            (values (fitWith (weighted ordered) [ "arm", groups; "w", weights ] columns))

[<Theory; MemberData(nameof allKinds)>]
let ``copies of a row within its cluster add no information`` (kind: string) =
    let options, draw = kinds[kind]
    let columns, thrice = draw 7, Array.collect (Array.create 3)
    let once = fitWith (clustered options) [ "c", byRow id ] columns
    let copied = fitWith (clustered options) [ "c", thrice (byRow id) ] (Array.map thrice columns)
    // The divisor n − 1 of least squares differs.
    let tolerance = if kind = "dwls" then 1e-2 else 1e-4
    assertAllClose tolerance (spectrum once |> List.map ((*) 3.0)) (spectrum copied)
    assertClose tolerance (leaveOneOut once).Statistic (leaveOneOut copied).Statistic

/// Rows 0 to 239 in 40 clusters, which lie in 8 strata. Groups either follow the strata or cut through the clusters.
let private survey (isShared: bool) =
    [
        "c", byRow (fun row -> row / 6)
        "s", byRow (fun row -> row / 30)
        "w", byRow (fun row -> 2 + row * 7 % 5)
        "arm", byRow (fun row -> if isShared then row % 2 else row / 120)
    ]

[<Theory; InlineData("complete", false); InlineData("complete", true); InlineData("fiml", true)>]
let ``Huber-White errors are those of the estimates' derivatives in the clusters' weights``
    (kind: string, isShared: bool)
    =
    let options, draw = kinds[kind]
    let columns, design = draw 8, Map(survey isShared)

    let full =
        options
        |> grouped GroupEqual.Loadings
        |> clustered
        |> stratified
        |> weighted
        |> FitOptions.withErrors ErrorFormula.HuberWhite

    let estimates (factors: float[]) =
        let weights = design["w"] |> Array.mapi (fun row weight -> weight * exp (100.0 * factors[row / 6]))
        fitWith full (Map.toList (design.Add("w", weights))) columns |> values |> Array.ofList

    let variance (influence: float[]) =
        Array.chunkBySize 5 influence
        |> Array.sumBy (fun own ->
            own |> Array.sumBy (fun value -> 1.25 * pown ((value - Array.average own) / 100.0) 2))

    let expected =
        Array.init 40 (slope estimates (Array.zeroCreate 40))
        |> Array.transpose
        |> Array.map (variance >> sqrt)

    let fit = fitWith full (Map.toList design) columns
    Assert.Equal(isShared, fit.Design.Value.JoinsGroups)
    assertAllClose 2e-4 expected (errors (ReportedErrors.ofFit fit))

[<Theory; MemberData(nameof allKinds)>]
let ``independent groups give the same when they are joined by one stratum`` (kind: string) =
    let options, draw = kinds[kind]
    let columns, extra = draw 9, Map(survey false).Add("s", byRow (fun _ -> 1)) |> Map.toList
    let ratio = (40.0 / 39.0) / (20.0 / 19.0)

    let results design =
        let fit equal =
            fitWith (options |> grouped equal |> clustered |> weighted |> design) extra columns

        let restricted = fit GroupEqual.Loadings
        restricted, [ ok (Hypothesis.ofFit restricted); ok (Hypothesis.nested None restricted (fit GroupEqual.None)) ]

    let (apart, ofApart), (joined, ofJoined) = results id, results stratified
    Assert.True joined.Design.Value.JoinsGroups

    for first, second in List.zip ofApart ofJoined do
        assertAllClose
            1e-6
            (ok (Hypothesis.eigenvalues first) |> List.map ((*) ratio))
            (ok (Hypothesis.eigenvalues second))
        // Apart, the other group follows a refit to second order only.
        assertClose 0.1 (test "loo" first).Statistic (test "loo" second).Statistic

    let trace (fit: Fit) =
        snd (Misfit.ofSolution fit.Solution).Robust.Value

    assertClose 1e-6 (ratio * trace apart) (trace joined)

[<Theory; MemberData(nameof allKinds)>]
let ``a bootstrap of whole clusters has the mean that the eigenvalues give`` (kind: string) =
    let options, draw = kinds[kind]
    let twice = Array.collect (Array.create 2)
    let extra = survey true |> List.map (fun (name, column) -> name, twice column)
    let design = options |> clustered |> stratified |> weighted

    for chosen in [ design; grouped GroupEqual.Loadings design ] do
        assertBootstraps (ok (Hypothesis.ofFit (fitWith chosen extra (Array.map twice (draw 10)))))

[<Theory; MemberData(nameof allKinds)>]
let ``no test depends on the order of the rows or the scale of the weights`` (kind: string) =
    let options, draw = kinds[kind]

    let design =
        options
        |> grouped GroupEqual.Loadings
        |> FitOptions.withGroupLabels [ "0"; "1" ]
        |> clustered
        |> stratified
        |> weighted

    let shuffle = Array.permute (fun row -> row * 77 % size)

    let pValues extra columns =
        let hypothesis = ok (Hypothesis.ofFit (fitWith design extra columns))
        [ for name in [ "loo"; "sb"; "all"; "mvc"; "browne" ] -> (test name hypothesis).PValue ]

    for isShared in [ true; false ] do
        let moved =
            survey isShared
            |> List.map (fun (name, column) ->
                name, shuffle column |> Array.map ((*) (if name = "w" then 1e-3 else 1.0)))

        assertAllClose 1e-5 (pValues (survey isShared) (draw 11)) (pValues moved (Array.map shuffle (draw 11)))

[<Fact>]
let ``a design that gives no variance, or is no design, is refused by name`` () =
    let refuses parts design extra =
        assertRefusal parts (tryWith (design FitOptions.defaults) twoFactors extra (normal 12 size))

    refuses [ "'w' holds -1 in row 1" ] weighted [ "w", byRow (fun row -> row - 1) ]
    refuses [ "no column 'c' of clusters" ] clustered []
    refuses [ "There are 3 clusters" ] clustered [ "c", byRow (fun row -> row % 3) ]
    refuses [ "Stratum '1' of 's' has only one row" ] stratified [ "s", byRow (fun row -> row / (size - 1)) ]

    let plain, designed =
        fitWith FitOptions.defaults (survey false) (normal 12 size), clustered FitOptions.defaults

    let restricted = ok (tryWith designed equalLoadings (survey false) (normal 12 size))
    assertRefusal [ "different clusters" ] (Hypothesis.nested None restricted plain)

    assertRefusal
        [ "independent and of equal weight" ]
        (Hypothesis.test (ok (PValueMethod.parse "sb_ug")) (ok (Hypothesis.ofFit restricted)))

[<Fact>]
let ``few clusters get a warning, in the fit and with the recommended test`` () =
    let warned (count: int) =
        let fit =
            fitWith (clustered FitOptions.defaults) [ "c", byRow (fun row -> row % count) ] (normal 13 size)

        [ fit.Warnings; (Recommendation.forHypothesis (ok (Hypothesis.ofFit fit))).Warnings ]
        |> List.map (List.exists _.Contains("clusters"))

    Assert.Equal<bool list>([ true; true ], warned 49)
    Assert.Equal<bool list>([ false; false ], warned 50)

[<Fact>]
let ``simulated clusters have their correlation, and the weights undo the sampling`` () =
    let population =
        ok (Model.parse "x1 ~~ 1*x1 + 0.5*x2; x2 ~~ 1*x2" |> Result.bind (Population.ofModel None))

    let draw (change: Population -> Result<Population, SemError>) =
        match
            (ok (
                change population
                |> Result.bind (Sampler.create Distribution.normal)
                |> Result.bind (Sampler.draw [ 40_000 ] 1L)
            ))
                .Content
        with
        | DataContent.Rows columns -> columns |> Array.map _.Values
        | DataContent.Summary _ -> [||]

    let pairs = draw (Population.withClusters 2 0.3)
    Assert.Equal(20_000.0, Array.last pairs[2])
    assertClose 0.03 0.3 (Array.chunkBySize 2 pairs[0] |> Array.averageBy (fun pair -> pair[0] * pair[1]))
    assertClose 0.03 0.5 (Array.map2 (*) pairs[0] pairs[1] |> Array.average)
    let favoured = draw (Population.withWeights "x1")
    Assert.True(Array.average favoured[0] > 0.3)
    assertClose 0.03 0.0 (Products.inner favoured[0] favoured[2] / Array.sum favoured[2])
