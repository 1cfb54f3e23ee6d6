module PropertyTests.Simulation.GeneratorTests

open FsCheck.Xunit
open Xunit
open PropertyTests
open PropertyTests.Simulation.Populations
open SemFunctional.Core

let private family name =
    match name with
    | "normal" -> Distribution.normal
    | "t" -> Distribution.studentT 12.0
    | "vale-maurelli" -> Distribution.valeMaurelliByVariable [ "a", 1.0, 2.0; "b", -0.5, 1.0; "c", 0.0, -0.8 ]
    | _ -> Distribution.independentGeneratorByVariable [ "a", 1.0, 2.0; "b", -0.5, 1.0; "c", 0.0, -0.8 ]

[<Theory>]
[<InlineData(1.0, 7.0, 0.654601, 0.098039, 0.101369)>]
[<InlineData(2.0, 21.0, 0.359269, 0.147084, 0.173788)>]
[<InlineData(-2.0, 21.0, 0.359269, -0.147084, 0.173788)>]
let ``Fleishman's cubics are those of the paper's distributions`` (skewness, kurtosis, b, c, d) =
    let cubic = Fleishman.solve "x" { Skewness = skewness; Kurtosis = kurtosis }
    assertAllClose 1e-6 [ b; c; d ] [ cubic.B; cubic.C; cubic.D ]

[<Property>]
let ``A cubic has the shape asked for, by the diagram formula`` (first: byte) (second: byte) =
    let skewness = float first / 40.0 - 3.0
    let kurtosis = 1.7 * skewness * skewness - 1.0 + float second / 10.0
    let cubic = Fleishman.solve "x" { Skewness = skewness; Kurtosis = kurtosis }
    let moment = Diagrams.moment [| Fleishman.hermite cubic |] (Matrix.identity 1)
    assertAllClose 1e-9 [ 1.0; skewness; kurtosis + 3.0 ] [ for order in 2..4 -> moment (Array.zeroCreate order) ]

// Normal, then Pearson's types II, I, J-shaped I, III, VII, IV, V and VI.
[<Theory>]
[<InlineData(0.0, 0.0)>]
[<InlineData(0.0, -1.2)>]
[<InlineData(0.5, -0.3)>]
[<InlineData(-3.0, 8.0)>]
[<InlineData(2.0, 6.0)>]
[<InlineData(0.0, 1.0)>]
[<InlineData(-0.5, 1.0)>]
[<InlineData(1.0666666666666667, 2.257142857142857)>]
[<InlineData(1.0, 1.7)>]
let ``Pearson's laws have the shape asked for`` (skewness: float, kurtosis: float) =
    let random, sample = RandomStream 1L, Pearson.sampler { Skewness = skewness; Kurtosis = kurtosis }
    let values = Array.init 200_000 (fun _ -> sample random)

    for order, expected in [ 1, 0.0; 2, 1.0; 3, skewness; 4, kurtosis + 3.0 ] do
        assertMean expected (values |> Array.map (fun value -> pown value order))

[<Theory>]
[<InlineData "normal">]
[<InlineData "t">]
[<InlineData "vale-maurelli">]
[<InlineData "independent">]
let ``Samples have the population's means, covariances and Γ`` (name: string) =
    let sampler = samplerOf (family name) "f =~ 1*a + 0.8*b + -0.6*c; a ~~ 2*a; a ~ 3*1"
    let group, data = sampler.Population.Groups[0], draw 100_000 sampler
    let centred = data |> Array.mapi (fun j -> Array.map (fun value -> value - group.Means[j]))

    let influences =
        [|
            yield! centred
            for i in 0..2 do
                for j in 0..i -> Array.map2 (fun x y -> x * y - group.Covariance[i, j]) centred[i] centred[j]
        |]

    let deviations = Matrix.diagonal group.Covariance |> Array.map sqrt
    let gamma = Oracle.gamma sampler.Generators[0].Moment.Value deviations [| 0..2 |] true

    for a in 0 .. influences.Length - 1 do
        assertMean 0.0 influences[a]

        for b in 0..a do
            assertMean gamma[a, b] (Array.map2 (*) influences[a] influences[b])

[<Theory>]
[<InlineData "vale-maurelli">]
[<InlineData "independent">]
let ``Each variable has its own shape, and the rest none`` (name: string) =
    let moment = (samplerOf (family name) "f =~ 1*a + 0.8*b + 0.6*c + 0.3*d").Generators[0].Moment.Value
    assertAllClose 1e-9 [ 1.0; -0.5; 0.0; 0.0 ] [ for j in 0..3 -> moment (Array.create 3 j) ]
    assertAllClose 1e-9 [ 2.0; 1.0; -0.8; 0.0 ] [ for j in 0..3 -> moment (Array.create 4 j) - 3.0 ]

let private refusal distribution text =
    (Sampler.create distribution (population text) |> refused).Message

[<Fact>]
let ``Moments out of reach are refused with the limit`` () =
    Assert.Contains("at least -1.151 and at most 101.38", refusal (Distribution.valeMaurelli 0.0 -1.3) oneFactor)
    Assert.Contains("the limit is ±6.48", refusal (Distribution.valeMaurelli 7.0 90.0) oneFactor)
    Assert.Contains("must exceed 2.000", refusal (Distribution.independentGenerator 2.0 1.0) oneFactor)
    Assert.Contains("only from -0.", refusal (Distribution.valeMaurelli 3.0 15.0) "a ~~ -0.95*b")
    Assert.Contains("eigenvalue -", refusal (Distribution.valeMaurelli 2.0 21.0) "a ~~ -0.49*b + -0.49*c; b ~~ -0.49*c")
    Assert.Contains("more than 2", refusal (Distribution.studentT 2.0) oneFactor)
    Assert.Contains("'z'", refusal (Distribution.valeMaurelliByVariable [ "z", 1.0, 2.0 ]) oneFactor)

[<Theory>]
[<InlineData 0.0>]
[<InlineData 2.0>]
[<InlineData 5.0>]
let ``The limits that a refusal names can be reached`` (skewness: float) =
    let message = refusal (Distribution.valeMaurelli skewness -2.0) "a ~~ 1*a"

    let limits =
        System.Text.RegularExpressions.Regex.Match(message, @"at least (\S+) and at most (\S+)\.$").Groups

    for limit, outward in [ float limits[1].Value, -0.01; float limits[2].Value, 0.01 ] do
        samplerOf (Distribution.valeMaurelli skewness limit) "a ~~ 1*a" |> ignore
        Assert.Contains("at least", refusal (Distribution.valeMaurelli skewness (limit + outward)) "a ~~ 1*a")
