namespace SemFunctional.Core

open System
open System.Numerics
open System.Runtime.CompilerServices

module internal Seeds =
    /// The finalizer of SplitMix64: a bijection that spreads every input bit over the output.
    let mix (value: uint64) : uint64 =
        let a = (value ^^^ (value >>> 30)) * 0xBF58476D1CE4E5B9UL
        let b = (a ^^^ (a >>> 27)) * 0x94D049BB133111EBUL
        b ^^^ (b >>> 31)

    /// The seed of one numbered part of a job, such as a draw. It does not depend on which thread runs that part.
    let derive (seed: int64) (index: int) : int64 =
        int64 (mix (mix (uint64 seed) + 0x9E3779B97F4A7C15UL * (uint64 index + 1UL)))

/// xoshiro256++ (Blackman and Vigna). Unlike System.Random, its streams are fixed across .NET versions.
[<Sealed>]
type internal RandomStream(seed: int64) =
    let mutable s0 = uint64 (Seeds.derive seed 0)
    let mutable s1 = uint64 (Seeds.derive seed 1)
    let mutable s2 = uint64 (Seeds.derive seed 2)
    let mutable s3 = uint64 (Seeds.derive seed 3)
    let mutable spareNormal = nan

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Bits() : uint64 =
        let result = BitOperations.RotateLeft(s0 + s3, 23) + s0
        let shifted = s1 <<< 17
        s2 <- s2 ^^^ s0
        s3 <- s3 ^^^ s1
        s1 <- s1 ^^^ s2
        s0 <- s0 ^^^ s3
        s2 <- s2 ^^^ shifted
        s3 <- BitOperations.RotateLeft(s3, 45)
        result

    /// Uniform on (0, 1).
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Uniform() : float =
        (float (int64 (this.Bits() >>> 12)) + 0.5) / 4503599627370496.0

    /// Standard normal, by Marsaglia's polar method.
    member this.Normal() : float =
        if Double.IsNaN spareNormal then
            let x, y = 2.0 * this.Uniform() - 1.0, 2.0 * this.Uniform() - 1.0
            let radius = x * x + y * y

            if radius < 1.0 then
                let scale = sqrt (-2.0 * log radius / radius)
                spareNormal <- y * scale
                x * scale
            else
                this.Normal()
        else
            let result = spareNormal
            spareNormal <- nan
            result

    /// Fills the span as `Normal` would, but for rounding.
    member this.Normals(target: Span<float>) : unit =
        Jit.optimize ()
        let first = if Double.IsNaN spareNormal || target.IsEmpty then 0 else 1
        let pairs = (target.Length - first) / 2
        let scales = Array.create (Simd.roundUp (pairs + 1)) 0.5
        let mutable kept = 0

        if first = 1 then
            target[0] <- this.Normal()

        // Every pair is written and only those in the circle are kept, since a branch here could not be predicted.
        while kept < pairs do
            let x, y = 2.0 * this.Uniform() - 1.0, 2.0 * this.Uniform() - 1.0
            let radius = x * x + y * y
            target[first + 2 * kept] <- x
            target[first + 2 * kept + 1] <- y
            scales[kept] <- radius
            kept <- kept + int (uint64 (BitConverter.DoubleToInt64Bits(radius - 1.0)) >>> 63)

        for vector in 0 .. scales.Length / Simd.lanes () - 1 do
            let radii = Vector<float>(scales, vector * Simd.lanes ())
            Vector.SquareRoot(-2.0 * Vector.Log radii / radii).CopyTo(scales, vector * Simd.lanes ())

        for k in 0 .. 2 * pairs - 1 do
            target[first + k] <- target[first + k] * scales[k >>> 1]

        if first + 2 * pairs < target.Length then
            target[target.Length - 1] <- this.Normal()

    /// Uniform on 0 … count − 1.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Below(count: int) : int =
        let mutable low = 0UL
        int (Math.BigMul(this.Bits(), uint64 count, &low))

    /// How often each of n rows appears in a sample of n with replacement.
    member this.Resample(counts: int[]) : unit =
        Jit.optimize ()
        Array.Clear counts

        for _ in 1 .. counts.Length do
            let row = this.Below counts.Length
            counts[row] <- counts[row] + 1
