module PropertyTests.NestedProperties

open FsCheck.FSharp
open FsCheck.Xunit
open Xunit
open SemFunctional.Core

let private abilities = referenceColumns "holzinger-swineford"

let private fit text =
    ok (fitText FitOptions.defaults abilities text)

let private compare restriction restricted full =
    Hypothesis.nested restriction (fit restricted) (fit full)

let private labelled = referenceModel "abilities-labelled" + "\n"

[<Property(MaxTest = 10)>]
let ``each estimate of U_d equals its dense formula`` () =
    Prop.forAll cases (fun case ->
        let restricted = fitCase { case with EqualLoadings = true }

        let full =
            ok (
                fitText
                    (optionsOf { case with EqualLoadings = true })
                    (columnsOf case)
                    (modelText { case with EqualLoadings = false })
            )

        let small, large = restricted.Solution.Minimum.Theta, full.Solution.Minimum.Theta

        // The two tables have the same rows.
        let embed (theta: float[]) =
            let structure = restricted.Solution.Problem.Structure()
            structure.Evaluate theta |> ignore
            full.Solution.Problem.Structure().ThetaOf structure.Values

        let exact = Dense.centralDifferences embed small
        let projected = (Dense.delta full large).QR().Solve(Dense.delta restricted small)

        for restriction, k, theta in
            [
                Restriction.Exact, exact, large
                Restriction.Delta, projected, large
                Restriction.Null, exact, embed small
            ] do
            let v, delta = Dense.weight full theta, Dense.delta full theta
            let difference = Dense.u v (delta * k) - Dense.u v delta
            let evidence = (ok (Hypothesis.nested (Some restriction) restricted full)).Evidence

            for unbiased in [ false; true ] do
                assertAllClose
                    1e-6
                    (Dense.eigenvalues evidence.DegreesOfFreedom (difference * Dense.gamma unbiased full))
                    (evidence.Eigenvalues unbiased))

[<Fact>]
let ``a nonlinear restriction is linearized at the full model's estimates`` () =
    let full = fit labelled

    let value label =
        (full.Parameters |> List.find (fun parameter -> parameter.Label = Some label)).Value

    let tangent = System.FormattableString.Invariant $"""a == {2.0 * value "b"} * b"""
    let nonlinear = ok (compare (Some Restriction.Exact) (labelled + "a == b^2") labelled)

    assertAllClose
        1e-9
        (eigenvaluesOf (ok (compare (Some Restriction.Exact) (labelled + tangent) labelled)))
        (eigenvaluesOf nonlinear)

[<Fact>]
let ``against a saturated model, the null restriction is the restricted model's own test`` () =
    let restricted = "x1 ~ x2; x2 ~ x3; x3 ~ x4"
    let nested = ok (compare (Some Restriction.Null) restricted "x1 ~ x2 + x3 + x4; x2 ~ x3 + x4; x3 ~ x4")
    assertClose 1e-9 (fit restricted).Statistic nested.Statistic
    assertAllClose 1e-8 (eigenvaluesOf (hypothesisOf (fit restricted))) (eigenvaluesOf nested)

[<Fact>]
let ``the order and the case in which a model names its variables do not matter`` () =
    let reordered = "Speed =~ X7 + x9 + x8; visual =~ x1 + x3 + x2; textual =~ x4 + x5 + x6"

    for restriction in [ Restriction.Exact; Restriction.Delta; Restriction.Null ] do
        let spectrum full =
            eigenvaluesOf (ok (compare (Some restriction) (labelled + "a == b; visual ~~ 0*speed") full))

        assertAllClose 1e-7 (spectrum labelled) (spectrum reordered)

[<Theory>]
[<InlineData(Estimator.ML, Restriction.Null)>]
[<InlineData(Estimator.GLS, Restriction.Exact)>]
let ``the default restriction is null only where simulation supports it``
    (estimator: Estimator)
    (expected: Restriction)
    =
    let fitBy text =
        ok (fitText (FitOptions.withEstimator estimator FitOptions.defaults) abilities text)

    Assert.Equal(
        Some expected,
        (ok (Hypothesis.nested None (fitBy (labelled + "a == b")) (fitBy labelled))).Restriction
    )

[<Fact>]
let ``a hypothesis under which the full model is not identified is named as such`` () =
    let withMethodFactor loadings =
        $"g =~ x1 + x2 + x3 + x4 + x5 + x6; m =~ {loadings}; m ~~ 1*m + 0*g"

    let hypothesis =
        ok (compare None (withMethodFactor "0*x4 + 0*x5 + 0*x6") (withMethodFactor "NA*x4 + x5 + x6"))

    Assert.Contains("not identified at the restricted estimates", (refused (Hypothesis.eigenvalues hypothesis)).Message)

[<Fact>]
let ``swapped models are noticed and said`` () =
    let right, swapped =
        ok (compare None (labelled + "a == b") labelled), ok (compare None labelled (labelled + "a == b"))

    Assert.Equal(pValue "sb" right, pValue "sb" swapped)
    Assert.Empty right.Warnings
    Assert.Contains("swapped", Assert.Single swapped.Warnings)

[<Fact>]
let ``models that nest only in their moments take delta, and refuse the others`` () =
    let one = referenceModel "abilities-one-factor"
    Assert.Equal(Some Restriction.Delta, (ok (compare None one labelled)).Restriction)
    Assert.Contains("delta", (refused (compare (Some Restriction.Exact) one labelled)).Message)

[<Fact>]
let ``fits of different rows, variables, groups or estimators are refused`` () =
    let restricted = fit (labelled + "a == b")

    let changed =
        abilities
        |> List.map (fun (name, values) -> name, (if name = "x1" then Array.updateAt 0 9.0 values else values))

    for expected, full in
        [
            "rows", fitText FitOptions.defaults changed labelled
            "x9", fitText FitOptions.defaults abilities (labelled.Replace("x9", "ageyr"))
            "groups", fitText (FitOptions.withGroups "sex" GroupEqual.None FitOptions.defaults) abilities labelled
            "estimators", fitText (FitOptions.withEstimator Estimator.GLS FitOptions.defaults) abilities labelled
            "means", fitText (FitOptions.withMeans FitOptions.defaults) abilities labelled
        ] do
        let error = refused (Hypothesis.nested None restricted (ok full))
        Assert.Equal(ErrorKind.NotNested, error.Kind)
        Assert.Contains(expected, error.Message)
