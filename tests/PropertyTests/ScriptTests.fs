/// The package SemFunctional.FSharp, and how the core's results print.
module PropertyTests.ScriptTests

open System
open System.IO
open Xunit
open SemFunctional.Core
open SemFunctional.FSharp

let private dataPath = referencePath "data/political-democracy.csv"

let private modelPath name = referencePath $"models/{name}.lav"

let private fitOf name =
    ok (Fit.estimate FitOptions.defaults (ok (DataFile.read dataPath)) (ok (ModelFile.read (modelPath name))))

let private inCSharp name =
    SemFunctional.SemModel.Parse(File.ReadAllText(modelPath name)).Fit(SemFunctional.Files.DataFile.Read dataPath)

let private withFile (work: string -> unit) =
    let path = Path.GetTempFileName()

    try
        work path
    finally
        File.Delete path

[<Fact>]
let ``a report on the core's results is the one that C# writes`` () =
    let csharp (hypothesis: SemFunctional.SemHypothesis) =
        SemFunctional.Reports.Report(hypothesis).ToJson()

    let restricted, full = fitOf "democracy-restricted", fitOf "democracy"
    Assert.Equal(csharp (inCSharp "democracy"), Report.toJson (Report.ofFit full))

    Assert.Equal(
        csharp ((inCSharp "democracy").CompareWith(inCSharp "democracy-restricted")),
        ok (Hypothesis.nested None full restricted) |> Report.ofHypothesis |> Report.toJson
    )

    Assert.Equal(
        csharp (SemFunctional.SemHypothesis.FromEigenvalues(3.0, [ 2.0; 1.0 ])),
        ok (Hypothesis.ofEigenvalues 3.0 [ 2.0; 1.0 ]) |> Report.ofHypothesis |> Report.toJson
    )

    let fit = inCSharp "democracy"

    Assert.Equal(
        SemFunctional.Reports.Report(fit, Bootstrap = fit.Select(SemFunctional.BootstrapOptions(Draws = 30))).ToText(),
        hypothesisOf full
        |> Report.ofSelection (BootstrapOptions.withDraws 30 BootstrapOptions.defaults)
        |> ok
        |> Report.toText
    )

[<Fact>]
let ``a report on invariance is the one that C# writes`` () =
    let path, text = referencePath "data/holzinger-swineford.csv", "f =~ x1 + x2 + x3; g =~ x4 + x5 + x6"
    let options = FitOptions.withGroups "school" GroupEqual.None FitOptions.defaults

    let ladder =
        SemFunctional.SemModel
            .Parse(text)
            .TestInvariance(SemFunctional.Files.DataFile.Read path, SemFunctional.FitOptions(Group = "school"))

    Assert.Equal(
        SemFunctional.Reports.InvarianceReport(ladder).ToJson(),
        ok (Invariance.ladder options (ok (DataFile.read path)) (ok (Model.parse text)))
        |> Report.ofInvariance
        |> Report.toJson
    )

[<Fact>]
let ``a page is saved, and a path that cannot be written is an error`` () =
    withFile (fun path ->
        let report = Report.ofFit (fitOf "democracy")
        ok (Report.saveHtml path report)
        Assert.Contains("38.125", File.ReadAllText path)
        Assert.Equal(ErrorKind.Option, (refused (Report.saveHtml (Path.Combine(path, "report.html")) report)).Kind))

[<Fact>]
let ``a file's faults are errors, in words that an F# caller can follow`` () =
    Assert.Contains("absent.csv", (refused (DataFile.read "absent.csv")).Message)
    Assert.Equal(ErrorKind.Data, (refused (ModelFile.read "absent.lav")).Kind)

    withFile (fun path ->
        File.WriteAllLines(path, [ "a,b"; "1,2"; "2,refused"; "3,5"; "4,4"; "5,7" ])

        let fitWith data =
            Model.parse "a ~ b" |> Result.bind (Fit.estimate FitOptions.defaults (ok data))

        let message = (refused (fitWith (DataFile.read path))).Message
        Assert.Contains("refused", message)
        Assert.DoesNotContain('\uFDD0', message)
        let options = SemFunctional.Files.DataFileOptions(MissingCodes = [| "refused" |])
        Assert.Equal(4, (ok (fitWith (DataFile.readWith options path))).SampleSize))

[<Fact>]
let ``a fit keeps its identity between the two languages`` () =
    let fit = inCSharp "democracy"
    Assert.Same(fit, Facade.ofFit (Facade.toFit fit))

[<Fact>]
let ``results print their values`` () =
    let fit = fitOf "democracy"
    Assert.Equal("T = 38.125, df = 35", $"%A{fit}")
    Assert.Equal("ind60 =~ x2: 2.18", string fit.Parameters[1])
    Assert.Equal("CFI 0.995, TLI 0.993, RMSEA 0.035, SRMR 0.044", string (ok (FitIndices.ofFit fit)))
    Assert.StartsWith("Ok eba2: p = 0.2832", $"%A{Hypothesis.test (PValueMethod.blocks 2) (hypothesisOf fit)}")

[<Fact>]
let ``no result of the core prints as the name of its type`` () =
    let inputs = [ "Distribution"; "Sampler"; "MomentModel"; "FitOptions"; "BootstrapOptions" ]

    let silent =
        typeof<Fit>.Assembly.GetExportedTypes()
        |> Seq.filter (fun own -> own.IsClass && not own.IsAbstract && not (List.contains own.Name inputs))
        |> Seq.filter (fun own -> own.GetMethod("ToString", Type.EmptyTypes).DeclaringType = typeof<obj>)

    Assert.Empty silent
