/// Seeded data for the tests of incomplete and ordinal samples.
module PropertyTests.DataKinds.Samples

open SemFunctional.Core
open PropertyTests

let twoFactors = "f =~ x1 + x2 + x3\ng =~ x4 + x5 + x6"
let equalLoadings = "f =~ x1 + a*x2 + a*x3\ng =~ x4 + b*x5 + b*x6"
let fiml = FitOptions.defaults |> FitOptions.withMissing Missing.Fiml
let allOrdered = FitOptions.defaults |> FitOptions.withAllOrdered

/// Six normal indicators of two correlated factors.
let normal (seed: int) (rows: int) : float[][] =
    let random = RandomStream(int64 seed)

    Array.init rows (fun _ ->
        let shared = random.Normal()
        let factors = Array.init 2 (fun _ -> 0.6 * shared + 0.8 * random.Normal())
        Array.init 6 (fun j -> 0.7 * factors[j / 3] + 0.7 * random.Normal()))
    |> Array.transpose

/// x1 stays complete, and the others go missing more often where it is high.
let withHoles (seed: int) (columns: float[][]) : float[][] =
    let random = RandomStream(int64 seed + 1000L)

    let thin (cause: float) (value: float) =
        if random.Uniform() < (if cause > 0.0 then 0.25 else 0.05) then nan else value

    columns |> Array.mapi (fun j column -> if j = 0 then column else Array.map2 thin columns[0] column)

let cut (thresholds: float list) (column: float[]) : float[] =
    column
    |> Array.map (fun value -> thresholds |> List.sumBy (fun limit -> if value > limit then 1.0 else 0.0))

/// Items of two, three and four categories in turn.
let items (seed: int) (rows: int) : float[][] =
    let thresholds = [| [ 0.2 ]; [ -0.5; 0.7 ]; [ -1.0; -0.2; 0.8 ] |]
    normal seed rows |> Array.mapi (fun j -> cut thresholds[j % 3])

let tryFit (options: FitOptions) (syntax: string) (columns: float[][]) : Result<Fit, SemError> =
    let data = columns |> Array.mapi (fun j column -> $"x{j + 1}", column) |> Dataset.ofColumns |> ok
    Model.parse syntax |> Result.bind (Fit.estimate options data)

let fit options syntax columns : Fit = tryFit options syntax columns |> ok

let values (fit: Fit) : float list = fit.Parameters |> List.map _.Value

let spectrum (fit: Fit) : float list =
    Hypothesis.ofFit fit |> Result.bind Hypothesis.eigenvalues |> ok

let assertRefusal (parts: string list) (result: Result<'T, SemError>) : unit =
    for part in parts do
        Xunit.Assert.Contains(part, (refused result).Message)

/// The central difference of a vector function in one coordinate.
let slope (f: float[] -> float[]) (point: float[]) (j: int) : float[] =
    let at (step: float) =
        Array.copy (f (Array.updateAt j (point[j] + step) point))

    Array.map2 (fun up down -> (up - down) / 2e-5) (at 1e-5) (at -1e-5)

/// The same bits on one thread and on two, and a mean statistic near the sum of the eigenvalues.
let assertBootstraps (hypothesis: Hypothesis) : unit =
    let run threads =
        let options =
            BootstrapOptions.defaults |> BootstrapOptions.withDraws 200 |> BootstrapOptions.withThreads threads

        Bootstrap.select options hypothesis |> ok

    let one, eigenvalues = run 1, Hypothesis.eigenvalues hypothesis |> ok
    let error = sqrt (2.0 * List.sumBy (fun value -> value * value) eigenvalues / 200.0)
    Xunit.Assert.Equal<float list>(one.Statistics, (run 2).Statistics)
    Xunit.Assert.Equal(0, one.Failed)
    // Four standard errors, and a tenth for the sample's size.
    Xunit.Assert.InRange(
        abs (List.average one.Statistics - List.sum eigenvalues),
        0.0,
        4.0 * error + 0.1 * List.sum eigenvalues
    )
