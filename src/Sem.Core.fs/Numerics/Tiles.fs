/// The register-blocked kernel of all matrix products.
module internal SemFunctional.Core.Tiles

#nowarn "9"

open System.Numerics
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

let inline private finish
    (tile: byref<Tile>)
    (column: int)
    (first: Vector<float>)
    (second: Vector<float>)
    (third: Vector<float>)
    (fourth: Vector<float>)
    : unit =
    let c, stride, factor = tile.C +> column, tile.StrideC, splat tile.Factor
    let adds = tile.Adds

    let inline write (at: int) (sum: Vector<float>) =
        store c at (if adds then fma factor sum (load c at) else factor * sum)

    write 0 first

    if tile.Height > 1 then
        write stride second

    if tile.Height > 2 then
        write (2 * stride) third

    if tile.Height > 3 then
        write (3 * stride) fourth

let private wideTile (tile: byref<Tile>) : unit =
    Jit.optimize ()
    let mutable c00 = Vector<float>.Zero
    let mutable c01 = Vector<float>.Zero
    let mutable c02 = Vector<float>.Zero
    let mutable c10 = Vector<float>.Zero
    let mutable c11 = Vector<float>.Zero
    let mutable c12 = Vector<float>.Zero
    let mutable c20 = Vector<float>.Zero
    let mutable c21 = Vector<float>.Zero
    let mutable c22 = Vector<float>.Zero
    let mutable c30 = Vector<float>.Zero
    let mutable c31 = Vector<float>.Zero
    let mutable c32 = Vector<float>.Zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    while left > 0 do
        let b0 = load b 0
        let b1 = load b (lanes ())
        let b2 = load b (2 * lanes ())
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        c01 <- fma a0 b1 c01
        c02 <- fma a0 b2 c02
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        c11 <- fma a1 b1 c11
        c12 <- fma a1 b2 c12
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        c21 <- fma a2 b1 c21
        c22 <- fma a2 b2 c22
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        c31 <- fma a3 b1 c31
        c32 <- fma a3 b2 c32
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    finish &tile 0 c00 c10 c20 c30
    finish &tile (lanes ()) c01 c11 c21 c31
    finish &tile (2 * lanes ()) c02 c12 c22 c32

let private middleTile (tile: byref<Tile>) : unit =
    Jit.optimize ()
    let mutable c00 = Vector<float>.Zero
    let mutable c01 = Vector<float>.Zero
    let mutable c10 = Vector<float>.Zero
    let mutable c11 = Vector<float>.Zero
    let mutable c20 = Vector<float>.Zero
    let mutable c21 = Vector<float>.Zero
    let mutable c30 = Vector<float>.Zero
    let mutable c31 = Vector<float>.Zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    while left > 0 do
        let b0 = load b 0
        let b1 = load b (lanes ())
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        c01 <- fma a0 b1 c01
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        c11 <- fma a1 b1 c11
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        c21 <- fma a2 b1 c21
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        c31 <- fma a3 b1 c31
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    finish &tile 0 c00 c10 c20 c30
    finish &tile (lanes ()) c01 c11 c21 c31

let private narrowTile (tile: byref<Tile>) : unit =
    Jit.optimize ()
    let mutable c00 = Vector<float>.Zero
    let mutable c10 = Vector<float>.Zero
    let mutable c20 = Vector<float>.Zero
    let mutable c30 = Vector<float>.Zero
    let mutable a = tile.A
    let mutable b = tile.B
    let row1, row2, row3 = tile.Row1, tile.Row2, tile.Row3
    let stepA, stepB = tile.StepA, tile.StepB
    let mutable left = tile.Depth

    while left > 0 do
        let b0 = load b 0
        let a0 = splat (get a 0)
        c00 <- fma a0 b0 c00
        let a1 = splat (get (skip a row1) 0)
        c10 <- fma a1 b0 c10
        let a2 = splat (get (skip a row2) 0)
        c20 <- fma a2 b0 c20
        let a3 = splat (get (skip a row3) 0)
        c30 <- fma a3 b0 c30
        a <- skip a stepA
        b <- skip b stepB
        left <- left - 1

    finish &tile 0 c00 c10 c20 c30

/// Rows of B taken at a time, so that a panel of it stays in the first-level cache.
[<Literal>]
let PanelDepth = 128

/// A tile of C ← C + factor · AB, for the caller to place. Entries of a row of A lie `across` apart.
let inline create (c: Matrix) (factor: float) (across: int) (b: Matrix) : Tile =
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
        StepB = nativeint b.Stride * 8n
        StrideC = c.Stride
        Factor = factor
    }

/// Computes the first of these columns, up to three vectors of them.
let run (tile: byref<Tile>) (columns: int) : unit =
    if columns > 2 * lanes () then wideTile &tile
    elif columns > lanes () then middleTile &tile
    else narrowTile &tile
