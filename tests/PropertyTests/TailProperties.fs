module PropertyTests.TailProperties

open System
open FsCheck.FSharp
open FsCheck.Xunit
open MathNet.Numerics
open Xunit
open SemFunctional.Core
open SemFunctional.Laws

let private robust =
    [ "sb"; "ss"; "mv"; "sf"; "all"; "pall"; "eba2"; "eba3"; "peba4"; "jenks3"; "pols2"; "cuts:2:4" ]

let private p name statistic (eigenvalues: seq<float>) =
    pValue name (ok (Hypothesis.ofEigenvalues statistic eigenvalues))

let private assertRelative tolerance (expected: float) (actual: float) =
    Assert.True(abs (actual - expected) <= tolerance * expected + 1e-305, $"expected {expected}, got {actual}")

let private forSpectra (check: float list -> float -> unit) =
    let withFourBlocks = SemArb.Hypotheses() |> Arb.filter (fun case -> case.Eigenvalues.Count >= 4)
    Prop.forAll withFourBlocks (fun case -> check (List.ofSeq case.Eigenvalues) case.Statistic)

[<Property>]
let ``p is a probability that falls as T grows`` () =
    forSpectra (fun eigenvalues statistic ->
        for name in "std" :: robust do
            let values =
                [
                    for factor in [ -1.0; 0.0; 0.5; 1.0; 1.01; 2.0; 100.0 ] -> p name (factor * statistic) eigenvalues
                ]

            Assert.All(values, fun value -> Assert.InRange(value, 0.0, 1.0))
            Assert.All(List.pairwise values, fun (a, b) -> Assert.True(b <= a + 1e-13))

        Assert.True(p "all" (1.01 * List.sum eigenvalues) eigenvalues < p "all" (List.sum eigenvalues) eigenvalues))

[<Property>]
let ``scaling T with the eigenvalues, or permuting them, changes nothing`` () =
    forSpectra (fun eigenvalues statistic ->
        for name in robust do
            let expected = p name statistic eigenvalues
            Assert.Equal(expected, p name statistic (List.sortBy (fun value -> sin (1e4 * value)) eigenvalues))

            for scale in [ 1e-120; 7.3; 1e120 ] do
                assertRelative 1e-8 expected (p name (scale * statistic) (List.map ((*) scale) eigenvalues)))

[<Property>]
let ``one block is sb and d blocks are all`` () =
    forSpectra (fun eigenvalues statistic ->
        let d = float eigenvalues.Length
        let scaled = SpecialFunctions.GammaUpperRegularized(d / 2.0, statistic / List.average eigenvalues / 2.0)

        for name in [ "sb"; "eba1"; "peba1"; "jenks1" ] do
            assertRelative 1e-9 scaled (p name statistic eigenvalues)

        for name in [ $"eba{d}"; $"jenks{d}"; "efull" ] do
            assertRelative 1e-10 (p "all" statistic eigenvalues) (p name statistic eigenvalues))

[<Property>]
let ``grouping keeps the sum of the eigenvalues`` () =
    forSpectra (fun eigenvalues statistic ->
        for name in [ "sb"; "eba2"; "eba3"; "peba4"; "pall"; "jenks3"; "cuts:2:4"; "pols1000" ] do
            let result =
                ok (Hypothesis.test (methodNamed name) (ok (Hypothesis.ofEigenvalues statistic eigenvalues)))

            assertRelative 1e-12 (List.sum eigenvalues) (List.sum result.Weights))

[<Property>]
let ``jenks finds the blocks that no other two cuts beat`` () =
    forSpectra (fun eigenvalues _ ->
        let values = Array.ofList eigenvalues

        let within cuts =
            Array.map2 (fun a b -> (a - b) ** 2.0) values (Grouping.blockMeans cuts values) |> Array.sum

        let best =
            List.min
                [
                    for a in 1 .. values.Length - 2 do
                        for b in a + 1 .. values.Length - 1 -> within [| a; b |]
                ]

        assertRelative 1e-6 best (within (Grouping.jenksCuts 3 values)))

