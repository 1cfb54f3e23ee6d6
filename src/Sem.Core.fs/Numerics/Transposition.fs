/// Moves entries across the diagonal, in blocks of 4 × 4.
module internal SemFunctional.Core.Transposition

#nowarn "9"

open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86
open SemFunctional.Core.Simd

/// Hands `write` each column of the block at `from`, with its number.
let inline private columnsOf
    (from: Pointer)
    (down: int)
    ([<InlineIfLambda>] write: int -> Vector256<float> -> unit)
    : unit =
    let inline twoRows (at: int) =
        Avx.InsertVector128(
            Vector128.Load(from +> at).ToVector256Unsafe(),
            Vector128.Load(from +> (at + 2 * down)),
            1uy
        )

    let evenLeft, oddLeft, evenRight, oddRight = twoRows 0, twoRows down, twoRows 2, twoRows (down + 2)
    write 0 (Avx.UnpackLow(evenLeft, oddLeft))
    write 1 (Avx.UnpackHigh(evenLeft, oddLeft))
    write 2 (Avx.UnpackLow(evenRight, oddRight))
    write 3 (Avx.UnpackHigh(evenRight, oddRight))

let inline private copyBlock (from: Pointer) (down: int) (into: Pointer) (across: int) : unit =
    columnsOf from down (fun j column -> column.Store(into +> j * across))

/// into ← from′, where `down` and `across` are their strides.
let transpose (from: Pointer) (down: int) (into: Pointer) (across: int) (rows: int) (columns: int) : unit =
    Jit.optimize ()

    if Avx.IsSupported && rows >= 4 && columns >= 4 then
        // The last block of a side overlaps the one before it.
        for strip in 0 .. (rows - 1) / 4 do
            let i = min (4 * strip) (rows - 4)

            for block in 0 .. (columns - 1) / 4 do
                let j = min (4 * block) (columns - 4)
                copyBlock (from +> (i * down + j)) down (into +> (j * across + i)) across
    else
        for i in 0 .. rows - 1 do
            for j in 0 .. columns - 1 do
                put into (j * across + i) (get from (i * down + j))

/// How many leading columns of this row lie in whole blocks below the diagonal.
let inline private inBlocks (size: int) (row: int) : int =
    if Avx.IsSupported && row < (size &&& -4) then row &&& -4 else 0

/// Copies the lower triangle over the upper.
let mirror (data: Pointer) (stride: int) (size: int) : unit =
    Jit.optimize ()

    for i in 1 .. size - 1 do
        let line, blocked = data +> i * stride, inBlocks size i

        if i = blocked then
            for block in 0 .. i / 4 - 1 do
                copyBlock (line +> 4 * block) stride (data +> (4 * block * stride + i)) stride

        for j in blocked .. i - 1 do
            put data (j * stride + i) (get line j)

/// A ← A + A′
let addTranspose (data: Pointer) (stride: int) (size: int) : unit =
    Jit.optimize ()

    for i in 0 .. size - 1 do
        let line, blocked = data +> i * stride, inBlocks size i

        if i = blocked then
            for block in 0 .. i / 4 - 1 do
                let into = data +> (4 * block * stride + i)

                columnsOf (line +> 4 * block) stride (fun j column ->
                    (column + Vector256.Load(into +> j * stride)).Store(into +> j * stride))

                copyBlock into stride (line +> 4 * block) stride

        for j in blocked..i do
            let sum = get line j + get data (j * stride + i)
            put line j sum
            put data (j * stride + i) sum
