namespace SemFunctional.Core

/// BΓB′ for whitened directions B: the covariance matrix of √n·B·Ws. Memory does not grow with the number of rows.
module internal Sandwich =
    /// Adds one group's part to the lower triangle. It projects each row first or forms Γ first, whichever is less work.
    let private add (target: Matrix) (group: Discrepancy) (directions: Matrix) (whitened: bool) : unit =
        let block, count, transposed = group.Block, group.Moments.Rows, Matrix.transpose directions
        let n, p, k = float count, float directions.Columns, float directions.Rows

        if n * k * (2.0 * p + k) <= p * (n * p + 2.0 * k * p + k * k) then
            let projected = Matrix(block.Capacity, directions.Rows)

            for first in 0 .. block.Capacity .. count - 1 do
                if whitened then group.Influence(first, block) else group.Moments.Influence(first, block)
                Products.multiply projected block transposed
                Products.addLowerCross target 1.0 projected
        else
            let gamma = Matrix(directions.Columns, directions.Columns)
            if whitened then group.WhitenedGamma gamma else Gamma.ofMoments gamma block group.Moments
            Products.addLowerProduct target 1.0 directions (Products.product gamma transposed)

    let covariance (unbiased: bool) (subspace: Subspace) : Matrix =
        let frame, result = subspace.Enter(), Matrix(subspace.Basis.Rows, subspace.Basis.Rows)

        for k, group in Array.indexed frame.Groups do
            let part = frame.Part(subspace.Basis, k)

            if unbiased then
                group.Whitener.Adjoint part
                UnbiasedGamma.split result group part

            add result group part (not unbiased)

        Matrix.mirror result
        result
