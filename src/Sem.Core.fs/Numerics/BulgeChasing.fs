/// From a symmetric band to a tridiagonal matrix. The reflection that clears a column spills a bulge below the band,
/// and further reflections chase its first column off the end.
module internal SemFunctional.Core.BulgeChasing

#nowarn "9"

open System
open SemFunctional.Core.Simd

[<Literal>]
let private Width = Banding.Width

/// A row holds two widths to the left of its diagonal, and one to the right.
[<Literal>]
let private Stride = 144

/// Writes the v of the reflection I − vv′ that clears a column but for its first entry.
let private reflectorOf (column: Pointer) (v: Pointer) : unit =
    Jit.optimize ()

    for i in 0 .. Width - 1 do
        put v i (get column (i * Stride))

    let squares = dot v v Width

    if squares > 1e-290 then
        let norm = Math.CopySign(sqrt squares, get v 0)
        put v 0 (get v 0 + norm)
        setScaled (1.0 / sqrt (norm * get v 0)) v v Width
    else
        clear v Width

/// B ← (I − vv′)B
let private reflectColumns (block: Pointer) (v: Pointer) (image: Pointer) : unit =
    Jit.optimize ()
    clear image Width
    subtractRows image Width v 1 block Stride Width

    for i in 0 .. Width - 1 do
        addScaled (get v i) image (block +> i * Stride) Width

/// D ← (I − vv′)D(I − vv′). The square has moved on by one since the last sweep, so its last column is filled in first.
let private reflectSquare (block: Pointer) (v: Pointer) (image: Pointer) : unit =
    Jit.optimize ()

    for i in 0 .. Width - 2 do
        put block (i * Stride + Width - 1) (get block ((Width - 1) * Stride + i))

    clear image Width
    subtractRows image Width v 1 block Stride Width
    addScaled (-0.5 * dot v image Width) v image Width

    for i in 0 .. Width - 1 do
        let row, ofV, ofImage = block +> i * Stride, splat (get v i), splat (get image i)
        let mutable j = 0

        while j < Width do
            store row j (fma ofV (load image j) (fma ofImage (load v j) (load row j)))
            j <- j + lanes ()

/// Writes the diagonal and the squared subdiagonal, from the band in a matrix's lower triangle.
let reduce (matrix: Matrix) (diagonal: float[]) (squares: float[]) : unit =
    Jit.optimize ()
    let size = matrix.Rows
    // Rows of zeros at the end keep every block whole.
    let entries, work =
        Array.zeroCreate<float> ((size + 2 * Width + 1) * (Stride + 1)), Array.zeroCreate<float> (2 * Width)

    use first = fixed entries
    use v = fixed work
    let band, image = first +> 2 * Width, v +> Width

    for i in 0 .. size - 1 do
        for j in max 0 (i - Width) .. i do
            put band (i * Stride + j) matrix[i, j]
            put band (j * Stride + i) matrix[i, j]

    for k in 0 .. size - 1 do
        let column = band +> ((k + 1) * Stride + k)
        diagonal[k] <- get band (k * Stride + k)
        squares[k] <- 0.0

        for i in 0 .. Width - 1 do
            squares[k] <- squares[k] + get column (i * Stride) * get column (i * Stride)

        reflectorOf column v

        for at in k + 1 .. Width .. size - 1 do
            let square = band +> at * (Stride + 1)
            let below = square +> Width * Stride
            reflectSquare square v image
            Householder.reflect v Width below Stride Width
            reflectorOf below v
            reflectColumns below v image
