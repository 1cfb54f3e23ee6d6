namespace SemFunctional.Core

#nowarn "9"

open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd

/// A value for each row, by its categories of two items: `Values[First[row]·Width + Second[row]]`.
[<NoEquality; NoComparison>]
type internal CellValues = { Values: float[]; First: int[]; Width: int; Second: int[] }

/// One sample moment, and each row's own influence on it, whatever the row's weight.
[<NoEquality; NoComparison>]
type internal Estimate =
    {
        Value: float
        Influence: int -> float
        /// The same influences, where they are those of a table's cells.
        Cells: CellValues option
    }

module internal Estimate =
    let byRow (value: float) (influence: int -> float) : Estimate =
        { Value = value; Influence = influence; Cells = None }

    let byCell (value: float) (cells: CellValues) : Estimate =
        {
            Value = value
            Influence = fun row -> cells.Values[cells.First[row] * cells.Width + cells.Second[row]]
            Cells = Some cells
        }

    let inline private lookUp
        (values: Pointer)
        (left: nativeptr<int>)
        (width: int)
        (right: nativeptr<int>)
        (row: int)
        : float =
        get values (NativePtr.get left row * width + NativePtr.get right row)

    /// Writes scale · influence into some rows of one column of a block, whose row 0 is the sample's row `first`.
    let private write
        (estimate: Estimate)
        (scale: float)
        (first: int)
        (block: Matrix)
        (column: int)
        (low: int)
        (high: int)
        : unit =
        Jit.optimize ()
        let stride = block.Stride
        use data = fixed block.Data

        match estimate.Cells with
        | Some cells ->
            use values = fixed cells.Values
            use left = fixed cells.First
            use right = fixed cells.Second
            let width = cells.Width
            let mutable entry = data +> (low * stride + column)

            for row in first + low .. first + high - 1 do
                put entry 0 (scale * lookUp values left width right row)
                entry <- entry +> stride
        | None ->
            for i in low .. high - 1 do
                put data (i * stride + column) (scale * estimate.Influence(first + i))

    /// So many rows of a block stay in the nearest cache while their columns are written in turn.
    [<Literal>]
    let private Strip = 32

    /// Fills the block's rows with scale · influence, a column for each estimate, for the rows from `first` on.
    let fill (estimates: Estimate[]) (scale: float) (first: int) (block: Matrix) : unit =
        Jit.optimize ()

        for low in 0..Strip .. block.Rows - 1 do
            for column in 0 .. estimates.Length - 1 do
                write estimates[column] scale first block column low (min block.Rows (low + Strip))

    /// The mean square of the influences of this many rows.
    let variance (count: int) (estimate: Estimate) : float =
        Jit.optimize ()
        let mutable even = 0.0
        let mutable odd = if count % 2 = 1 then pown (estimate.Influence(count - 1)) 2 else 0.0

        match estimate.Cells with
        | Some cells ->
            use values = fixed cells.Values
            use left = fixed cells.First
            use right = fixed cells.Second
            let width = cells.Width

            for pair in 0 .. count / 2 - 1 do
                let x, y = lookUp values left width right (2 * pair), lookUp values left width right (2 * pair + 1)
                even <- even + x * x
                odd <- odd + y * y
        | None ->
            for row in 0 .. count - count % 2 - 1 do
                even <- even + pown (estimate.Influence row) 2

        (even + odd) / float count
