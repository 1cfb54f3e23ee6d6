module PropertyTests.Simulation.ResamplingTests

open Xunit
open PropertyTests
open PropertyTests.DataKinds
open SemFunctional.Core

/// Skewed, with means away from zero, and fitted badly by one factor.
let private skewed = Samples.normal 3 300 |> Array.map (Array.map (fun x -> exp (0.5 * x)))
let private oneFactor = "f =~ x1 + x2 + x3 + x4 + x5 + x6"

/// Every row of the population, once.
let private wholePopulation (fit: Fit) =
    let population = Population.ofFit fit |> ok
    let group = population.Groups[0]

    Resampling.standardScores population 0
    |> Array.mapi (fun j -> Array.map (fun z -> group.Means[j] + z * sqrt group.Covariance[j, j]))

[<Theory>]
[<InlineData(Estimator.ML, false)>]
[<InlineData(Estimator.GLS, false)>]
[<InlineData(Estimator.ML, true)>]
let ``the fit's estimates are exactly true of the transformed rows`` (estimator: Estimator) (incomplete: bool) =
    let options, data =
        if incomplete then
            Samples.fiml, Samples.withHoles 3 skewed
        else
            FitOptions.defaults, skewed

    let fit = Samples.fit (FitOptions.withEstimator estimator options) oneFactor data
    let rows = wholePopulation fit
    let again = Samples.fit options oneFactor rows
    Assert.True(fit.Statistic > 20.0)
    assertClose 1e-8 0.0 again.Statistic
    assertAllClose 1e-5 (Samples.values fit) (Samples.values again)

    let gaps = Array.map (Array.filter System.Double.IsNaN >> Array.length)
    Assert.Equal<int[]>(gaps data, gaps rows)

[<Fact>]
let ``the oracle eigenvalues are those of all the transformed rows`` () =
    let fit = Samples.fit FitOptions.defaults oneFactor skewed
    let sampler = Population.ofFit fit |> Result.bind (Sampler.create Distribution.resampled) |> ok

    Oracle.eigenvalues FitOptions.defaults (Populations.model oneFactor) sampler
    |> ok
    |> assertAllClose 1e-5 (Samples.spectrum (Samples.fit FitOptions.defaults oneFactor (wholePopulation fit)))

[<Fact>]
let ``every row is drawn, and equally often`` () =
    let fit = Samples.fit FitOptions.defaults oneFactor skewed
    let sampler = Population.ofFit fit |> Result.bind (Sampler.create Distribution.resampled) |> ok
    let counts = (Populations.draw 60_000 sampler)[0] |> Array.countBy id |> Array.sort
    assertAllClose 1e-12 (Array.sort (wholePopulation fit).[0]) (Array.map fst counts)
    // χ² with 299 degrees of freedom, within four standard deviations.
    Assert.InRange(counts |> Array.sumBy (fun (_, count) -> pown (float count - 200.0) 2 / 200.0), 201.0, 397.0)

[<Fact>]
let ``a population without rows is refused`` () =
    let covariance = Array2D.init 4 4 (fun i j -> if i = j then 1.0 else 0.4)
    let data = Dataset.ofCovariance [ "a"; "b"; "c"; "d" ] covariance None 100 |> ok

    Fit.estimate FitOptions.defaults data (Populations.model "f =~ a + b + c + d")
    |> Result.bind Population.ofFit
    |> Result.bind (Sampler.create Distribution.resampled)
    |> Samples.assertRefusal [ "not only their moments" ]

    Sampler.create Distribution.resampled (Populations.population Populations.oneFactor)
    |> Samples.assertRefusal [ "stated as a model" ]
