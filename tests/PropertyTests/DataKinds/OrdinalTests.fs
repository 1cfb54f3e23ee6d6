module PropertyTests.DataKinds.OrdinalTests

open System
open FsCheck.Xunit
open Xunit
open SemFunctional.Core
open PropertyTests
open PropertyTests.DataKinds.Samples

[<Property(MaxTest = 20)>]
let ``reversing or recoding an item's categories leaves T and the spectrum unchanged``
    (seed: int)
    (choice: byte)
    (isMixed: bool)
    =
    let options, columns = if isMixed then mixed, mixedColumns seed 400 else allOrdered, items seed 400
    let item = [| 0; 1; 4; 5 |][int choice % 4]
    let original = fit options twoFactors columns

    for recode in [ (fun code -> 7.0 - code); (fun code -> exp (3.0 * code) - 2.5) ] do
        let changed = fit options twoFactors (Array.updateAt item (Array.map recode columns[item]) columns)
        assertClose 1e-8 original.Statistic changed.Statistic
        assertAllClose 1e-6 (spectrum original) (spectrum changed)

[<Fact>]
let ``the bivariate normal agrees with Sheppard's formula and with direct integration`` () =
    for rho in [ -0.999999; -0.95; -0.3; 0.0; 0.5; 0.71; 0.93; 0.9999 ] do
        assertClose 2e-15 (asin rho / (2.0 * Math.PI)) (BivariateNormal(rho).Excess(0.0, 0.0))

    for rho in [ -0.99; -0.6; 0.2; 0.399; 0.7; 0.92; 0.995 ] do
        for h, k in [ 0.3, 0.35; -2.5, 1.0; 1.2, -1.1; 3.0, 2.0; -0.1, -0.8 ] do
            let integrand x =
                Normal.density x * Normal.below ((k - rho * x) / sqrt (1.0 - rho * rho))

            let direct =
                Seq.sum (
                    seq {
                        for i in 0..119 ->
                            MathNet.Numerics.Integrate.GaussLegendre(
                                integrand,
                                h - 0.1 * float (i + 1),
                                h - 0.1 * float i,
                                20
                            )
                    }
                )

            assertClose 1e-14 direct (Normal.below h * Normal.below k + BivariateNormal(rho).Excess(h, k))

[<Fact>]
let ``the bivariate normal is the same on a grid as point by point`` () =
    let h, k, cuts =
        Array.init 8 (fun i -> float i - 4.2),
        [| 0.0; 2.5; 2.7; 0.4; -2.3; -2.9; -0.8; 2.0 |],
        [| -infinity; -3.0; 0.1; 0.2; 6.0; infinity |]

    for rho in [ -0.99; -0.39; 0.0; 0.41; 0.9 ] do
        let law, excess, density, bend, chances =
            BivariateNormal rho, Array.zeroCreate 8, Array.zeroCreate 8, Array.zeroCreate 8, Array.zeroCreate 5

        law.OnGrid(h, k, excess, density, bend)

        for i in 0..7 do
            let struct (value, slope) = law.Density(h[i], k[i])
            assertAllClose 1e-14 [ law.Excess(h[i], k[i]); value; slope ] [ excess[i]; density[i]; bend[i] ]
            law.Conditionals(h[i], cuts, chances)
            assertAllClose 1e-14 [ for low, high in Array.pairwise cuts -> law.Conditional(h[i], low, high) ] chances

let private ofTable (table: int list list) : float[][] =
    [|
        for a, line in List.indexed table do
            for b, count in List.indexed line do
                yield! Array.create count [| float a; float b |]
    |]
    |> Array.transpose

let private correlation (table: int list list) =
    tryFit allOrdered "x1 ~~ x2" (ofTable table)

[<Fact>]
let ``a tetrachoric correlation at the medians is the cosine of the discordant share`` () =
    for concordant, discordant in [ 30, 20; 5, 45; 499, 1 ] do
        let estimate =
            (values (ok (correlation [ [ concordant; discordant ]; [ discordant; concordant ] ]))).Head

        assertClose 1e-11 (cos (Math.PI * float discordant / float (concordant + discordant))) estimate

[<Fact>]
let ``one stray row in a far corner, with a probability below rounding error, still counts`` () =
    let table = [ [ 3000; 100; 0; 1 ]; [ 100; 3000; 100; 0 ]; [ 0; 100; 3000; 100 ]; [ 0; 0; 100; 3000 ] ]
    // The maximum of the likelihood with each cell integrated by R's `integrate`.
    assertClose 1e-7 0.99657859 (values (ok (correlation table))).Head

[<Fact>]
let ``empty cells give an estimate or a message that names the items`` () =
    let corrected = ok (correlation [ [ 30; 20 ]; [ 0; 50 ] ])
    assertClose 1e-3 0.932 (values corrected).Head

    Assert.Contains(
        corrected.Warnings,
        fun warning -> warning.Contains "empty cell" && warning.Contains "'x1' with 'x2'"
    )

    Assert.Empty((ok (correlation [ [ 20; 5; 0 ]; [ 6; 20; 4 ]; [ 0; 7; 20 ] ])).Warnings)

    for table in [ [ [ 30; 0 ]; [ 0; 50 ] ]; [ [ 0; 0; 9 ]; [ 0; 8; 7 ]; [ 9; 6; 0 ] ] ] do
        assertRefusal [ "±1"; "'x1' with 'x2'" ] (correlation table)

