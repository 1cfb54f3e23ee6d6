/// Groups as blocks, and results that do not depend on the order in which they are asked for.
module PropertyTests.GroupProperties

open System
open FsCheck.FSharp
open FsCheck.Xunit
open Xunit
open SemFunctional.Core

[<Property(MaxTest = 60)>]
let ``an arrow matrix solves as its dense sum does`` (seed: int) =
    let random = Random seed
    let size, groups = random.Next(1, 30), random.Next(1, 5)
    let owner = Array.init size (fun _ -> random.Next groups)

    let used =
        Array.init groups (fun group ->
            [| 0 .. size - 1 |] |> Array.filter (fun j -> owner[j] = group || random.Next 4 = 0))

    let arrow = ArrowMatrix(Sharing(size, used))

    for group in 0 .. groups - 1 do
        let count = used[group].Length
        Products.cross (arrow.Block group) (Matrix.init (count + 3) count (fun _ _ -> random.NextDouble() - 0.5))

    let dense, x = ArrowMatrix.dense arrow, Array.init size (fun _ -> random.NextDouble())
    let solved = Array.copy x
    Assert.True(arrow.Factor())
    arrow.Solve solved
    assertAllClose 1e-8 x (Products.applied dense solved)

[<Property(MaxTest = 8)>]
let ``groups that share nothing have their own eigenvalues and statistics`` () =
    Prop.forAll cases (fun original ->
        let case =
            { original with
                Groups = 3
                EqualLoadings = false
                Means = false
                Shape = Shape.Correlated
            }

        let columns, together = columnsOf case, hypothesisOf (fitCase case)

        let alone (group: int) =
            let own =
                columns
                |> List.map (fun (name, values) -> name, [| for row in group..3 .. values.Length - 1 -> values[row] |])

            hypothesisOf (ok (fitText FitOptions.defaults own (modelText case)))

        let each = List.init 3 alone
        assertAllClose 1e-6 (List.collect eigenvaluesOf each |> List.sortDescending) (eigenvaluesOf together)
        assertClose 1e-7 (each |> List.sumBy _.Evidence.Reweighted.Value) together.Evidence.Reweighted.Value

        assertClose
            1e-6
            (each |> List.sumBy (fun one -> fst one.Evidence.Browne.Value))
            (fst together.Evidence.Browne.Value))

[<Property(MaxTest = 10)>]
let ``the parts of the evidence have the same bits in any order`` () =
    Prop.forAll cases (fun case ->
        let fit equal =
            ok (
                fitText
                    (optionsOf { case with EqualLoadings = true })
                    (columnsOf case)
                    (modelText { case with EqualLoadings = equal })
            )

        let parts: (Evidence -> float[]) list =
            [ _.Spectrum.Value; (fun evidence -> [| evidence.Reweighted.Value |]); _.UnbiasedSpectrum.Value ]

        for hypothesis in
            [
                hypothesisOf (fit true)
                ok (Hypothesis.nested (Some(enum (case.Seed % 3))) (fit true) (fit false))
            ] do
            let subject = hypothesis.Subject.Value

            let measured (order: (Evidence -> float[]) list) =
                let measure trial =
                    let evidence = Trial.evidence subject.DegreesOfFreedom trial
                    order |> List.map (fun part -> part evidence)

                (Subject.drawing subject subject.Null.Intake.Samples false measure (RandomStream 1L)).Value

            Assert.Equal<float[] list>(measured parts, List.rev (measured (List.rev parts))))
