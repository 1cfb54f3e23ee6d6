// From a data file to an HTML report, in one pipeline. After `dotnet build -c Release`:
//   dotnet fsi examples/Script/democracy.fsx examples/democracy.lav examples/democracy.csv report.html
// Outside this repository, replace the lines that begin with # by: #r "nuget: SemFunctional.FSharp"
#I "../../src/Sem.FSharp/bin/Release/net10.0"
#r "SemFunctional.Core.dll"
#r "SemFunctional.dll"
#r "SemFunctional.Files.dll"
#r "SemFunctional.Reports.dll"
#r "SemFunctional.FSharp.dll"

open SemFunctional.Core
open SemFunctional.FSharp

let show (result: 'T) : 'T =
    printfn "%O" result
    result

let run (modelPath: string) (dataPath: string) (htmlPath: string) : Result<unit, SemError> =
    DataFile.read dataPath
    |> Result.bind (fun data -> ModelFile.read modelPath |> Result.bind (Fit.estimate FitOptions.defaults data))
    |> Result.map show
    |> Result.bind Hypothesis.ofFit
    |> Result.bind (Report.ofSelection BootstrapOptions.defaults)
    |> Result.bind (Report.saveHtml htmlPath)

match fsi.CommandLineArgs with
| [| _; model; data; html |] -> run model data html |> Result.mapError _.Message
| _ -> Error "Usage: democracy.fsx MODEL DATA REPORT.html"
|> Result.defaultWith (fun message ->
    eprintfn "%s" message
    exit 1)
