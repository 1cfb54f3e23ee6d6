/// From a symmetric band to a tridiagonal matrix. The reflection that clears a column spills a bulge below the band,
/// and further reflections chase its first column off the end.
module internal SemFunctional.Core.BulgeChasing

#nowarn "9"

open System
open System.Threading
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

/// The row of the band that each sweep has come to. Each count has a cache line to itself.
[<Sealed>]
type private Progress(sweeps: int) =
    let rows = Array.zeroCreate<int> (16 * sweeps)
    member _.Reach(sweep: int, row: int) : unit = Volatile.Write(&rows[16 * sweep], row)

    /// Waits until the sweep before this one has left the three blocks from a row on. That sweep began earlier.
    member _.Follow(sweep: int, row: int) : unit =
        let mutable spinner = SpinWait()

        while sweep > 0 && Volatile.Read(&rows[16 * (sweep - 1)]) < row + 3 * Width do
            spinner.SpinOnce -1

/// Clears column k, and writes its entries of the tridiagonal matrix.
let private sweep
    (band: Pointer)
    (size: int)
    (progress: Progress)
    (diagonal: float[])
    (squares: float[])
    (k: int)
    : unit =
    let v, column = NativeInterop.NativePtr.stackalloc<float> (2 * Width), band +> ((k + 1) * Stride + k)
    let image = v +> Width
    let mutable sum = 0.0
    progress.Follow(k, k + 1)

    for i in 0 .. Width - 1 do
        sum <- sum + get column (i * Stride) * get column (i * Stride)

    diagonal[k] <- get band (k * Stride + k)
    squares[k] <- sum
    reflectorOf column v

    for at in k + 1 .. Width .. size - 1 do
        let square = band +> at * (Stride + 1)
        let below = square +> Width * Stride
        progress.Follow(k, at)
        reflectSquare square v image
        Householder.reflect v Width below Stride Width
        reflectorOf below v
        reflectColumns below v image
        progress.Reach(k, at + Width)

/// Writes the diagonal and the squared subdiagonal, from the band in a matrix's lower triangle. Sweeps follow one another
/// down the band, so their numbers are those of one thread.
let reduce (matrix: Matrix) (diagonal: float[]) (squares: float[]) : unit =
    Jit.optimize ()
    let size, progress = matrix.Rows, Progress matrix.Rows
    // Rows of zeros at the end keep every block whole.
    let entries = Array.zeroCreate<float> ((size + 2 * Width + 1) * (Stride + 1))
    use first = fixed entries
    let band = first +> 2 * Width

    for i in 0 .. size - 1 do
        for j in max 0 (i - Width) .. i do
            put band (i * Stride + j) matrix[i, j]
            put band (j * Stride + i) matrix[i, j]

    Workers.spread (size > 2000) size (fun k ->
        try
            sweep band size progress diagonal squares k
        finally
            progress.Reach(k, Int32.MaxValue))
