/// Generated models with data.
[<AutoOpen>]
module PropertyTests.Cases

open System
open System.IO
open FsCheck
open FsCheck.FSharp
open SemFunctional.Core

[<RequireQualifiedAccess>]
type Shape =
    | Correlated
    | Chain
    | SecondOrder
    | Predictor
    | Feedback

type Case =
    {
        Shape: Shape
        Indicators: int list
        ResidualCovariance: bool
        EqualLoadings: bool
        Means: bool
        Groups: int
        Rows: int
        Seed: int
    }

let private items factor count =
    [ for i in 1..count -> $"x{factor}{i}" ]

let modelText (case: Case) =
    [
        for factor, count in List.indexed case.Indicators do
            let label i =
                if case.EqualLoadings && factor = 0 && i > 0 then
                    $"""c({String.Join(",", [ for g in 1 .. case.Groups -> $"a{g}" ])})*"""
                else
                    ""

            $"""f{factor} =~ {String.Join(" + ", items factor count |> List.mapi (fun i item -> label i + item))}"""

        if case.ResidualCovariance then
            "x02 ~~ x12"

        match case.Shape with
        | Shape.Correlated -> ()
        | Shape.Chain -> "f1 ~ f0; f2 ~ f1"
        | Shape.SecondOrder -> "g =~ f0 + f1 + f2" + (if case.Means then "; g ~ 0*1" else "")
        | Shape.Predictor -> "f0 + f1 + f2 ~ z0"
        | Shape.Feedback -> "f0 ~ f1 + z0; f1 ~ f0 + z1; f2 ~ f0"
    ]
    |> String.concat "\n"

/// Skewed data near every shape of model, with a group column.
let columnsOf (case: Case) : (string * float[]) list =
    let random = Random case.Seed

    let noise () =
        Array.init (case.Rows * case.Groups) (fun _ -> -log(1.0 - random.NextDouble()) - 1.0)

    let mix (terms: (float * float[]) list) =
        terms |> List.fold (fun sum (weight, x) -> Array.map2 (fun a b -> a + weight * b) sum x) (noise ())

    let common, z0, z1 = noise (), noise (), noise ()
    let factors = [ mix [ 0.8, common; 0.8, z0 ]; mix [ 0.8, common; 0.8, z1 ]; mix [ 0.8, common ] ]

    [
        "z0", z0
        "z1", z1
        "group", Array.init z0.Length (fun row -> float (row % case.Groups))
        for factor, count in List.indexed case.Indicators do
            for item in items factor count do
                item, mix [ 0.8 + 0.4 * random.NextDouble(), factors[factor] ] |> Array.map ((+) 3.0)
    ]

let optionsOf (case: Case) =
    let options = if case.Means then FitOptions.withMeans FitOptions.defaults else FitOptions.defaults
    let equal = if case.Means then GroupEqual.Loadings ||| GroupEqual.Intercepts else GroupEqual.None

    if case.Groups > 1 then
        FitOptions.withGroups "group" (if case.EqualLoadings then GroupEqual.None else equal) options
    else
        options

let fitText options columns text =
    Model.parse text |> Result.bind (Fit.estimate options (ok (Dataset.ofColumns columns)))

let fitCase (case: Case) =
    ok (fitText (optionsOf case) (columnsOf case) (modelText case))

let cases: Arbitrary<Case> =
    gen {
        let! shape = Gen.elements [ Shape.Correlated; Shape.Chain; Shape.SecondOrder; Shape.Predictor; Shape.Feedback ]
        let! indicators = Gen.listOfLength 3 (Gen.choose (3, 4))
        let! flags = Gen.listOfLength 3 (Gen.elements [ true; false ])
        let! groups = Gen.elements [ 1; 1; 2 ]
        let! rows = Gen.choose (150, 400)
        let! seed = Gen.choose (0, 1_000_000)

        return
            {
                Shape = shape
                Indicators = indicators
                ResidualCovariance = flags[0]
                EqualLoadings = flags[1]
                Means = flags[2]
                Groups = groups
                Rows = rows
                Seed = seed
            }
    }
    |> Arb.fromGen

let between (low: float) (high: float) =
    Gen.choose (0, 1_000_000) |> Gen.map (fun k -> low + (high - low) * float k / 1e6)

let methodNamed name = ok (PValueMethod.parse name)

let pValue name hypothesis =
    (ok (Hypothesis.test (methodNamed name) hypothesis)).PValue

let hypothesisOf fit = ok (Hypothesis.ofFit fit)
let eigenvaluesOf hypothesis = ok (Hypothesis.eigenvalues hypothesis)

/// The columns of a plain reference CSV whose cells are all numbers.
let referenceColumns (name: string) : (string * float[]) list =
    let rows = File.ReadAllLines(referencePath $"data/{name}.csv") |> Array.map _.Split(',')

    [
        for j, header in Array.indexed rows[0] do
            let parsed =
                rows[1..]
                |> Array.map (fun row -> Double.TryParse(row[j], Globalization.CultureInfo.InvariantCulture))

            if Array.forall fst parsed then
                header, Array.map snd parsed
    ]

let referenceModel (name: string) =
    File.ReadAllText(referencePath $"models/{name}.lav")
