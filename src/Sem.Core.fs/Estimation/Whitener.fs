namespace SemFunctional.Core

/// A square root W of the weight matrix, V = W′W. In whitened moments V is I, and U is an orthogonal projector.
[<AbstractClass>]
type internal Whitener() =
    /// Each row x ← Wx: from moments to whitened moments.
    abstract Apply: rows: Matrix -> unit

    /// Each row d ← W′d: from a whitened direction to the combination of moments that it measures.
    abstract Adjoint: rows: Matrix -> unit

[<Sealed>]
type internal DiagonalWhitener(scales: float[]) =
    inherit Whitener()
    member _.Scales: float[] = scales
    override _.Apply rows = Matrix.scaleColumns scales rows
    override _.Adjoint rows = Matrix.scaleColumns scales rows

/// W as a full matrix.
[<Sealed>]
type internal DenseWhitener(root: Matrix, transposed: Matrix) =
    inherit Whitener()

    new(root: Matrix) = DenseWhitener(root, Matrix.transpose root)

    override _.Apply rows =
        Matrix.copyInto rows (SparseRows.product rows transposed)

    override _.Adjoint rows =
        Matrix.copyInto rows (Products.product rows root)

/// The normal-theory weight at Σ = LL′: means go to L⁻¹m, and covariances to vech(L⁻¹XL⁻ᵀ) with the diagonal times √½.
[<Sealed>]
type internal NormalWhitener(layout: Layout) =
    inherit Whitener()

    let square () =
        Matrix.buffer layout.Variables layout.Variables

    let upper, inverse, transposed, before, between = square (), square (), square (), square (), square ()
    let means, mapped = Array.zeroCreate<float> layout.Offset, Array.zeroCreate<float> layout.Offset

    let transform
        (left: Matrix)
        (right: Matrix)
        (struct (diagonalIn, restIn))
        (struct (diagonalOut, restOut))
        (rows: Matrix)
        =
        for i in 0 .. rows.Rows - 1 do
            if layout.HasMeans then
                rows.Row(i).Slice(0, layout.Offset).CopyTo(System.Span means)
                Products.apply mapped left means
                System.Span(mapped).CopyTo(rows.Row i)

            Vech.unpack before diagonalIn restIn (rows.Row(i).Slice layout.Offset)
            Products.multiply between before right
            Products.multiply before left between
            Vech.pack (rows.Row(i).Slice layout.Offset) diagonalOut restOut before

    /// L′
    member _.Upper: Matrix = upper
    /// L⁻¹
    member _.Inverse: Matrix = inverse
    /// L⁻ᵀ
    member _.InverseTransposed: Matrix = transposed

    /// False where the covariances among these moments are not positive definite.
    member _.MoveTo(moments: float[]) : bool =
        Layout.unpackInto layout upper moments
        let definite = Cholesky.factor upper

        if definite then
            Cholesky.invertLower inverse upper
            Matrix.transposeInto transposed inverse

        definite

    override _.Apply rows =
        transform inverse transposed (1.0, 1.0) (Vech.RootHalf, 1.0) rows

    override _.Adjoint rows =
        transform transposed inverse (Vech.RootHalf, 0.5) (1.0, 2.0) rows

module internal Whitener =
    /// V = W′W, of this order.
    let weight (order: int) (whitener: Whitener) : Matrix =
        let rows = Matrix.identity order
        whitener.Apply rows
        Products.gram rows
