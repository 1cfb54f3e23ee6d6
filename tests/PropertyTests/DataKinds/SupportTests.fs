module PropertyTests.DataKinds.SupportTests

open System
open System.IO
open Xunit
open SemFunctional.Core
open PropertyTests.DataKinds.Samples

let private kinds =
    Map
        [
            "Complete rows", Complete.kind
            "Incomplete rows (FIML)", Incomplete.kind
            "Ordinal items", Ordinal.kind
            "Moments with Γ", Given.momentsKind
            "Covariance matrix", Given.covarianceKind
        ]

/// In the order of the table's columns.
let private features =
    [
        Feature.Spectrum
        Feature.UnbiasedGamma
        Feature.Rls
        Feature.Score
        Feature.Browne
        Feature.LeaveOneOut
        Feature.PowerSums
        Feature.Bootstrap
        Feature.Robustness
    ]

[<Fact>]
let ``the table in the docs is the one that the code checks`` () =
    let documented =
        [
            for line in File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "support.md")) do
                match
                    line.Split('|', StringSplitOptions.TrimEntries ||| StringSplitOptions.RemoveEmptyEntries)
                    |> List.ofArray
                with
                | kind :: estimators :: cells when kinds.ContainsKey kind ->
                    for estimator in estimators.Split ", " do
                        kinds[kind].Name, Enum.Parse<Estimator> estimator, List.map ((=) "yes") cells
                | _ -> ()
        ]

    let supported =
        [
            for kind in kinds.Values do
                for estimator in Enum.GetValues<Estimator>() do
                    if (kind.Features estimator).IsSome then
                        kind.Name, estimator, List.map (Support.has kind estimator) features
        ]

    Assert.Equal<(string * Estimator * bool list) list>(List.sort supported, List.sort documented)

[<Fact>]
let ``an estimator that does not go with the data is refused before the data are read`` () =
    let noRows = Array.create 6 [||]

    assertRefusal
        [ "GLS does not go with incomplete rows"; "Available: ML" ]
        (tryFit (FitOptions.withEstimator Estimator.GLS fiml) twoFactors noRows)

    assertRefusal
        [ "ML does not go with ordinal items"; "ULS, DWLS, WLS" ]
        (tryFit (FitOptions.withEstimator Estimator.ML allOrdered) twoFactors noRows)

    assertRefusal [ "FIML does not go with ordinal items" ] (tryFit (FitOptions.withAllOrdered fiml) twoFactors noRows)
