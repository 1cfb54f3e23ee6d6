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

let pairwise = FitOptions.withMissing Missing.Pairwise

/// Each value is missing with this chance, whatever the data.
let withGaps (seed: int) (chance: float) (columns: float[][]) : float[][] =
    let random = RandomStream(int64 seed + 2000L)
    columns |> Array.map (Array.map (fun value -> if random.Uniform() < chance then nan else value))

let mixed = FitOptions.defaults |> FitOptions.withOrdered [ "x1"; "x2"; "x5"; "x6" ]

/// Items, but for x3 and x4.
let mixedColumns (seed: int) (rows: int) : float[][] =
    let latent = normal seed rows

    items seed rows
    |> Array.mapi (fun j column -> if j = 2 || j = 3 then Array.map ((+) 5.0) latent[j] else column)

/// The same kinds of variables, where a rare dummy x7 moves the first factor by 0.8 and a skewed x8 the second by 0.2.
let withCovariates (seed: int) (rows: int) : float[][] =
    let random = RandomStream(int64 seed + 3000L)
    let dummy = Array.init rows (fun _ -> if random.Uniform() < 0.2 then 1.0 else 0.0)
    let skewed = Array.init rows (fun _ -> -2.0 * log (1.0 - random.Uniform()))
    let thresholds = [| [ 0.2 ]; [ -0.5; 0.7 ]; []; []; [ -0.2; 0.9 ]; [ -0.6; 0.2; 1.2 ] |]

    let observe (j: int) (column: float[]) =
        let moved =
            column |> Array.mapi (fun row x -> x + (if j < 3 then 0.8 * dummy[row] else 0.2 * skewed[row]))

        if thresholds[j].IsEmpty then moved else cut thresholds[j] moved

    Array.append (Array.mapi observe (normal seed rows)) [| dummy; skewed |]

let regressed = twoFactors + "\nf + g ~ x7 + x8"

/// A true model of two items and two continuous variables, which costs a quarter as much.
let briefly = "f =~ x1 + x2 + x3\nf + x4 ~ x7 + x8"

let alternating (rows: int) : float[] =
    Array.init rows (fun row -> float (row % 2))

/// The mean square of each moment's error over draws from the null law at the sample's moments, over Γ's diagonal, is 1.
let internal assertGammaIsVariance (sample: GroupSample) : unit =
    let moments, size =
        sample.UnderNull(sample.Vector, BollenStine.rotation).CreateMoments(), sample.Vector.Length

    let gamma = Matrix(size, size)
    Gamma.ofMoments gamma (Matrix(256, size)) (sample.CreateMoments())

    let squares =
        Array.init 300 (fun draw ->
            Xunit.Assert.True(moments.Redraw(RandomStream(int64 draw)))
            Array.init size (fun j -> float sample.Count * (moments.Vector[j] - sample.Vector[j]) ** 2.0 / gamma[j, j]))

    // Each mean has standard error √(2/300).
    assertAllClose 0.33 (Array.create size 1.0) (Array.transpose squares |> Array.map Array.average)

/// The Jacobians of the second group's σ and of the rows' values agree with differences, away from the estimates.
let assertJacobians (fit: Fit) : unit =
    let structure, theta =
        fit.Solution.Problem.Structure(), fit.Solution.Minimum.Theta |> Array.map (fun x -> 1.05 * x + 0.02)

    let after (read: MomentStructure -> float[]) (point: float[]) =
        Xunit.Assert.True(structure.Evaluate point)
        read structure

    let uses, size = structure.Sharing.Uses 1, (after _.Implied(1) theta).Length
    let own, jacobian = Matrix(uses.Length, size), Matrix(theta.Length, size)
    structure.Jacobian(1, own)
    Matrix.scatterRows jacobian uses 0 own
    let ofValues = structure.ValueJacobian()

    for j in 0 .. theta.Length - 1 do
        assertAllClose 1e-7 (slope (after _.Implied(1)) theta j) (Matrix.row j jacobian)
        assertAllClose 1e-7 (slope (after _.Values) theta j) (Matrix.row j ofValues)
