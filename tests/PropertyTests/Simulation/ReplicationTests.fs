module PropertyTests.Simulation.ReplicationTests

open System.Threading
open Xunit
open FsCheck
open FsCheck.Xunit
open PropertyTests
open PropertyTests.Simulation.Populations
open SemFunctional.Core

let private design () =
    {
        Population = population oneFactor
        Analysis =
            {
                Model = oneFactorModel
                Options = FitOptions.defaults
                Restricted = None
                Restriction = None
            }
        Distributions = [| "normal", Distribution.normal; "skewed", Distribution.valeMaurelli 1.0 7.0 |]
        SampleSizes = [| [| 100 |]; [| 200 |] |]
        Tests = [| PValueMethod.satorraBentler |]
        Selectors =
            [|
                { Name = "selector"; Among = None; By = Distance.kolmogorovSmirnov }
                {
                    Name = "other"
                    Among = Some [ PValueMethod.penalizedAll; PValueMethod.all; PValueMethod.scaledF ]
                    By = Distance.andersonDarling
                }
            |]
        Robustness = true
        DrawCount = 40
        MasterSeed = 7L
    }

let private run study job =
    Replication.run study CancellationToken.None job

[<Fact>]
let ``Selectors that share their draws give what each gives alone`` () =
    let study = Study.prepare (design ()) |> ok
    let cell = study.Cells[3]

    for index in 0..5 do
        let replication = run study (3, index)
        let data = Sampler.draw [ 200 ] (Replication.seed cell index 0) cell.Sampler |> ok

        let hypothesis =
            Fit.estimate FitOptions.defaults data oneFactorModel |> Result.bind Hypothesis.ofFit |> ok

        let options part =
            { BootstrapOptions.defaults with
                Draws = 40
                Seed = Replication.seed cell index part
            }

        let alone =
            (design ()).Selectors
            |> Array.map (fun selector ->
                Bootstrap.select { options 1 with Candidates = selector.Among; Distance = selector.By } hypothesis
                |> ok)

        let robustness = Robustness.test (options 2) hypothesis |> ok

        let expected =
            [|
                (Hypothesis.test PValueMethod.satorraBentler hypothesis |> ok).PValue
                alone[0].BollenStine
                yield! alone |> Array.map _.PValue
                robustness.SatorraBentler.PValue
                robustness.Asymptotic.PValue
                robustness.AsymptoticAsPublished.PValue
            |]

        Assert.Equal<float[]>(expected, replication.PValues)
        Assert.Equal<string[]>(alone |> Array.map _.Selected.Test.Method.Name, replication.Choices)

[<Fact>]
let ``A cell's samples do not depend on the other cells, and differ from theirs`` () =
    let whole = { design () with DrawCount = 0 }

    let part =
        { whole with
            Distributions = whole.Distributions[1..]
            SampleSizes = whole.SampleSizes[1..]
        }

    let study = Study.prepare whole |> ok
    Assert.Equal((run study (3, 5)).Statistic, (run (Study.prepare part |> ok) (0, 5)).Statistic)

    let seeds =
        [
            for cell in study.Cells do
                for index in 0..999 -> Replication.seed cell index 0
        ]

    Assert.Equal(4000, (List.distinct seeds).Length)

/// Saved replications can be extended only while a seed gives the same sample. If this changes, so must their format's version.
[<Fact>]
let ``The stream of samples is fixed`` () =
    let study = Study.prepare { design () with DrawCount = 0 } |> ok
    assertAllClose 1e-6 [ 3.0559297; 10.9109399 ] [ (run study (0, 0)).Statistic; (run study (3, 9)).Statistic ]

[<Property>]
let ``A test adjusted on its own p-values has exactly the size asked for, with ties too``
    (NonEmptyArray(values: byte[]))
    =
    let pValues = values |> Array.map (fun value -> float (value % 8uy) / 8.0)
    let struct (power, _) = Rates.sizeAdjusted 0.05 pValues pValues
    assertClose 1e-12 0.05 power

[<Fact>]
let ``Size adjustment undoes a distortion, and its error matches the spread over studies`` () =
    let random = RandomStream 3L
    // Under the null p = U², and under the alternative p = U⁶, whose power at size α is α^⅓.
    let study power =
        Array.init 1000 (fun _ -> pown (random.Uniform()) power)

    let results =
        Array.init 400 (fun _ ->
            (Rates.sizeAdjusted 0.05 (study 2) (study 6) |> fun (struct (rate, error)) -> rate, error))

    let powers, truth = Array.map fst results, 0.05 ** (1.0 / 3.0)
    let spread = sqrt (powers |> Array.averageBy (fun power -> pown (power - truth) 2))
    assertClose 0.005 truth (Array.average powers)
    assertClose 0.12 1.0 (Array.averageBy snd results / spread)
