/// The register-blocked kernel of all matrix products.
module internal SemFunctional.Core.Tiles

#nowarn "9"

open System.Numerics
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd

/// Up to four rows of C, by up to three vectors. Offsets and steps are in bytes.
[<Struct; NoEquality; NoComparison>]
type Tile =
    {
        mutable A: Pointer
        mutable B: Pointer
        mutable C: Pointer
        mutable Row1: nativeint
        mutable Row2: nativeint
        mutable Row3: nativeint
        mutable Height: int
        mutable Depth: int
        /// Whether to add to C, or to overwrite it.
        mutable Adds: bool
        StepA: nativeint
        StepB: nativeint
        StrideC: int
        Factor: float
    }

let inline skip (pointer: Pointer) (bytes: nativeint) : Pointer =
    NativePtr.ofNativeInt (NativePtr.toNativeInt pointer + bytes)

/// The sums of a tile, with `vectors` of `width` columns in each row. Inlining leaves only those accumulators, in registers.
/// `write c column sum` puts one vector into the row of C at `c`.
let inline private multiplyAdd
    (tile: byref<Tile>)
    (vectors: int)
    (width: int)
    (zero: 'V)
    ([<InlineIfLambda>] load: Pointer -> int -> 'V)
    ([<InlineIfLambda>] splat: float -> 'V)
    ([<InlineIfLambda>] fma: 'V -> 'V -> 'V -> 'V)
    ([<InlineIfLambda>] write: Pointer -> int -> 'V -> unit)
    : unit =
    Jit.optimize ()
    let mutable c00 = zero
    let mutable c01 = zero
    let mutable c02 = zero
    let mutable c10 = zero
    let mutable c11 = zero
    let mutable c12 = zero
    let mutable c20 = zero
    let mutable c21 = zero
    let mutable c22 = zero
    let mutable c30 = zero
    let mutable c31 = zero
    let mutable c32 = zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    let inline ifAtLeast (count: int) (x: 'V) (y: 'V) (sum: 'V) =
        if vectors >= count then fma x y sum else sum

    while left > 0 do
        let b0 = load b 0
        let b1 = if vectors > 1 then load b width else zero
        let b2 = if vectors > 2 then load b (2 * width) else zero
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        c01 <- ifAtLeast 2 a0 b1 c01
        c02 <- ifAtLeast 3 a0 b2 c02
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        c11 <- ifAtLeast 2 a1 b1 c11
        c12 <- ifAtLeast 3 a1 b2 c12
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        c21 <- ifAtLeast 2 a2 b1 c21
        c22 <- ifAtLeast 3 a2 b2 c22
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        c31 <- ifAtLeast 2 a3 b1 c31
        c32 <- ifAtLeast 3 a3 b2 c32
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    let inline writeRow (c: Pointer) (first: 'V) (second: 'V) (third: 'V) =
        write c 0 first

        if vectors > 1 then
            write c width second

        if vectors > 2 then
            write c (2 * width) third

    writeRow tile.C c00 c01 c02

    if tile.Height > 1 then
        writeRow (tile.C +> tile.StrideC) c10 c11 c12

    if tile.Height > 2 then
        writeRow (tile.C +> 2 * tile.StrideC) c20 c21 c22

    if tile.Height > 3 then
        writeRow (tile.C +> 3 * tile.StrideC) c30 c31 c32

let inline private portable (tile: byref<Tile>) (vectors: int) : unit =
    let factor, adds = tile.Factor, tile.Adds

    multiplyAdd &tile vectors (lanes ()) Vector<float>.Zero load splat fma (fun c at sum ->
        store c at (if adds then fma (splat factor) sum (load c at) else splat factor * sum))

/// Rows are padded to 256 bits, so the last 512 may end halfway. B is then read past its row, and that half is dropped.
/// Each entry is the same chain of multiply-adds as in `portable`, to the bit.
let inline private doubled (tile: byref<Tile>) (vectors: int) (columns: int) : unit =
    let factor, adds = tile.Factor, tile.Adds
    let inline spread (value: float) = Vector512.Create value

    multiplyAdd
        &tile
        vectors
        8
        Vector512<float>.Zero
        (fun b at -> Vector512.Load(b +> at))
        spread
        (fun x y sum -> Vector512.MultiplyAddEstimate(x, y, sum))
        (fun c at sum ->
            if at < 8 * (vectors - 1) || at + 4 < columns then
                let scale, target = spread factor, c +> at

                if adds then
                    Vector512.MultiplyAddEstimate(scale, sum, Vector512.Load target).Store target
                else
                    (scale * sum).Store target
            else
                let half = sum.GetLower().AsVector()
                store c at (if adds then fma (splat factor) half (load c at) else splat factor * half))

let private portable1 (tile: byref<Tile>) : unit = portable &tile 1
let private portable2 (tile: byref<Tile>) : unit = portable &tile 2
let private portable3 (tile: byref<Tile>) : unit = portable &tile 3
let private doubled2 (tile: byref<Tile>) (columns: int) : unit = doubled &tile 2 columns
let private doubled3 (tile: byref<Tile>) (columns: int) : unit = doubled &tile 3 columns

/// `Vector` stays at 256 bits on a processor with AVX-512, so the tiles ask for 512 by name.
let inline isDoubled () : bool =
    Vector512.IsHardwareAccelerated && lanes () = 4

/// The most columns of a tile.
let inline width () : int =
    if isDoubled () then 24 else 3 * lanes ()

/// Rows of B taken at a time, so that a panel of it stays in the first-level cache.
[<Literal>]
let PanelDepth = 128

/// A tile of C ← C + factor · AB, for the caller to place. Entries of a row of A lie `across` apart.
let inline create (factor: float) (across: int) (strideB: int) (strideC: int) : Tile =
    {
        A = NativePtr.nullPtr
        B = NativePtr.nullPtr
        C = NativePtr.nullPtr
        Row1 = 0n
        Row2 = 0n
        Row3 = 0n
        Height = 0
        Depth = 0
        Adds = true
        StepA = nativeint across * 8n
        StepB = nativeint strideB * 8n
        StrideC = strideC
        Factor = factor
    }

/// Gives the tile up to four of these rows of A, which lie `down` apart. A short tile reads its last row again in place
/// of the missing ones.
let inline setRows (tile: byref<Tile>) (rows: int) (down: int) : unit =
    let bytes = nativeint down * 8n
    tile.Height <- min 4 rows
    tile.Row1 <- if rows > 1 then bytes else 0n
    tile.Row2 <- if rows > 2 then 2n * bytes else tile.Row1
    tile.Row3 <- if rows > 3 then 3n * bytes else tile.Row2

/// Computes the first of these columns, up to `width ()` of them.
let run (tile: byref<Tile>) (columns: int) : unit =
    if columns <= lanes () then portable1 &tile
    elif columns <= 2 * lanes () then portable2 &tile
    elif not (isDoubled ()) then portable3 &tile
    elif columns <= 16 then doubled2 &tile columns
    else doubled3 &tile columns
