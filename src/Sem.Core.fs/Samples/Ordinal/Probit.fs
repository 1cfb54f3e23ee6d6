namespace SemFunctional.Core

open System

/// An item given the covariates: x′β plus a standard normal variable, cut at thresholds. Its parameters are the
/// thresholds and then the slopes, both for the covariates' standard scores.
[<NoEquality; NoComparison>]
type internal Probit =
    {
        /// As in `Item`.
        Codes: int[]
        Cuts: float[]
        Parameters: float[]
        /// Each row's x′β.
        Offsets: float[]
        /// The probability of each row's own answer, and E(z | answer). They are 1 and 0 without an answer.
        Chances: float[]
        NormalScores: float[]
        /// For each parameter, each row's influence on it.
        Influences: float[][]
    }

    member this.Categories: int = this.Cuts.Length - 1
    member this.Has(row: int) : bool = this.Codes[row] < this.Cuts.Length - 1
    /// A cut as it lies for one row's normal variable.
    member this.Edge(row: int, cut: int) : float = this.Cuts[cut] - this.Offsets[row]

    member this.Chance(row: int, code: int) : float =
        Normal.between (this.Edge(row, code)) (this.Edge(row, code + 1))

/// The ordered probit regression of one item, as the first of the two steps.
module internal Probit =
    /// Where some covariate separates the categories, Newton's steps shrink far too slowly to end within so many.
    [<Literal>]
    let private StepLimit = 30

    let private at (rows: Regressors) (codes: int[]) (parameters: float[]) : Probit =
        Jit.optimize ()
        let thresholds, slopes = Array.splitAt (parameters.Length - rows.Columns.Length) parameters

        let probit =
            {
                Codes = codes
                Cuts = Margins.cutsOf thresholds
                Parameters = parameters
                Offsets = Array.init rows.Count (Regressors.combine rows.Columns slopes)
                Chances = Array.create rows.Count 1.0
                NormalScores = Array.zeroCreate rows.Count
                Influences = [||]
            }

        for row in 0 .. rows.Count - 1 do
            if probit.Has row then
                let low, high = probit.Edge(row, codes[row]), probit.Edge(row, codes[row] + 1)
                probit.Chances[row] <- Normal.between low high
                probit.NormalScores[row] <- (Normal.density low - Normal.density high) / probit.Chances[row]

        probit

    /// Adds factor · ∂(one row's edge)/∂(parameters). An infinite edge stays where it is.
    let addEdge (rows: Regressors) (probit: Probit) (row: int) (cut: int) (factor: float) (target: float[]) : unit =
        let first = probit.Categories - 1

        if 0 < cut && cut <= first then
            target[cut - 1] <- target[cut - 1] + factor

            for j in 0 .. rows.Columns.Length - 1 do
                target[first + j] <- target[first + j] - factor * rows.Columns[j][row]

    /// Writes ∂log P/∂(parameters) of an answer with this probability, or zero where that has underflowed.
    let private score
        (rows: Regressors)
        (probit: Probit)
        (row: int)
        (code: int)
        (chance: float)
        (target: float[])
        : unit =
        Array.Clear target

        if chance > 0.0 then
            addEdge rows probit row code (-Normal.density(probit.Edge(row, code)) / chance) target
            addEdge rows probit row (code + 1) (Normal.density (probit.Edge(row, code + 1)) / chance) target

    /// For each parameter, each row's score.
    let private scores (rows: Regressors) (probit: Probit) : float[][] =
        let line = Array.zeroCreate probit.Parameters.Length
        let columns = line |> Array.map (fun _ -> Array.zeroCreate<float> rows.Count)

        for row in 0 .. rows.Count - 1 do
            if probit.Has row then
                score rows probit row probit.Codes[row] probit.Chances[row] line

                for j in 0 .. line.Length - 1 do
                    columns[j][row] <- line[j]

        columns

    /// Newton's step. With u an edge and d its derivative, −∂²log P is ss′ + Σ ±uφ(u)/P·dd′.
    let private step (rows: Regressors) (probit: Probit) : float[] option =
        Jit.optimize ()
        let columns, direction = scores rows probit, Array.zeroCreate probit.Parameters.Length
        let information = Regressors.meanProducts rows.Weights columns

        for row in 0 .. rows.Count - 1 do
            if probit.Has row && rows.Weights[row] > 0.0 then
                for side in 0..1 do
                    let cut = probit.Codes[row] + side
                    let edge = probit.Edge(row, cut)

                    if Double.IsFinite edge then
                        let bend = float (2 * side - 1) * edge * Normal.density edge / probit.Chances[row]
                        Array.Clear direction
                        addEdge rows probit row cut 1.0 direction
                        Matrix.addOuter information (bend * rows.Weights[row] / float rows.Count) direction

        let gradient = columns |> Array.map (fun column -> Regressors.mean rows.Weights (Array.get column))
        Regressors.tryInvert information |> Option.map (fun inverse -> Products.applied inverse gradient)

    /// An item without covariates, in this form.
    let ofItem (rows: Regressors) (item: Item) : Probit =
        let cuts = [| 1 .. item.Categories - 1 |]

        { at rows item.Codes (Array.map (Array.get item.Cuts) cuts) with
            Influences = cuts |> Array.map (fun cut -> Array.init rows.Count (Margins.threshold item cut).Influence)
        }

    /// Maximum likelihood, with the scores' outer products for the information. None where there is no finite maximum.
    let estimate (rows: Regressors) (item: Item) : Probit option =
        let likelihood (probit: Probit) =
            Regressors.mean rows.Weights (fun row -> log probit.Chances[row])

        let rec climb (remaining: int) (probit: Probit) : Probit option =
            let advance (change: float[]) =
                let least = likelihood probit - 1e-12

                seq { 0..20 }
                |> Seq.map (fun halvings ->
                    at rows item.Codes (Array.map2 (fun x d -> x + Math.ScaleB(d, -halvings)) probit.Parameters change))
                |> Seq.tryFind (fun next -> likelihood next >= least)

            match step rows probit with
            | Some change when change |> Array.forall (fun d -> abs d < 1e-7) -> advance change
            | Some change when remaining > 0 -> advance change |> Option.bind (climb (remaining - 1))
            | _ -> None

        let withInfluences (probit: Probit) =
            let columns = scores rows probit

            Regressors.tryInvert (Regressors.meanProducts rows.Weights columns)
            |> Option.map (fun inverse -> { probit with Influences = Regressors.influences inverse columns })

        Array.append item.Cuts[1 .. item.Categories - 1] (Array.zeroCreate rows.Columns.Length)
        |> at rows item.Codes
        |> climb StepLimit
        |> Option.bind withInfluences

    /// The item at these thresholds and slopes, which are for the covariates as they came. Its influences are scoring
    /// steps with the expected information, whose inverse comes second. None where no item has such parameters.
    let stepFrom (rows: Regressors) (codes: int[]) (thresholds: float[]) (slopes: float[]) : (Probit * Matrix) option =
        let shift = Array.sum (Array.map2 (*) slopes rows.Means)

        let probit =
            Array.append (thresholds |> Array.map (fun cut -> cut - shift)) (Array.map2 (*) slopes rows.Deviations)
            |> at rows codes

        let line = Array.zeroCreate probit.Parameters.Length
        let information = Matrix(line.Length, line.Length)

        for row in 0 .. rows.Count - 1 do
            if probit.Has row then
                for code in 0 .. probit.Categories - 1 do
                    let chance = probit.Chance(row, code)
                    score rows probit row code chance line
                    Matrix.addOuter information (chance * rows.Weights[row] / float rows.Count) line

        Regressors.tryInvert information
        |> Option.filter (fun _ -> probit.Cuts |> Array.pairwise |> Array.forall (fun (low, high) -> high - low > 1e-8))
        |> Option.map (fun inverse ->
            { probit with Influences = Regressors.influences inverse (scores rows probit) }, inverse)

    /// What turns the parameters into a threshold where all covariates are zero.
    let threshold (rows: Regressors) (probit: Probit) (cut: int) : float[] =
        Array.append
            (Array.init (probit.Categories - 1) (fun c -> if c + 1 = cut then 1.0 else 0.0))
            (Array.map (~-) (Regressors.origin rows))

    /// What turns them into the slope on one covariate as it came.
    let slope (rows: Regressors) (probit: Probit) (covariate: int) : float[] =
        Array.append (Array.zeroCreate (probit.Categories - 1)) (Regressors.perUnit rows covariate)

    let combination (probit: Probit) (factors: float[]) : Estimate =
        Estimate.byRow (Products.inner factors probit.Parameters) (Regressors.combine probit.Influences factors)
