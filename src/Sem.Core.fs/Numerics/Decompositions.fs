/// Factorizations that run once for an analysis, by MathNet.
module internal SemFunctional.Core.Decompositions

type private Dense = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix

let private toMathNet (matrix: Matrix) : Dense =
    Dense.Create(matrix.Rows, matrix.Columns, (fun i j -> matrix[i, j]))

let private ofMathNet (matrix: MathNet.Numerics.LinearAlgebra.Matrix<float>) : Matrix =
    Matrix.init matrix.RowCount matrix.ColumnCount (fun i j -> matrix.At(i, j))

/// The eigenvalues of a symmetric matrix, ascending, and its eigenvectors as rows.
let symmetricEigen (matrix: Matrix) : float[] * Matrix =
    let eigen = (toMathNet matrix).Evd MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric
    Array.init matrix.Rows (fun i -> eigen.EigenValues[i].Real), ofMathNet (eigen.EigenVectors.Transpose())

/// The orthogonal Q in A = Q·(A′A)^½.
let polarFactor (matrix: Matrix) : Matrix =
    let svd = (toMathNet matrix).Svd true
    Products.product (ofMathNet svd.U) (ofMathNet svd.VT)

/// Rows R with R′R = A, whatever the units of A's variables; None where A is not positive semidefinite.
let semidefiniteRoot (matrix: Matrix) : Matrix option =
    Cholesky.tryFactor matrix
    |> Option.orElseWith (fun () ->
        let variances = Matrix.diagonal matrix
        let values, vectors = symmetricEigen (Matrix.correlations matrix)

        if values[0] >= -1e-8 * Array.last values && Array.forall (fun v -> v >= 0.0) variances then
            let entry i j =
                sqrt (max values[i] 0.0 * variances[j]) * vectors[i, j]

            Some(Matrix.init matrix.Rows matrix.Rows entry)
        else
            None)
