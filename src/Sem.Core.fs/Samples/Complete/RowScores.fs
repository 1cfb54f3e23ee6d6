/// The scores of complete rows under the normal law, at any σ.
module internal SemFunctional.Core.RowScores

/// With K = Σ⁻¹ and a = K(x − μ), a row's score is a, then vech(aa′ − K) with the diagonal halved.
let at (view: RowView) (layout: Layout) (moments: float[]) : int -> Matrix -> unit =
    let data, centre = CentredRows(view, layout), Matrix(1, Vech.length layout.Variables)
    let precision = Cholesky.inverse (Cholesky.tryFactor (Layout.covariance layout moments)).Value
    let misfit = data.Means |> Array.mapi (fun i mean -> if layout.HasMeans then mean - moments[i] else 0.0)
    let shift = Matrix.ofRow (Products.applied precision misfit)
    Vech.pack (centre.Row 0) 0.5 1.0 precision

    fun first block ->
        let struct (rows, weights) = data.Centred(first, precision)

        for i in 0 .. rows.Rows - 1 do
            Matrix.addRow rows i 1.0 shift 0

        Vech.centredSquares block layout.HasMeans 0.5 rows weights centre
