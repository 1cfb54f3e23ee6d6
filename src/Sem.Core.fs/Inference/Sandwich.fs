namespace SemFunctional.Core

/// Buffers for adding one group's DΓD′ to a k × k matrix. Memory does not grow with the number of rows.
[<Sealed>]
type private GroupSandwich(discrepancy: Discrepancy, directions: int) =
    let size = discrepancy.Target.Length
    let transposed = Matrix.buffer size directions
    let projected = lazy (Matrix.buffer discrepancy.Block.Capacity directions)
    let gamma, image = lazy (Matrix.buffer size size), lazy (Matrix.buffer size directions)

    let influence (whitened: bool) (first: int) =
        let block = discrepancy.Block

        if whitened then
            discrepancy.Influence(first, block)
        else
            discrepancy.Moments.Influence(first, block)

        block

    /// Projects each row first, or forms Γ first, whichever takes fewer operations.
    member _.Add(target: Matrix, rows: Matrix, whitened: bool) : unit =
        let count = discrepancy.Moments.Rows
        let n, p, k = float count, float size, float directions
        Matrix.transposeInto transposed rows

        if n * k * (2.0 * p + k) <= p * (n * p + 2.0 * k * p + k * k) then
            for first in 0 .. discrepancy.Block.Capacity .. count - 1 do
                Products.multiply projected.Value (influence whitened first) transposed
                Products.addLowerCross target 1.0 projected.Value
        else
            if whitened then
                discrepancy.WhitenedGamma gamma.Value
            else
                Gamma.ofMoments gamma.Value discrepancy.Block discrepancy.Moments

            Products.multiply image.Value gamma.Value transposed
            Products.addLowerProduct target 1.0 rows image.Value

/// DΓD′ for k whitened directions D: the covariance matrix of √n·D·Ws.
[<Sealed>]
type internal Sandwich(geometry: Geometry, directions: int) =
    let discrepancies = geometry.Objective.Groups
    let groups = discrepancies |> Array.map (fun group -> GroupSandwich(group, directions))
    let result = Matrix.buffer directions directions

    /// The result is in a buffer that the next call overwrites.
    member _.Of(rows: Matrix, unbiased: bool) : Matrix =
        result.Clear()

        for group in 0 .. groups.Length - 1 do
            let part = if groups.Length = 1 && not unbiased then rows else geometry.Part(rows, group)

            if unbiased then
                discrepancies[group].Whitener.Adjoint part
                UnbiasedGamma.split result discrepancies[group] part

            groups[group].Add(result, part, not unbiased)

        Matrix.mirror result
        result
