/// Draws in lanes against the same draws taken one by one.
module PropertyTests.LaneProperties

open FsCheck.FSharp
open FsCheck.Xunit
open Xunit
open SemFunctional.Core

let private subjectOf fit = (hypothesisOf fit).Subject.Value

let private planOf (subject: Subject) =
    LanePlan.tryCreate subject (BollenStine.transform subject.Null)

let private streams (draws: int seq) =
    [| for draw in draws -> RandomStream(Seeds.derive 7L draw) |]

let private run (plan: LanePlan) (draws: int seq) = LaneDraws(plan, 48).Run(streams draws)

let private found (outcome: LaneOutcome) =
    match outcome with
    | LaneOutcome.Found draw -> Some draw
    | _ -> None

let private democracyOn options columns =
    subjectOf (ok (fitText options columns (referenceModel "democracy")))

let private democracy = lazy (referenceColumns "political-democracy")

let private noisy (size: float) (pace: int) (values: float[]) =
    values |> Array.mapi (fun i x -> x + size * sin (float (pace * i * i)))

/// Few rows and a weak marker, with which many draws are slow, and some fail.
let private weakMarker =
    lazy
        [
            for name, values in democracy.Value ->
                name, Array.take 40 (if name = "y1" then noisy 8.0 1 values else values)
        ]

/// Compares every draw that stays in its lane, and gives their number.
let private stayingAlike (subject: Subject) (count: int) =
    let alone =
        Subject.drawing subject (BollenStine.transform subject.Null) true (fun trial ->
            let evidence = Trial.evidence subject.DegreesOfFreedom trial
            evidence.Minimum, evidence.Spectrum.Value, (Trial.models trial).Head.Structure().Faults().IsEmpty)

    let together = run (planOf subject).Value [ 1..count ] |> Array.map found

    for draw, stream in Array.zip together (streams [ 1..count ]) do
        for found in Option.toList draw do
            let statistic, eigenvalues, isAdmissible = (alone stream).Value
            assertClose 1e-9 statistic found.Minimized
            assertAllClose 1e-9 eigenvalues found.Eigenvalues
            Assert.Equal(isAdmissible, found.IsAdmissible)

    (Array.choose id together).Length

[<Property(MaxTest = 30)>]
let ``a draw in a lane has the statistic, spectrum and admissibility that it has alone`` () =
    Prop.forAll cases (fun case ->
        let subject = subjectOf (fitCase case)

        if case.Shape = Shape.Feedback || subject.Null.Minimum.Boundary.IsSome then
            Assert.True((planOf subject).IsNone)
        elif case.Groups = 1 || subject.DegreesOfFreedom <= 80 || (planOf subject).IsSome then
            Assert.InRange(stayingAlike subject 11, 6, 11))

[<Theory>]
[<InlineData(1e-6, 0.0)>]
[<InlineData(1e6, 0.0)>]
[<InlineData(1.0, 1e3)>]
let ``lanes bear unequal units and distant means`` (scale: float) (shift: float) =
    let columns =
        democracy.Value
        |> List.mapi (fun j (name, values) -> name, values |> Array.map (fun x -> shift + x * scale ** float (j % 2)))

    Assert.InRange(stayingAlike (democracyOn (FitOptions.withMeans FitOptions.defaults) columns) 24, 20, 24)

[<Fact>]
let ``lanes serve groups under scalar invariance`` () =
    let case =
        {
            Shape = Shape.Chain
            Indicators = [ 3; 4; 4 ]
            ResidualCovariance = true
            EqualLoadings = false
            Means = true
            Groups = 3
            Rows = 200
            Seed = 1
        }

    Assert.InRange(stayingAlike (subjectOf (fitCase case)) 9, 7, 9)

[<Fact>]
let ``lanes serve a growth model, whose means are products of parameters`` () =
    let model =
        "i =~ 1*y1 + 1*y3 + 1*y5 + 1*y7; s =~ 0*y1 + 1*y3 + y5 + y7; i + s ~ 1; y1 + y3 + y5 + y7 ~ 0*1; s ~~ 0*s + 0*i"

    Assert.InRange(stayingAlike (subjectOf (ok (fitText FitOptions.defaults democracy.Value model))) 24, 16, 24)

