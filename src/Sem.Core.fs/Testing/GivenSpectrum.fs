module internal SemFunctional.Core.GivenSpectrum

open System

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
        SymmetricEigenvalues.descending matrix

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
