/// Skewness and kurtosis of complete rows, of each variable and of all together.
module internal SemFunctional.Core.RowShapes

let private margin (view: RowView) (index: int) : float * float =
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
    third / count / variance ** 1.5, fourth / count / (variance * variance) - 3.0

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
    let third, squares = Matrix(size, Vech.length size), Matrix(Limits.BlockRows, Vech.length size)
    let ones, origin = Array.create squares.Capacity 1.0, Matrix(1, squares.Columns)

    for rows in blocks do
        Vech.centredSquares squares false Vech.RootHalf rows ones origin
        Products.addTransposedProduct third 1.0 rows squares

    2.0 * Matrix.sumOfSquares third

/// With y = L⁻¹(x − x̄) and S = LL′: b₁ = ΣΣ(yᵢ·yⱼ)³/n² and b₂ = Σ(yᵢ·yᵢ)²/n.
let create (view: RowView) (data: CentredRows) : RowShape =
    let count, size = float data.Rows, data.Covariance.Rows

    let blocks =
        data.Blocks(Matrix.transpose (Cholesky.lowerInverse (Cholesky.tryFactor data.Covariance).Value))

    let rows = blocks |> Seq.map (fun (struct (_, block, _)) -> block)
    let cubed = if data.Rows < 2 * Vech.length size then cubesByPairs rows else cubesByMoments size rows

    {
        Margins = Array.init size (margin view)
        Skewness = cubed / (count * count)
        Kurtosis = blocks |> Seq.sumBy (fun (struct (_, block, weights)) -> Products.fourthPowers weights block)
    }
