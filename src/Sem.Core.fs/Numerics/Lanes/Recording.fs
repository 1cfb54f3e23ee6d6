namespace SemFunctional.Core

#nowarn "9"

open Microsoft.FSharp.NativeInterop
open SemFunctional.Core.Simd
open SemFunctional.Core.Lane

/// What becomes of a sum.
type internal Destination =
    | Slot = 0
    | Reciprocal = 1
    | Output = 2

/// A sum of `Length` products, from `First` on in a tape's list. It reads only sums of a lower level.
[<NoEquality; NoComparison>]
type internal RecordedSum = { Level: int; First: int; Length: int; Destination: Destination; Place: int }

/// Sums of products, four at a time. `Code` has their length, their destination and their four places, and then the two
/// slots of each product, the four sums taking turns. Every product has a factor. Places and slots count doubles.
[<NoEquality; NoComparison>]
type internal Recording = { Code: int[]; Factors: float[] }

module internal Recording =
    /// Orders the sums by level and length, so that neighbours do not wait for one another and branches are predicted.
    /// Each product is two entries of `slots` and one of `factors`.
    let schedule (sums: RecordedSum[]) (slots: ResizeArray<int>) (factors: ResizeArray<float>) : Recording =
        let stage (sum: RecordedSum) = 4 * sum.Level + int sum.Destination
        let order = Array.zeroCreate<int64> sums.Length

        let code, scales, width =
            ResizeArray<int>(3 * slots.Count / 2), ResizeArray<float>(slots.Count), Lane.count ()

        for k in 0 .. sums.Length - 1 do
            order[k] <- (int64 (stage sums[k]) <<< 44) + (int64 (0xFFFFF - sums[k].Length) <<< 24) + int64 k

        System.Array.Sort order
        let sumAt (k: int) = sums[int (order[k] &&& 0xFFFFFFL)]
        let four = Array.zeroCreate<RecordedSum> 4
        let mutable next = 0

        while next < sums.Length do
            let longest = sumAt next
            code.Add longest.Length
            code.Add(int longest.Destination)

            // Where a stage runs out, its last sum is repeated. A short sum is filled up with zeros.
            for k in 0..3 do
                if next < sums.Length && stage (sumAt next) = stage longest then
                    four[k] <- sumAt next
                    next <- next + 1
                else
                    four[k] <- four[k - 1]

                code.Add(width * four[k].Place)

            for k in 0 .. longest.Length - 1 do
                for sum in four do
                    let product, exists = sum.First + k, k < sum.Length
                    code.Add(if exists then width * slots[2 * product] else 0)
                    code.Add(if exists then width * slots[2 * product + 1] else 0)
                    scales.Add(if exists then factors[product] else 0.0)

        { Code = code.ToArray(); Factors = scales.ToArray() }

    /// Memory for a tape's slots, as one row.
    let memory (slots: int) : LaneMatrix =
        let result = LaneMatrix(1, slots)
        result.Entries(0, 0, 1).Fill 1.0
        result

    let play (recording: Recording) (memory: LaneMatrix) (output: LaneMatrix) : unit =
        Jit.optimize ()
        use code = fixed recording.Code
        use factors = fixed recording.Factors
        use slots = fixed memory.Data
        use results = fixed output.Data
        let finish = NativePtr.toNativeInt (NativePtr.add code recording.Code.Length)
        let mutable next = code
        let mutable factor = factors

        let inline add (operands: nativeptr<int>) (scales: Pointer) (k: int) (sum: Lanes) =
            let left = splat (get scales k) * load slots (NativePtr.get operands (2 * k))
            fma left (load slots (NativePtr.get operands (2 * k + 1))) sum

        while NativePtr.toNativeInt next < finish do
            let header = next
            let mutable s0 = Lanes.Zero
            let mutable s1 = Lanes.Zero
            let mutable s2 = Lanes.Zero
            let mutable s3 = Lanes.Zero
            next <- NativePtr.add next 6

            for _ in 1 .. NativePtr.read header do
                s0 <- add next factor 0 s0
                s1 <- add next factor 1 s1
                s2 <- add next factor 2 s2
                s3 <- add next factor 3 s3
                next <- NativePtr.add next 8
                factor <- factor +> 4

            let destination = enum<Destination> (NativePtr.get header 1)
            let target = if destination = Destination.Output then results else slots

            if destination = Destination.Reciprocal then
                s0 <- Lanes.One / s0
                s1 <- Lanes.One / s1
                s2 <- Lanes.One / s2
                s3 <- Lanes.One / s3

            store target (NativePtr.get header 2) s0
            store target (NativePtr.get header 3) s1
            store target (NativePtr.get header 4) s2
            store target (NativePtr.get header 5) s3