[<Property>]
let ``all weightings agree at one degree of freedom`` () =
    forSpectra (fun eigenvalues statistic ->
        for name in [ "sb"; "ss"; "mv"; "sf"; "all"; "pall"; "eba1"; "peba1"; "jenks1"; "pols2" ] do
            assertRelative
                1e-9
                (SpecialFunctions.Erfc(sqrt (statistic / eigenvalues[0] / 2.0)))
                (p name statistic [ eigenvalues[0] ]))

[<Property>]
let ``Theorem 1: the error in p shrinks with the error in the eigenvalues`` () =
    PValueLaws(PValueMethod.all, tolerance = 1e-12).Theorem1

[<Property(MaxTest = 8)>]
let ``p is uniform when T is drawn from the mixture, with weights of either sign`` () =
    forSpectra (fun positive _ ->
        for eigenvalues in [ positive; List.mapi (fun j value -> if j % 3 = 1 then -value else value) positive ] do
            let random = Random positive.Length

            let draw () =
                eigenvalues
                |> List.sumBy (fun value -> value * Distributions.Normal.Sample(random, 0.0, 1.0) ** 2.0)

            let sorted = Array.init 2000 (fun _ -> p "all" (draw ()) eigenvalues) |> Array.sort
            // Kolmogorov's critical value at the 1e-5 level.
            Assert.True(Distance.kolmogorovSmirnov.Of sorted < 2.47 / sqrt 2000.0))

/// With each weight twice, Q is a sum of exponentials: P(Q > x) = Σ over positive λⱼ of e^(−x/2λⱼ) Π λⱼ/(λⱼ − λₖ).
[<Property(MaxTest = 300)>]
let ``the tail has relative accuracy down to 1e-300, for any spread and sign`` () =
    let inputs =
        Gen.zip3
            (Gen.listOfLength 5 (Gen.zip (between 0.5 4.0) (Gen.elements [ 1.0; 1.0; -1.0 ])))
            (Gen.choose (1, 5))
            (between -6.0 3.1)

    Prop.forAll (Arb.fromGen (Gen.zip inputs (Gen.choose (0, 5)))) (fun ((steps, count, power), position) ->
        let sizes = steps |> List.take count |> List.scan (fun size (gap, _) -> size / 10.0 ** gap) 1.0

        let weights =
            sizes
            |> List.mapi (fun j size -> if j = position % sizes.Length then size else size * snd steps[j % 5])

        let x = List.max weights * 10.0 ** power

        let term own =
            weights
            |> List.fold
                (fun product other -> if other = own then product else product * own / (own - other))
                (exp (-x / (2.0 * own)))

        let expected = weights |> List.filter ((<) 0.0) |> List.sumBy term
        assertRelative 1e-9 expected (p "all" x (weights @ weights))
        assertClose 1e-10 (1.0 - expected) (p "all" -x (List.map (~-) (weights @ weights))))

[<Theory>]
[<InlineData(1, 1)>]
[<InlineData(3, 40)>]
[<InlineData(500, 2)>]
[<InlineData(2000, 3000)>]
let ``two weights of opposite sign at zero give the F law`` (upper: int) (lower: int) =
    for ratio in [ 0.01; 0.9; 1.0; 1.2; 30.0 ] do
        let weights = List.replicate upper (1.0 / float upper) @ List.replicate lower (-ratio / float lower)
        assertRelative 1e-9 (Tails.fisher (float upper) (float lower) ratio) (p "all" 0.0 weights)

[<Fact>]
let ``the saddlepoint stays on its side of zero below the mean`` () =
    // A Newton step once crossed zero here. The value is the 40-digit reference of tail/one-dominant-90.
    let reference =
        Text.Json.Nodes.JsonNode.Parse(IO.File.ReadAllText(referencePath "tail/one-dominant-90.json"))

    let eigenvalues = (string (reference["args"][4])).Split ',' |> Array.map float
    assertRelative 1e-9 0.9654241443830666 (p "all" 90.0 eigenvalues)
