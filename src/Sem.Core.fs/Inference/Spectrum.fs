namespace SemFunctional.Core

open System

module internal Spectrum =
    /// The first `length` eigenvalues of a matrix of this rank that is positive semidefinite but for rounding.
    let clean (length: int) (rank: int) (values: float[]) : float[] =
        let result = Array.zeroCreate length

        for i in 0 .. min (min length rank) values.Length - 1 do
            result[i] <- max values[i] 0.0

        result

    /// The spectrum from an n × n matrix, for fewer rows than degrees of freedom: with Γ = Z′Z, the non-zero eigenvalues
    /// of UΓ are those of ZUZ′ = ZZ′ − (ZΔ)(Δ′Δ)⁻¹(ZΔ)′.
    let fromRows (geometry: Geometry) (df: int) : float[] =
        let groups, jacobian = geometry.Objective.Groups, geometry.Jacobian()
        let starts = groups |> Array.scan (fun at group -> at + group.Moments.Rows) 0
        let rows = Array.last starts
        let gram, scores = Matrix(rows, rows), Matrix(jacobian.Rows, rows)
        let information = Matrix(jacobian.Rows, jacobian.Rows)

        for index, group in Array.indexed groups do
            let own = group.InfluenceGram()
            let tangent = Matrix.transpose (if groups.Length = 1 then jacobian else geometry.Part(jacobian, index))
            Products.addLowerCross information 1.0 tangent

            for i in 0 .. own.Rows - 1 do
                own.Row(i).CopyTo(gram.Row(starts[index] + i).Slice starts[index])

            for first in 0 .. group.Block.Capacity .. own.Rows - 1 do
                group.Influence(first, group.Block)
                let part = Matrix.transpose (Products.product group.Block tangent)
                Matrix.copyColumns scores (starts[index] + first) part 0 part.Columns

        Matrix.mirror information
        Cholesky.solveLower (Cholesky.tryFactor information |> Option.defaultWith Geometry.singular) scores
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
