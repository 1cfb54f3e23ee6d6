module internal SemFunctional.Core.Jit

#nowarn "9"

open Microsoft.FSharp.NativeInterop

/// Has the calling function, if it loops, optimized when first called. Otherwise a short bootstrap would run mostly in
/// the JIT's unoptimized tier, at a thirtieth of the speed. The F# compiler drops `AggressiveOptimization`, but the JIT
/// also skips that tier for a loop beside a stack allocation, and an empty one costs nothing.
let inline optimize () : unit = NativePtr.stackalloc<byte> 0 |> ignore
