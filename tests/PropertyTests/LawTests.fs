/// The package SemFunctional.FsCheck: our methods obey its laws, and wrong ones shrink to small cases.
module PropertyTests.LawTests

open System
open Xunit
open FsCheck
open FsCheck.FSharp
open FsCheck.Xunit
open SemFunctional.Core
open SemFunctional.Laws

let private config = Config.QuickThrowOnFailure.WithQuietOnSuccess(true).WithReplay(20161UL, 13UL)

let private holds cases (law: Property) =
    Check.One(config.WithMaxTest cases, law)

/// The shrunk case, and the label.
let private counterexample<'T> (law: Property) : 'T * string =
    let found = ref None

    let runner =
        { new IRunner with
            member _.OnStartFixture _ = ()
            member _.OnArguments(_, _, _) = ()
            member _.OnShrink(_, _) = ()

            member _.OnFinished(_, result) =
                match result with
                | FsCheck.TestResult.Failed(data, _, shrunk, _, _, _, _) ->
                    found.Value <- Some(unbox<'T> shrunk.Head, String.concat " " data.Labels)
                | _ -> ()
        }

    Check.One(config.WithRunner runner, law)
    found.Value |> Option.defaultWith (fun () -> failwith "The law held.")

let private survival (weights: seq<float>) x =
    ok (WeightedChiSquare.survival weights x)

[<Fact>]
let ``every method of the eigenvalues obeys the basic laws`` () =
    for name in [ "sb"; "ss"; "mv"; "sf"; "all"; "pall"; "eba2"; "peba4"; "jenks3"; "pols2"; "cuts:2:4" ] do
        holds 50 (PValueLaws(methodNamed name).Basic)

[<Property(MaxTest = 8)>]
let ``all obeys Corollary 1 on every spectrum`` () = PValueLaws(PValueMethod.all).Corollary1

[<Theory>]
[<InlineData("sb", 1)>]
[<InlineData("ss", 1)>]
[<InlineData("eba2", 2)>]
[<InlineData("eba4", 4)>]
let ``a method that averages is consistent on the spectra that it keeps`` (name: string) (blocks: int) =
    let laws = PValueLaws(methodNamed name, SemArb.SpectraInBlocks blocks)
    holds 50 laws.Theorem1
    holds 4 laws.Corollary1

[<Theory>]
[<InlineData("all")>]
[<InlineData("loo")>]
let ``p does not depend on units or order`` (name: string) =
    holds 10 (PValueLaws(methodNamed name).IgnoresUnitsAndOrder)

[<Fact>]
let ``sb breaks Theorem 1 at two eigenvalues`` () =
    let case, label = counterexample<HypothesisCase> (PValueLaws(PValueMethod.satorraBentler).Theorem1)
    Assert.Equal("T = 1, eigenvalues = [2, 1]", string case)
    Assert.StartsWith("Theorem 1: From the true eigenvalues", label)

[<Fact>]
let ``each law catches the method that breaks it, in a small case`` () =
    let wrong: (string * (float -> float[] -> float)) list =
        [
            "IsProbability", (fun t values -> 1.01 * survival values t)
            "FallsAsStatisticGrows", (fun t values -> 1.0 - survival values t)
            "IgnoresScale", (fun t values -> survival (Array.map (fun _ -> 1.0) values) t)
            "IsExactForEqualEigenvalues", (fun t values -> survival (Array.append values [| values[0] |]) t)
        ]

    for name, method in wrong do
        let case, label = counterexample<HypothesisCase> (PValueLaws(PValueMethod.custom "mine" method).Basic)
        Assert.StartsWith(name, label)
        Assert.Equal("T = 1, eigenvalues = [1]", string case)

[<Fact>]
let ``a fault that needs eight eigenvalues shrinks to eight`` () =
    let laws = PValueLaws(fun t values -> survival (Seq.truncate 7 values) t)
    let case, _ = counterexample<HypothesisCase> laws.Theorem1
    Assert.Equal<float>(List.replicate 8 1.0, case.Eigenvalues)

[<Fact>]
let ``the usual test breaks Corollary 1 at one eigenvalue`` () =
    let case, label = counterexample<SpectrumCase> (PValueLaws(PValueMethod.standard).Corollary1)
    Assert.Equal("eigenvalues = [2]", string case)
    Assert.StartsWith("Corollary 1", label)

[<Fact>]
let ``a method that changes between calls breaks the law of units, on the smallest model`` () =
    let calls = ref 0

    let unsteady _ _ =
        calls.Value <- calls.Value + 1
        float (calls.Value % 2)

    let case, _ =
        counterexample<DataCase> (PValueLaws(PValueMethod.custom "mine" unsteady).IgnoresUnitsAndOrder)

    Assert.Equal(
        """Population.Parse("f1 =~ 1*x11 + 1*x12 + 1*x13 + 1*x14").Simulate(100, Distribution.Normal, 1)""",
        string case
    )

[<Fact>]
let ``a law of spectra refuses a method that needs rows`` () =
    let laws = PValueLaws PValueMethod.leaveOneOut
    let refusal = Assert.Throws<SemFunctional.SemOptionException>(Action(fun () -> ignore laws.Basic))
    Assert.Contains("needs a fitted model", refusal.Message)

[<Property(MaxTest = 20, Arbitrary = [| typeof<SemArb> |])>]
let ``generated models, and those they shrink to, are identified and hold in their populations`` (case: ModelCase) =
    for model in case :: List.ofSeq (Seq.truncate 4 (SemArb.Models().Shrinker case)) do
        // Where a model holds in normal data, each eigenvalue is 1.
        let eigenvalues = model.Population.OracleEigenvalues model.Model
        Assert.NotEmpty eigenvalues
        Assert.All(eigenvalues, assertClose 1e-5 1.0)

[<Property(MaxTest = 10)>]
let ``spectra in blocks shrink to spectra in blocks`` () =
    let arbitrary = SemArb.SpectraInBlocks 3

    Prop.forAll arbitrary (fun case ->
        for smaller in arbitrary.Shrinker case do
            let blocks = smaller.Eigenvalues |> Seq.splitInto 3
            Assert.Equal(0, smaller.Eigenvalues.Count % 3)
            Assert.All(blocks, fun block -> Assert.Equal(block[0], Array.last block)))

[<Property>]
let ``the law's two tails add to one, and its critical value inverts them`` () =
    Prop.forAll (SemArb.Hypotheses()) (fun case ->
        let mixed = case.Eigenvalues |> Seq.mapi (fun j value -> if j % 2 = 0 then -value else value)

        for weights in [ case.Eigenvalues :> seq<float>; mixed ] do
            let below = WeightedChiSquare.cumulative weights >> ok
            let critical = WeightedChiSquare.criticalValue weights >> ok
            assertClose 1e-9 1.0 (survival weights case.Statistic + below case.Statistic)

            for level in [ 1e-20; 0.05; 0.5 ] do
                assertClose 1e-7 1.0 (survival weights (critical level) / level)

            assertClose 1e-7 1.0 (below (critical 0.999) / 0.001))

[<Fact>]
let ``the law has its known values, and refuses what has none`` () =
    // Two equal weights give an exponential law.
    assertClose 1e-12 (-6.0 * log 0.05) (ok (WeightedChiSquare.criticalValue [ 3.0; 3.0 ] 0.05))
    assertClose 1e-9 1.0 (ok (WeightedChiSquare.cumulative [ 3.0; 3.0 ] 6e-40) / 1e-40)
    assertClose 1e-9 (exp -0.5) (survival [ 1e308; 1e308 ] 1e308)
    Assert.Equal((0.0, 1.0), (survival [ 1.0; -2.0 ] infinity, survival [ 1.0; -2.0 ] -infinity))

    for weights in [ []; [ 0.0 ]; [ 1.0; nan ]; [ infinity ] ] do
        Assert.Equal(ErrorKind.Data, (refused (WeightedChiSquare.survival weights 1.0)).Kind)

    Assert.Equal(ErrorKind.Data, (refused (WeightedChiSquare.cumulative [ 1.0 ] nan)).Kind)
    Assert.Equal(ErrorKind.Option, (refused (WeightedChiSquare.criticalValue [ 1.0 ] 1.0)).Kind)

[<Fact>]
let ``methods are equal where they are the same, however they were made`` () =
    let half _ _ = 0.5
    let own = PValueMethod.custom "own" half

    let same =
        [
            PValueMethod.blocks 2, methodNamed "EHALF"
            PValueMethod.cuts [ 2; 4 ], methodNamed "cuts:2:04_ml"
            PValueMethod.penalizedLine 2.0 |> PValueMethod.withRls, methodNamed "pols2.0_rls"
            PValueMethod.oracle [ 2.0; 1.0 ], ok (PValueMethod.parseWithOracle [ 2.0; 1.0 ] "oracle")
            PValueMethod.withRls own, PValueMethod.withRls own
        ]

    Assert.All(same, fun (a, b) -> Assert.True(a = b && hash a = hash b))

    let different =
        [ for name in [ "sb"; "sb_ug"; "sb_rls"; "sb_score"; "eba1"; "eba2"; "peba2" ] -> methodNamed name ]
        @ [ PValueMethod.oracle [ 1.0 ]; PValueMethod.oracle [ 2.0 ]; PValueMethod.custom "sb" half ]
        @ [ own; PValueMethod.custom "own" (fun _ _ -> 0.1) ]

    Assert.Equal(different.Length, (List.allPairs different different |> List.filter (fun (a, b) -> a = b)).Length)