[<Fact>]
let ``a draw's bits depend neither on its lane nor on the draws beside or before it`` () =
    let plan = (planOf (democracyOn FitOptions.defaults weakMarker.Value)).Value

    let bits =
        Array.map (fun (outcome: LaneOutcome) ->
            outcome.IsFailed, found outcome |> Option.map (fun draw -> draw.Minimized, draw.Eigenvalues))

    let reused = LaneDraws(plan, 24)
    let together = bits (reused.Run(streams [ 1..24 ]))
    Assert.True((together = Array.rev (bits (reused.Run(streams [ 24..-1..1 ])))))
    Assert.True((together = Array.collect (fun draw -> bits (run plan [ draw ])) [| 1..24 |]))

[<Fact>]
let ``a draw that fails in its lane fails alone too`` () =
    let subject = democracyOn FitOptions.defaults weakMarker.Value
    let alone = Subject.drawing subject (BollenStine.transform subject.Null) true ignore

    let failed =
        [
            for batch in List.chunkBySize 48 [ 1..240 ] do
                for draw, outcome in Seq.zip batch (run (planOf subject).Value batch) do
                    if outcome.IsFailed then
                        draw
        ]

    Assert.NotEmpty failed
    Assert.All(streams failed, fun stream -> Assert.True((alone stream).IsNone))

[<Fact>]
let ``a bootstrap with slow, failed and inadmissible draws counts them as one without lanes does`` () =
    let subject = democracyOn FitOptions.defaults weakMarker.Value

    let samples, options =
        BollenStine.transform subject.Null, BootstrapOptions.withDraws 300 BootstrapOptions.defaults

    let measure (evidence: Evidence) =
        [ evidence.Minimum; yield! evidence.Spectrum.Value ]

    let inLanes = Draws.spectraFromTransformed options subject samples measure

    let alone =
        Draws.fromTransformed options subject samples (Trial.evidence subject.DegreesOfFreedom >> measure)

    Assert.True((planOf subject).IsSome && alone.Failed > 0 && alone.Inadmissible > 0)
    Assert.Equal((alone.Failed, alone.Inadmissible), (inLanes.Failed, inLanes.Inadmissible))
    assertAllClose 1e-8 (List.concat alone.Results) (List.concat inLanes.Results)

[<Fact>]
let ``other estimators, inequalities and nearly collinear variables are taken one by one`` () =
    Assert.True(
        (planOf (democracyOn (FitOptions.withEstimator Estimator.GLS FitOptions.defaults) democracy.Value)).IsNone
    )

    let fitted columns text =
        subjectOf (ok (fitText FitOptions.defaults columns text))

    Assert.True((planOf (fitted democracy.Value "f =~ y1 + a*y2 + y3 + y4; a > 0")).IsNone)
    let _, y1 = List.find (fst >> (=) "y1") democracy.Value
    let twins = [ for j, name in List.indexed [ "a"; "b"; "c"; "d" ] -> name, noisy 1e-2 (j + 2) y1 ]
    Assert.True((planOf (fitted twins "f =~ a + b + c + d")).IsNone)

[<Theory>]
[<InlineData(1)>]
[<InlineData(2)>]
[<InlineData(7)>]
[<InlineData(40)>]
let ``eigenvalues in lanes are those of each matrix, also of a diagonal or a singular one`` (size: int) =
    let random = System.Random size

    for rank in [ 0; size / 2; size ] do
        let matrices =
            Array.init (Lane.count ()) (fun _ ->
                if rank = 0 then
                    Matrix.init size size (fun i j -> if i = j then random.NextDouble() else 0.0)
                else
                    Products.gram (Matrix.init size rank (fun _ _ -> random.NextDouble() - 0.5)))

        let together, room = LaneMatrix(size + 1, size + 1), LaneEigenvalues.room size

        for lane, matrix in Array.indexed matrices do
            for i in 0 .. size - 1 do
                for j in 0..i do
                    together[i, j, lane] <- matrix[i, j]

        LaneEigenvalues.compute together 0 size room

        for lane, matrix in Array.indexed matrices do
            assertAllClose
                1e-11
                (SymmetricEigenvalues.descending matrix)
                (Array.init size (fun j -> room[0, j, lane]) |> Array.sortDescending)
