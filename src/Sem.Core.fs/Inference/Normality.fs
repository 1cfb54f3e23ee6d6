namespace SemFunctional.Core

open type MathNet.Numerics.SpecialFunctions

/// The shape of one variable's distribution. Moments have divisor n.
[<Sealed>]
type VariableShape internal (variable: string, skewness: float, kurtosis: float) =
    /// The variable.
    member _.Variable: string = variable
    /// m₃/m₂^1.5, which is 0 for normal data.
    member _.Skewness: float = skewness
    /// The excess kurtosis m₄/m₂² − 3, which is 0 for normal data.
    member _.Kurtosis: float = kurtosis

/// How far one group's rows are from multivariate normal.
[<Sealed>]
type Normality internal (group: int, count: int, shapes: VariableShape list, skewness: float, kurtosis: float) =
    let n, p = float count, float shapes.Length

    /// The group, from 1.
    member _.Group: int = group + 1
    /// Each observed variable of the model.
    member _.Variables: VariableShape list = shapes
    /// Mardia's multivariate skewness b₁.
    member _.MardiaSkewness: float = skewness
    /// n·b₁/6, which is χ² for normal data.
    member _.SkewnessStatistic: float = n * skewness / 6.0
    /// p(p + 1)(p + 2)/6
    member _.SkewnessDegreesOfFreedom: int = int (p * (p + 1.0) * (p + 2.0) / 6.0)

    /// The p-value of the skewness.
    member this.SkewnessPValue: float =
        Tails.chiSquare (float this.SkewnessDegreesOfFreedom) this.SkewnessStatistic

    /// Mardia's multivariate kurtosis b₂.
    member _.MardiaKurtosis: float = kurtosis
    /// p(p + 2), the kurtosis of a normal population.
    member _.NormalKurtosis: float = p * (p + 2.0)
    /// (b₂ − p(p + 2)) / √(8p(p + 2)/n)
    member this.KurtosisZ: float = (kurtosis - this.NormalKurtosis) / sqrt (8.0 * this.NormalKurtosis / n)
    /// The two-sided p-value of the kurtosis.
    member this.KurtosisPValue: float = Erfc(abs this.KurtosisZ / sqrt 2.0)

/// Skewness and kurtosis, of each variable and of all together.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Normality =
    let private shape (view: RowView) (index: int) (name: string) : VariableShape =
        Jit.optimize ()
        let column, mean, count = view.Columns[index], view.Origin[index], float view.Rows.Length
        let mutable second = 0.0
        let mutable third = 0.0
        let mutable fourth = 0.0

        for row in view.Rows do
            let x = column[row] - mean
            let square = x * x
            second <- second + square
            third <- third + square * x
            fourth <- fourth + square * square

        let variance = second / count
        VariableShape(name, third / count / variance ** 1.5, fourth / count / (variance * variance) - 3.0)

    let private cubes (matrix: Matrix) : float =
        Jit.optimize ()
        let mutable sum = 0.0

        for i in 0 .. matrix.Rows - 1 do
            for x in matrix.Row i do
                sum <- sum + x * x * x

        sum

    /// ΣΣ (yᵢ·yⱼ)³ from the pairs of rows, in n²p operations.
    let private cubesByPairs (blocks: seq<Matrix>) : float =
        let kept = blocks |> Seq.map Matrix.copy |> Array.ofSeq
        let mutable sum = 0.0

        for i in 0 .. kept.Length - 1 do
            let across, products = Matrix.transpose kept[i], Matrix(kept[0].Rows, kept[i].Rows)

            for j in 0..i do
                Products.multiply products kept[j] across
                sum <- sum + (if i = j then 1.0 else 2.0) * cubes products

        sum

    /// The same as the sum of the squared third moments, 2‖Σ y·vech(yy′)′‖², in np³/2 operations.
    let private cubesByMoments (size: int) (blocks: seq<Matrix>) : float =
        let third, squares = Matrix(size, Vech.length size), Matrix(CompleteMoments.BlockRows, Vech.length size)
        let ones, origin = Array.create squares.Capacity 1.0, Matrix(1, squares.Columns)

        for rows in blocks do
            Vech.centredSquares squares false Vech.RootHalf rows ones origin
            Products.addTransposedProduct third 1.0 rows squares

        2.0 * Matrix.sumOfSquares third

    /// With y = L⁻¹(x − x̄) and S = LL′: b₁ = ΣΣ(yᵢ·yⱼ)³/n² and b₂ = Σ(yᵢ·yᵢ)²/n.
    let private mardia (moments: CompleteMoments) : float * float =
        let count, size = float moments.Rows, moments.Covariance.Rows
        let transform = Matrix.transpose (Cholesky.lowerInverse (Cholesky.tryFactor moments.Covariance).Value)

        let blocks =
            seq {
                for first in 0 .. CompleteMoments.BlockRows .. moments.Rows - 1 do
                    let struct (rows, _) = moments.Centred(first, transform)
                    rows
            }

        let cubed =
            if moments.Rows < 2 * Vech.length size then
                cubesByPairs blocks
            else
                cubesByMoments size blocks

        cubed / (count * count), Seq.sumBy Products.fourthPowers blocks / count

    /// One for each group of a fit to complete, continuous rows. The fit need not have converged.
    let ofFit (fit: Fit) : Result<Normality list, SemError> =
        Refusal.catch (fun () ->
            let intake = fit.Solution.Intake

            let ofGroup (group: int) (sample: GroupSample) =
                match sample with
                | :? CompleteSample as complete ->
                    let skewness, kurtosis = mardia (sample.CreateMoments() :?> CompleteMoments)
                    let shapes = intake.Variables |> Array.mapi (shape complete.View) |> List.ofArray
                    Normality(group, sample.Count, shapes, skewness, kurtosis)
                | _ ->
                    Refuse.With(
                        ErrorKind.Option,
                        "Skewness and kurtosis need complete rows of continuous variables, not {0}.",
                        Support.kindName sample.Kind
                    )

            intake.Samples |> Array.mapi ofGroup |> List.ofArray)
