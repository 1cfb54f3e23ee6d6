module PropertyTests.Simulation.PopulationTests

open System
open Xunit
open PropertyTests
open PropertyTests.Simulation.Populations
open SemFunctional.Core

let private moments (group: PopulationGroup) =
    Layout.pack { Variables = group.Means.Length; HasMeans = true } group.Means group.Covariance

let private indicator holds =
    Array.map (fun value -> if holds value then 1.0 else 0.0)

[<Theory>]
[<InlineData "f =~ a + 0.5*b; f ~ 2*1">]
[<InlineData "f =~ a + start(0.5)*b; f ~ start(2)*1">]
[<InlineData "f =~ a + l*b; f ~ 2*1; l == 0.5">]
let ``Unstated variances are 1 and unstated intercepts 0, with a warning`` (text: string) =
    let stated = population text
    assertAllClose 1e-14 [ 2.0; 1.0; 2.0; 0.5; 1.25 ] (moments stated.Groups[0])
    Assert.Contains("a, b, f", Assert.Single stated.Warnings)

[<Theory>]
[<InlineData("f =~ a + b", "no value for f =~ b")>]
[<InlineData("a ~~ b", "no value for a ~~ b")>]
[<InlineData("a ~~ 1.2*b", "No population")>]
[<InlineData("f =~ a + 1*b; a ~~ -0.1*a", "No population")>]
[<InlineData("a ~ 1*b; b ~ 1*a", "loop")>]
[<InlineData("f =~ a + 1*b; a | 0.5*t1 + 0*t2", "must increase")>]
[<InlineData("f =~ a + 1*b; a | 0.5*t2", "without a gap")>]
[<InlineData("f =~ a + 1*b; f | 0*t1", "no observed variable")>]
[<InlineData("f =~ 1.1*a + 1*b; a | 0*t1", "No population")>]
[<InlineData("f =~ a + l*b + start(2)*b + m*c + start(3)*c; l == m^2", "break")>]
let ``A model that states no population is refused`` (text: string, cause: string) =
    Assert.Contains(cause, (tryPopulation text |> refused).Message)

[<Fact>]
let ``Groups have their own moments and sizes`` () =
    let sampler = samplerOf Distribution.normal "a ~ c(0, 5)*1; a ~~ c(1, 4)*a"
    let data = Sampler.draw [ 3000; 5000 ] 1L sampler |> ok
    let first, second = Array.splitAt 3000 (columns data).[0]
    Assert.Equal<string list>([ "a"; "group" ], data.Names)
    Assert.Equal<(float * int)[]>([| 0.0, 3000; 1.0, 5000 |], Array.countBy id (columns data).[1])
    assertMean 0.0 first
    assertMean 4.0 (second |> Array.map (fun value -> pown (value - 5.0) 2))

[<Fact>]
let ``An ordinal item has unit variance behind it, and is cut at its thresholds`` () =
    let sampler =
        samplerOf Distribution.normal "f =~ 0.8*a + 0.6*b; c ~ 0.5*a; a | -0.5*t1 + 1*t2; c | 0*t1"

    assertAllClose 1e-12 [ 1.0; 1.36; 1.0 ] (Matrix.diagonal sampler.Population.Groups[0].Covariance)
    let item = (draw 50_000 sampler)[0]

    for category, share in [ 1.0, 0.308538; 2.0, 0.532807; 3.0, 0.158655 ] do
        assertMean share (indicator ((=) category) item)

[<Theory>]
[<InlineData(0.2, false, 0.2)>]
[<InlineData(0.2, true, 0.3)>]
[<InlineData(0.8, true, 0.9)>]
let ``Values go missing at the rate asked for`` (rate: float, depends: bool, whereHigh: float) =
    let cause = if depends then Some "b" else None
    let incomplete = population oneFactor |> Population.withMissing [ "a" ] rate cause |> ok
    let data = Sampler.create Distribution.normal incomplete |> ok |> draw 40_000
    let missing = indicator Double.IsNaN data[0]
    assertMean rate missing
    assertMean whereHigh (Array.zip data[1] missing |> Array.filter (fun (b, _) -> b > 0.0) |> Array.map snd)
    Assert.DoesNotContain(nan, data[1])

[<Fact>]
let ``The cause of missing values must stay complete`` () =
    let result = population oneFactor |> Population.withMissing [ "a"; "b" ] 0.1 (Some "b")
    Assert.Contains("must stay complete", (refused result).Message)

[<Fact>]
let ``The population of a fit has the fit's implied moments, by either route`` () =
    let data =
        samplerOf Distribution.normal (oneFactor + "; b ~ c(0, 1)*1") |> Sampler.draw [ 200 ] 1L |> ok

    let options = FitOptions.withGroups "group" GroupEqual.Loadings FitOptions.defaults
    let fit = Fit.estimate options data oneFactorModel |> ok
    let fixedModel = PopulationModel.ofEstimates fit.Solution.Blueprint.Path.Value.Table fit.Solution.Values

    for stated in [ Population.ofFit fit; Population.ofModel None (Model fixedModel) ] do
        assertAllClose 1e-12 (Array.concat fit.Solution.Implied) ((ok stated).Groups |> Array.collect moments)
