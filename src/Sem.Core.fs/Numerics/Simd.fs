/// Pointer and vector primitives for the kernels. Lengths are whole numbers of vectors unless a name says otherwise.
module internal SemFunctional.Core.Simd

#nowarn "9"

open System.Numerics
open Microsoft.FSharp.NativeInterop

type Pointer = nativeptr<float>

let inline lanes () : int = Vector<float>.Count
let inline roundDown (index: int) : int = index &&& -(lanes ())
let inline roundUp (length: int) : int = roundDown (length + lanes () - 1)

let inline (+>) (pointer: Pointer) (offset: int) : Pointer = NativePtr.add pointer offset
let inline get (pointer: Pointer) (index: int) : float = NativePtr.get pointer index
let inline put (pointer: Pointer) (index: int) (value: float) : unit = NativePtr.set pointer index value
let inline load (pointer: Pointer) (index: int) : Vector<float> = Vector.Load(pointer +> index)
let inline store (pointer: Pointer) (index: int) (value: Vector<float>) : unit = Vector.Store(value, pointer +> index)
let inline splat (value: float) : Vector<float> = Vector<float>(value)

/// a·b + c
let inline fma (a: Vector<float>) (b: Vector<float>) (c: Vector<float>) : Vector<float> =
    Vector.MultiplyAddEstimate(a, b, c)

/// Zeroes the lanes before `first`. A vector that was stored in parts could not be loaded again without a stall.
let inline fromLane (first: int) (value: Vector<float>) : Vector<float> =
    value &&& Vector.GreaterThanOrEqual<float>(Vector<float>.Indices, splat (float first))

let inline dot (x: Pointer) (y: Pointer) (length: int) : float =
    let mutable sum = Vector<float>.Zero
    let mutable j = 0

    while j < length do
        sum <- fma (load x j) (load y j) sum
        j <- j + lanes ()

    Vector.Sum sum

let inline clear (x: Pointer) (length: int) : unit =
    let mutable j = 0

    while j < length do
        store x j Vector<float>.Zero
        j <- j + lanes ()

/// Asks the processor to fetch these entries, where it can be asked. The address need not be valid.
let inline prefetch (x: Pointer) (length: int) : unit =
    if System.Runtime.Intrinsics.X86.Sse.IsSupported then
        let mutable j = 0

        while j < length do
            System.Runtime.Intrinsics.X86.Sse.Prefetch1(NativePtr.toVoidPtr (x +> j))
            j <- j + 8

/// The angle of each (x, y), in (−π, π]. Two halvings bring the tangent under 0.2, where eleven terms of its series suffice.
let inline angle (x: Vector<float>) (y: Vector<float>) : Vector<float> =
    let across, up = Vector.Abs x, Vector.Abs y
    let long, short = Vector.MaxNative(across, up), Vector.MinNative(across, up)
    let once = long + Vector.SquareRoot(fma long long (short * short))
    let t = short / (once + Vector.SquareRoot(fma once once (short * short)))
    let square = -(t * t)
    let inline term (odd: float) (rest: Vector<float>) = fma rest square (splat (4.0 / odd))
    let rest = term 11.0 (term 13.0 (term 15.0 (term 17.0 (term 19.0 (splat (4.0 / 21.0))))))
    let octant = t * term 1.0 (term 3.0 (term 5.0 (term 7.0 (term 9.0 rest))))

    let quadrant =
        Vector.ConditionalSelect(Vector.GreaterThan<float>(up, across), splat (0.5 * System.Math.PI) - octant, octant)

    let half =
        Vector.ConditionalSelect(
            Vector.LessThan<float>(x, Vector<float>.Zero),
            splat System.Math.PI - quadrant,
            quadrant
        )

    Vector.ConditionalSelect(Vector.LessThan<float>(y, Vector<float>.Zero), -half, half)

/// y ← y + a·x
let inline addScaled (a: float) (x: Pointer) (y: Pointer) (length: int) : unit =
    let factor = splat a
    let mutable j = 0

    while j < length do
        store y j (fma factor (load x j) (load y j))
        j <- j + lanes ()

/// y ← a·x
let inline setScaled (a: float) (x: Pointer) (y: Pointer) (length: int) : unit =
    let factor = splat a
    let mutable j = 0

    while j < length do
        store y j (factor * load x j)
        j <- j + lanes ()

/// target ← target − Σₖ weights[k·step] · rows[k·stride ..], with the sums held in registers.
let subtractRows
    (target: Pointer)
    (length: int)
    (weights: Pointer)
    (step: int)
    (rows: Pointer)
    (stride: int)
    (count: int)
    : unit =
    Jit.optimize ()
    let mutable j = 0

    while j + 3 * lanes () <= length do
        let mutable first = Vector<float>.Zero
        let mutable second = Vector<float>.Zero
        let mutable third = Vector<float>.Zero
        let mutable row = rows +> j
        let mutable weight = weights

        for _ in 1..count do
            let w = splat (get weight 0)
            first <- fma w (load row 0) first
            second <- fma w (load row (lanes ())) second
            third <- fma w (load row (2 * lanes ())) third
            row <- row +> stride
            weight <- weight +> step

        let here = target +> j
        store here 0 (load here 0 - first)
        store here (lanes ()) (load here (lanes ()) - second)
        store here (2 * lanes ()) (load here (2 * lanes ()) - third)
        j <- j + 3 * lanes ()

    while j < length do
        let mutable even = Vector<float>.Zero
        let mutable odd = Vector<float>.Zero
        let mutable row = rows +> j
        let mutable weight = weights

        for _ in 1 .. count / 2 do
            even <- fma (splat (get weight 0)) (load row 0) even
            odd <- fma (splat (get weight step)) (load row stride) odd
            row <- row +> 2 * stride
            weight <- weight +> 2 * step

        if count % 2 = 1 then
            even <- fma (splat (get weight 0)) (load row 0) even

        store target j (load target j - (even + odd))
        j <- j + lanes ()
