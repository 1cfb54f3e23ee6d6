/// The unbiased Γ of Browne (1984). Its covariance block is a·Γ − b·(Γ_NT(S) − 2ss′/(n − 1)), with
/// a = n(n − 1)/((n − 2)(n − 3)) and b = n/((n − 2)(n − 3)); its mean-by-covariance block is Γ's times n/(n − 2).
module internal SemFunctional.Core.UnbiasedGamma

/// Each row d of covariance weights ↦ (Γ_NT(S) − 2ss′/(n − 1))·d, and of mean weights ↦ `meanFactor`·S·d.
let private closedPart
    (layout: Layout)
    (count: float)
    (factor: float)
    (meanFactor: float)
    (moments: float[])
    (rows: Matrix)
    : Matrix =
    let covariance = Layout.covariance layout moments

    let square () =
        Matrix(layout.Variables, layout.Variables)

    let image, weights, between = Matrix(rows.Rows, rows.Columns), square (), square ()

    for i in 0 .. rows.Rows - 1 do
        // With D symmetric and d·vech X = tr(DX): Γ_NT·d = vech(2SDS).
        Vech.unpack weights 1.0 0.5 (rows.Row(i).Slice layout.Offset)
        Products.multiply between weights covariance
        Products.multiply weights covariance between
        Matrix.add weights (-(Matrix.trace between) / (count - 1.0)) covariance
        Vech.pack (image.Row(i).Slice layout.Offset) (2.0 * factor) (2.0 * factor) weights

        if layout.HasMeans then
            Products.applied covariance (Matrix.row i rows)
            |> Array.iteri (fun j value -> image[i, j] <- meanFactor * value)

    image

/// Splits DΓᵤD′, for combinations D of one group's plain moments, as D̃ΓD̃′ + rest.
/// Rescales D to D̃ and adds the rest to the lower triangle of the target.
let split (target: Matrix) (discrepancy: Discrepancy) (combinations: Matrix) : unit =
    let layout, n = discrepancy.Sample.Layout.Value, float discrepancy.Sample.Count

    if n < 4.0 then
        Refuse.With(ErrorKind.Data, "The unbiased Γ needs at least 4 rows in each group.")

    let a, b = n * (n - 1.0) / ((n - 2.0) * (n - 3.0)), n / ((n - 2.0) * (n - 3.0))
    let meanScale = n / (n - 2.0) / sqrt a
    let image = closedPart layout n -b (1.0 - meanScale * meanScale) discrepancy.Moments.Vector combinations
    Products.addLowerProduct target 1.0 combinations (Matrix.transpose image)

    Matrix.scaleColumns
        (Array.init layout.Count (fun j -> if j < layout.Offset then meanScale else sqrt a))
        combinations