[<Fact>]
let ``a category absent from one group is named`` () =
    let columns = items 1 300
    let group = columns[2] |> Array.mapi (fun row code -> if code = 3.0 then 1.0 else float (row % 2))

    tryFit (FitOptions.withGroups "x7" GroupEqual.None allOrdered) twoFactors (Array.append columns [| group |])
    |> assertRefusal [ "Category 3 of 'x3'"; "group '0'" ]

[<Fact>]
let ``what cannot be ordinal is refused`` () =
    let only names =
        FitOptions.withOrdered names FitOptions.defaults

    assertRefusal [ "'x1'"; "more than 50" ] (tryFit allOrdered twoFactors (normal 1 100))
    assertRefusal [ "no column 'x9'" ] (tryFit (only [ "x9" ]) twoFactors (items 1 100))
    assertRefusal [ "None of the model's variables" ] (tryFit (only [ "x6" ]) "f =~ x1 + x2 + x3" (items 1 100))

[<Fact>]
let ``columns that look ordinal get one hint and stay continuous`` () =
    let plain = fit FitOptions.defaults twoFactors (mixedColumns 1 300)
    Assert.Empty plain.OrdinalItems
    Assert.EndsWith("(FitOptions.withOrdered): x1, x2, x5, x6.", List.exactlyOne plain.Warnings)
    Assert.Empty((fit mixed twoFactors (mixedColumns 1 300)).Warnings)

[<Fact>]
let ``a balanced dummy stays a continuous covariate, and its effect is recovered`` () =
    let dummy = Array.init 4000 (fun row -> float (row % 2))

    let shifted =
        normal 1 4000 |> Array.map (Array.map2 (fun x value -> value + 0.35 * x) dummy >> cut [ -0.5; 0.7 ])

    let result = fit allOrdered "f =~ x1 + x2 + x3\nf ~ x7" (Array.append shifted [| dummy |])
    Assert.Equal<string list>([ "x1"; "x2"; "x3" ], result.OrdinalItems |> List.map fst)
    assertClose 0.08 0.35 ((values result)[3])

[<Theory>]
[<InlineData("f =~ x1 + x2 + x3\ng =~ x4 + x5 + x6")>]
[<InlineData("f =~ x1 + x2 + x3\nx5 ~ f\nx4 ~ x5\nx6 ~ x5 + x4")>]
let ``the Jacobians agree with differences, with free scales and with ordinal mediators`` (syntax: string) =
    let options =
        FitOptions.withGroups "x7" (GroupEqual.Loadings ||| GroupEqual.Thresholds ||| GroupEqual.Regressions) mixed

    let columns = Array.append (mixedColumns 2 800) [| Array.init 800 (fun row -> float (row % 2)) |]
    assertJacobians (fit options syntax columns)

[<Fact>]
let ``Γ is the variance of the moments over draws from the latent normal`` () =
    assertGammaIsVariance (fit mixed twoFactors (mixedColumns 1 2000)).Solution.Intake.Samples[0]

[<Fact>]
let ``one model and a nested pair, with its variables in another order, can be bootstrapped`` () =
    let columns = items 5 500
    let full, restricted = fit allOrdered twoFactors columns, fit allOrdered equalLoadings columns
    let reordered = fit allOrdered "g =~ x6 + x4 + x5\nf =~ x3 + x2 + x1" columns

    let nested larger =
        Hypothesis.nested (Some Restriction.Delta) restricted larger |> ok

    assertAllClose 1e-6 (ok (Hypothesis.eigenvalues (nested full))) (ok (Hypothesis.eigenvalues (nested reordered)))
    assertBootstraps (Hypothesis.ofFit full |> ok)
    assertBootstraps (nested reordered)

[<Fact>]
let ``fits that treat different variables as ordinal are not compared`` () =
    let ordered name syntax =
        fit (FitOptions.withOrdered [ name ] FitOptions.defaults) syntax (items 1 300)

    assertRefusal
        [ "ordinal values differently" ]
        (Hypothesis.nested None (ordered "x2" equalLoadings) (ordered "x5" twoFactors))

[<Fact>]
let ``the ladder tests equal thresholds and loadings against the configural model`` () =
    let columns = Array.append (items 1 800) [| Array.init 800 (fun row -> float (row % 2)) |]
    let data = columns |> Array.mapi (fun j column -> $"x{j + 1}", column) |> Dataset.ofColumns |> ok

    let ladder =
        Invariance.ladder (FitOptions.withGroups "x7" GroupEqual.None allOrdered) data (ok (Model.parse twoFactors))
        |> ok

    Assert.Equal<InvarianceLevel list>(
        [ InvarianceLevel.Configural; InvarianceLevel.Scalar ],
        ladder.Steps |> List.map _.Level
    )

    Assert.Equal(GroupEqual.Loadings ||| GroupEqual.Thresholds, ladder.Steps[1].GroupEqual)
    // 12 thresholds and 4 loadings are tied, and 6 scales and 2 means freed.
    Assert.Equal(8, ladder.Steps[1].Comparison.Value.DegreesOfFreedom)
