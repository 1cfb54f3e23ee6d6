namespace SemFunctional.Core

#nowarn "9"

open System
open System.Numerics
open SemFunctional.Core.Simd

/// One number from each of several problems of the same shape. No operation mixes lanes, so a problem's bits depend
/// neither on its lane nor on its neighbours.
type internal Lanes = Vector<float>

/// Offsets here count in whole `Lanes`.
module internal Lane =
    /// The number of lanes, for code outside the kernels: a function that names `Vector` cannot be compiled ahead.
    [<System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)>]
    let count () : int = lanes ()

    let inline (++) (pointer: Pointer) (entries: int) : Pointer = pointer +> lanes () * entries
    let inline read (pointer: Pointer) (entry: int) : Lanes = Vector.Load(pointer ++ entry)
    let inline write (pointer: Pointer) (entry: int) (value: Lanes) : unit = Vector.Store(value, pointer ++ entry)

    /// Factorizations work on tiles of four rows and columns.
    let inline padded (size: int) : int = (size + 3) &&& -4

    /// The vectors that hold so many numbers.
    let covering (numbers: int) : int = (numbers + count () - 1) / count ()

/// A row-major matrix in each lane.
[<Sealed>]
type internal LaneMatrix(rows: int, columns: int) =
    let stride, width = LaneMatrix.StrideOf columns, Lane.count ()
    let data = GC.AllocateArray<float>((rows * stride + 2) * width, pinned = true)

    let start =
        let address = Runtime.InteropServices.Marshal.UnsafeAddrOfPinnedArrayElement(data, 0)
        int (-(address / 8n) &&& nativeint (width - 1))

    /// An odd stride spreads a column over all cache sets.
    static member StrideOf(columns: int) : int = columns ||| 1

    member _.Rows: int = rows
    member _.Columns: int = columns
    member _.Stride: int = stride
    member _.Data: Span<float> = Span(data, start, (rows * stride + 1) * width)

    member _.Item
        with get (row: int, column: int, lane: int): float = data[start + (row * stride + column) * width + lane]
        and set (row: int, column: int, lane: int) (value: float) =
            data[start + (row * stride + column) * width + lane] <- value

    /// All lanes of `count` entries of a row.
    member _.Entries(row: int, first: int, count: int) : Span<float> =
        Span(data, start + (row * stride + first) * width, count * width)

    member this.ClearLower() : unit =
        for row in 0 .. rows - 1 do
            this.Entries(row, 0, row + 1).Clear()

    /// Gives a symmetric matrix the identity's row and column at this index.
    member this.Isolate(index: int) : unit =
        this.Entries(index, 0, index).Clear()
        this.Entries(index, index, 1).Fill 1.0

        for row in index + 1 .. rows - 1 do
            this.Entries(row, index, 1).Clear()
