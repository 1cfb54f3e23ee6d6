module internal SemFunctional.Core.LargeEigenvalues

/// From this order on a matrix has left the caches, and one pass for each row is slower than two stages.
[<Literal>]
let private Order = 600

/// The eigenvalues of a symmetric matrix of any order, by way of a band where that pays. Spoils the matrix.
let descending (matrix: Matrix) : float[] =
    let throughBand (scaled: Matrix) (diagonal: float[]) (squares: float[]) =
        Banding.reduce scaled
        BulgeChasing.reduce scaled diagonal squares

    if matrix.Rows < Order then
        SymmetricEigenvalues.descending matrix
    else
        SymmetricEigenvalues.descendingBy throughBand matrix
