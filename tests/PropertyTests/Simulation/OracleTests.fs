module PropertyTests.Simulation.OracleTests

open Xunit
open PropertyTests
open PropertyTests.Simulation.Populations
open SemFunctional.Core

let private using estimator =
    FitOptions.withEstimator estimator FitOptions.defaults

let private restricted = model "f =~ a + b + c + 0.9*d + 0.7*e"

[<Theory>]
[<InlineData(Estimator.ML, System.Double.PositiveInfinity, 1.0)>]
[<InlineData(Estimator.ML, 8.0, 1.5)>]
[<InlineData(Estimator.GLS, 8.0, 1.5)>]
[<InlineData(Estimator.WLS, 8.0, 1.0)>]
let ``Elliptical data have equal eigenvalues`` (estimator: Estimator, df: float, expected: float) =
    let sampler =
        samplerOf (if df = infinity then Distribution.normal else Distribution.studentT df) oneFactor

    assertAllClose 1e-6 (List.replicate 5 expected) (Oracle.eigenvalues (using estimator) oneFactorModel sampler |> ok)

    Oracle.nestedEigenvalues (using estimator) restricted oneFactorModel sampler
    |> ok
    |> assertAllClose 1e-6 (List.replicate 2 expected)

[<Theory>]
[<InlineData(Estimator.ML, false)>]
[<InlineData(Estimator.ULS, false)>]
[<InlineData(Estimator.DWLS, true)>]
let ``A large sample in two groups has nearly the oracle's eigenvalues`` (estimator: Estimator, independent: bool) =
    let family = if independent then Distribution.independentGenerator else Distribution.valeMaurelli
    let sampler = samplerOf (family 1.0 1.5) (oneFactor + "; f ~~ c(1, 0.5)*f")
    // The model has fewer variables than the population, in another order.
    let tested = model "f =~ e + a + d + b"

    let options =
        using estimator |> FitOptions.withGroups "group" (GroupEqual.Loadings ||| GroupEqual.Intercepts)

    let fit = Fit.estimate options (Sampler.draw [ 150_000 ] 1L sampler |> ok) tested |> ok
    let estimated = Hypothesis.ofFit fit |> Result.bind Hypothesis.eigenvalues |> ok
    let ratios = List.map2 (/) estimated (Oracle.eigenvalues options tested sampler |> ok)
    assertAllClose 0.04 (List.replicate 10 1.0) ratios

[<Fact>]
let ``Eigenvalues that are not known exactly are refused`` () =
    let cause sampler =
        (Oracle.eigenvalues FitOptions.defaults oneFactorModel sampler |> refused).Message

    let incomplete = population oneFactor |> Population.withMissing [ "a" ] 0.1 None |> ok
    Assert.Contains("ordinal", cause (samplerOf Distribution.normal (oneFactor + "; c | 0*t1")))
    Assert.Contains("missing", cause (Sampler.create Distribution.normal incomplete |> ok))
    Assert.Contains("fourth moments", cause (samplerOf (Distribution.studentT 4.0) oneFactor))
