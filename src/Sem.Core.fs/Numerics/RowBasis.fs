namespace SemFunctional.Core

/// Rows A = L·Q, with Q orthonormal.
[<NoEquality; NoComparison>]
type internal RowBasis =
    {
        /// L
        Coordinates: Matrix
        /// C·Q as a new matrix.
        Combine: Matrix -> Matrix
        /// The K that minimizes ‖targets − K·A‖. It may overwrite the targets.
        Regress: Matrix -> Matrix
    }

/// Rows that are zero outside one range of columns.
[<NoEquality; NoComparison>]
type internal RowBlock = { Within: int[]; FirstColumn: int; ColumnCount: int }

module internal RowBasis =
    /// Valid as long as the space is.
    let ofSpace (dimension: int) (space: RowSpace) : RowBasis =
        let combine (coefficients: Matrix) =
            let result = Matrix(coefficients.Rows, dimension)
            Matrix.place result 0 0 coefficients
            space.Expand result
            result

        { Coordinates = space.Coordinates; Combine = combine; Regress = space.Regress }

    /// L and Q. None where the rows are dependent.
    let private factor (rows: Matrix) : (Matrix * Matrix) option =
        let space = RowSpace(rows.Rows, rows.Columns)

        if rows.Rows <= rows.Columns && space.Factor rows then
            Some(space.Coordinates, (ofSpace rows.Columns space).Combine(Matrix.identity rows.Rows))
        else
            None

    /// X·L⁻¹ for a lower triangular L.
    let private divide (x: Matrix) (lower: Matrix) : Matrix =
        Products.product x (Cholesky.lowerInverse (Matrix.transpose lower))

    let private scatterColumns (target: Matrix) (places: int[]) (source: Matrix) : unit =
        for i in 0 .. source.Rows - 1 do
            for k in 0 .. places.Length - 1 do
                target[i, places[k]] <- source[i, k]

    let private part (block: RowBlock) (rows: Matrix) : Matrix =
        Matrix.columnRange block.FirstColumn block.ColumnCount rows

    /// The same for rows of which most lie within blocks, at a cost that is linear in the blocks. Each block has a basis of
    /// its own, and the other rows one for what they have beyond all those. None where the rows are dependent.
    let tryOfBlocks (blocks: RowBlock[]) (rows: Matrix) : RowBasis option =
        let others = Array.except (Array.collect _.Within blocks) [| 0 .. rows.Rows - 1 |]
        let rest, lower = Matrix.rows others rows, Matrix(rows.Rows, rows.Rows)
        let lengths = Matrix.rowProducts rest rest

        let put (down: int[]) (across: int[]) (entries: Matrix) =
            for i in 0 .. down.Length - 1 do
                for k in 0 .. across.Length - 1 do
                    lower[down[i], across[k]] <- entries[i, k]

        let eliminate (block: RowBlock) (own: Matrix, basis: Matrix) =
            let piece, shares = part block rest, Matrix(others.Length, basis.Rows)

            // A second pass takes off what rounding left.
            for _ in 1..2 do
                let step = Products.product piece (Matrix.transpose basis)
                Products.addProduct piece -1.0 step basis
                Matrix.add shares 1.0 step

            Matrix.copyColumns rest block.FirstColumn piece 0 piece.Columns
            put block.Within block.Within own
            put others block.Within shares
            block, own, basis, shares

        let owns =
            blocks
            |> Array.choose (fun block ->
                factor (part block (Matrix.rows block.Within rows)) |> Option.map (eliminate block))

        let create (corner: Matrix, beyond: Matrix) =
            put others others corner

            let combine (coefficients: Matrix) =
                let result = Products.product (Matrix.columns others coefficients) beyond

                for block, _, basis, _ in owns do
                    let piece = part block result
                    Products.addProduct piece 1.0 (Matrix.columns block.Within coefficients) basis
                    Matrix.copyColumns result block.FirstColumn piece 0 piece.Columns

                result

            let regress (targets: Matrix) =
                let result, shared =
                    Matrix(targets.Rows, rows.Rows), divide (Products.product targets (Matrix.transpose beyond)) corner

                scatterColumns result others shared

                for block, own, basis, shares in owns do
                    let along = Products.product (part block targets) (Matrix.transpose basis)
                    Products.addProduct along -1.0 shared shares
                    scatterColumns result block.Within (divide along own)

                result

            { Coordinates = lower; Combine = combine; Regress = regress }

        let isIndependent (corner: Matrix, _: Matrix) =
            Array.forall2 (fun pivot length -> pivot * pivot > 1e-22 * length) (Matrix.diagonal corner) lengths

        if owns.Length < blocks.Length then
            None
        else
            factor rest |> Option.filter isIndependent |> Option.map create
