namespace SemFunctional.Core

open System

module internal Spectrum =
    /// The first `length` eigenvalues of a matrix of this rank that is positive semidefinite but for rounding.
    let clean (length: int) (rank: int) (values: float[]) : float[] =
        let result = Array.zeroCreate length

        for i in 0 .. min (min length rank) values.Length - 1 do
            result[i] <- max values[i] 0.0

        result

    /// One group's ZΔ from factored derivatives: each row's score less their mean, times the row's weight.
    let private factoredScores
        (path: PathObjective)
        (index: int)
        (likelihood: Likelihood)
        (moments: CompleteMoments)
        : Matrix =
        let size = path.Structure.Dimension

        let scores, block, mean =
            Matrix(moments.Rows, size), Matrix(CompleteMoments.BlockRows, size), Matrix(1, size)

        let result, weights = Matrix(moments.Rows, size), Array.zeroCreate<float> moments.Rows

        for first in 0 .. block.Capacity .. moments.Rows - 1 do
            let struct (rows, blockWeights) = moments.Centred(first, likelihood.Normal.InverseTransposed)
            path.Derivatives(index).Scores(rows, block)
            Matrix.copyRows scores first block 0 rows.Rows
            Array.Copy(blockWeights, 0, weights, first, rows.Rows)

        for i in 0 .. scores.Rows - 1 do
            Matrix.addRow mean 0 (weights[i] * weights[i]) scores i

        for i in 0 .. scores.Rows - 1 do
            Matrix.addRow scores i -1.0 mean 0
            Matrix.addRow result i (sqrt path.Weights[index] * weights[i]) scores i

        result

    /// One group's ZΔ, given its columns of (WΔ)′.
    let private denseScores (group: Discrepancy) (jacobian: Matrix) : Matrix =
        let scores, tangent = Matrix(group.Moments.Rows, jacobian.Rows), Matrix.transpose jacobian

        for first in 0 .. group.Block.Capacity .. scores.Rows - 1 do
            group.Influence(first, group.Block)
            Matrix.copyRows scores first (Products.product group.Block tangent) 0 group.Block.Rows

        scores

    /// The spectrum from an n × n matrix, for fewer rows than degrees of freedom: with Γ = Z′Z, the non-zero eigenvalues
    /// of UΓ are those of ZUZ′ = ZZ′ − (ZΔ)(Δ′Δ)⁻¹(ZΔ)′.
    let fromRows (geometry: Geometry) (df: int) : float[] =
        let groups = geometry.Objective.Groups
        let starts = groups |> Array.scan (fun at group -> at + group.Moments.Rows) 0
        let rows, jacobian = Array.last starts, lazy (geometry.Jacobian())

        let information =
            match geometry.Objective with
            | :? PathObjective as path -> path.HalfInformation(Array.zeroCreate path.Structure.Dimension)
            | _ -> Products.gram jacobian.Value

        let gram, scores = Matrix(rows, rows), Matrix(information.Rows, rows)

        for index, group in Array.indexed groups do
            let own = group.InfluenceGram()

            for i in 0 .. own.Rows - 1 do
                own.Row(i).CopyTo(gram.Row(starts[index] + i).Slice starts[index])

            let part =
                match geometry.Objective, group, group.Moments with
                | (:? PathObjective as path), (:? Likelihood as likelihood), (:? CompleteMoments as moments) ->
                    factoredScores path index likelihood moments
                | _ when groups.Length = 1 -> denseScores group jacobian.Value
                | _ -> denseScores group (geometry.Part(jacobian.Value, index))

            Matrix.copyColumns scores starts[index] (Matrix.transpose part) 0 part.Rows

        Cholesky.solveLower (Geometry.factor information) scores
        Products.addLowerCross gram -1.0 scores
        Matrix.mirror gram
        SymmetricEigenvalues(rows).Of gram |> clean df geometry.Rank

    /// The d non-zero eigenvalues of UΓ for matrices that the caller supplies; d is the rank of U unless given.
    let ofMatrices (u: float[,]) (gamma: float[,]) (df: int option) : float[] =
        let size = u.GetLength 0

        if size = 0 || [ u.GetLength 1; gamma.GetLength 0; gamma.GetLength 1 ] |> List.exists ((<>) size) then
            Refuse.With(ErrorKind.Data, "U and Γ must be square matrices of one size.")

        let weight, covariance = Matrix.ofArray2D u, Matrix.ofArray2D gamma
        let root = Screening.covarianceRoot "Γ" covariance
        // In the standard units of the moments, rounding error in U can be told from rank.
        let units =
            Matrix.diagonal covariance
            |> Array.map (fun variance -> if variance > 0.0 then sqrt variance else 1.0)

        let standard = Matrix.init size size (fun i j -> weight[i, j] * units[i] * units[j])
        let largest = standard.Data.ToArray() |> Array.map abs |> Array.max

        Screening.requireSymmetric
            "U"
            (Matrix.init size size (fun i j -> standard[i, j] + (if i = j then 2.0 * largest else 0.0)))

        let eigenvalues (matrix: Matrix) =
            Matrix.mirror matrix
            SymmetricEigenvalues(size).Of matrix

        let rank () =
            eigenvalues standard |> Array.filter (fun value -> abs value > 1e-9 * largest) |> Array.length

        let count = Option.defaultWith rank df

        if count < 1 || count > size then
            Refuse.With(ErrorKind.Data, "U gives {0} degrees of freedom; there must be from 1 to {1}.", count, size)

        Products.product (Products.product root weight) (Matrix.transpose root)
        |> eigenvalues
        |> Array.sortByDescending Math.Abs
        |> Array.take count
        |> Array.sortDescending
