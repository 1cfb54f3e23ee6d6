// Tests Bollen's democracy model from F#, with the core alone. After `dotnet build -c Release`:
//   dotnet fsi examples/Script/democracy.fsx tests/reference/data/political-democracy.csv
// Outside this repository, replace the next three lines by: #r "nuget: SemFunctional.Core"
#I "../Democracy/bin/Release/net10.0"
#r "MathNet.Numerics.dll"
#r "SemFunctional.Core.dll"

open System.IO
open SemFunctional.Core

let democracy =
    """
    ind60 =~ x1 + x2 + x3
    dem60 =~ y1 + y2 + y3 + y4
    dem65 =~ y5 + y6 + y7 + y8
    dem60 ~ ind60
    dem65 ~ ind60 + dem60
    y1 ~~ y5; y2 ~~ y4 + y6; y3 ~~ y7; y4 ~~ y8; y6 ~~ y8
    """

let orExit (result: Result<'T, SemError>) =
    result
    |> Result.defaultWith (fun error ->
        eprintfn "%s" error.Message
        exit 1)

let data =
    File.ReadAllLines fsi.CommandLineArgs[1]
    |> Array.map _.Split(',')
    |> Array.transpose
    |> Array.map (fun column -> column[0], Array.map float column[1..])
    |> Dataset.ofColumns
    |> orExit

let fit = Model.parse democracy |> Result.bind (Fit.estimate FitOptions.defaults data) |> orExit
let hypothesis = Hypothesis.ofFit fit |> orExit

printfn "T = %.3f on %d degrees of freedom" fit.Statistic fit.DegreesOfFreedom

for method in [ PValueMethod.satorraBentler; PValueMethod.blocks 2; PValueMethod.all ] do
    printfn "%-5s p = %.3f" method.Name (hypothesis |> Hypothesis.test method |> orExit).PValue

let chosen = hypothesis |> Bootstrap.select BootstrapOptions.defaults |> orExit
printfn "The selector chose %s." chosen.Selected.Test.Method.Name
