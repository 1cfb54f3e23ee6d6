module PropertyTests.Simulation.Populations

open PropertyTests
open SemFunctional.Core

let model text = Model.parse text |> ok
let tryPopulation text = Population.ofModel None (model text)
let population text = tryPopulation text |> ok

let samplerOf distribution text =
    Sampler.create distribution (population text) |> ok

/// One factor with five indicators, of unequal variances.
let oneFactor = "f =~ 1*a + 0.8*b + 0.6*c + 0.9*d + 0.7*e; a ~~ 2*a; a ~ 3*1"
let oneFactorModel = model "f =~ a + b + c + d + e"

let columns (data: Dataset) =
    match data.Content with
    | DataContent.Rows all -> all |> Array.map _.Values
    | DataContent.Summary _ -> failwith "Expected rows."

let draw (rows: int) (sampler: Sampler) =
    Sampler.draw [ rows ] 1L sampler |> ok |> columns

/// The mean of the values is within 4.5 of its own standard errors of the expected one.
let assertMean (expected: float) (values: float[]) =
    let mean = Array.average values

    let error =
        sqrt ((values |> Array.averageBy (fun value -> pown (value - mean) 2)) / float values.Length)

    Xunit.Assert.InRange(mean, expected - 4.5 * error, expected + 4.5 * error)
