namespace SemFunctional.Core

#nowarn "9"

open System
open SemFunctional.Core.Simd

module internal PathOrder =
    /// The paths ordered so that all those out of a variable come before any into it. None with a feedback loop.
    let outcomesFirst (variables: int) (cells: Cell[]) : int[] option =
        let paths = [| 0 .. cells.Length - 1 |] |> Array.filter (fun k -> cells[k].Kind = CellKind.Path)
        let incoming = Array.create variables []
        let waiting = Array.zeroCreate<int> variables

        for k in paths do
            incoming[cells[k].Target] <- k :: incoming[cells[k].Target]
            waiting[cells[k].Source] <- waiting[cells[k].Source] + 1

        let ready =
            Collections.Generic.Queue([| 0 .. variables - 1 |] |> Array.filter (fun v -> waiting[v] = 0))

        let order = ResizeArray()

        while ready.Count > 0 do
            for k in incoming[ready.Dequeue()] do
                order.Add k
                waiting[cells[k].Source] <- waiting[cells[k].Source] - 1

                if waiting[cells[k].Source] = 0 then
                    ready.Enqueue cells[k].Source

        if order.Count = paths.Length then Some(order.ToArray()) else None

    let inline private exchange (x: Pointer) (y: Pointer) (length: int) : unit =
        for j in 0 .. length - 1 do
            let held = get x j
            put x j (get y j)
            put y j held

    /// right ← left⁻¹·right by Gauss–Jordan elimination, for left = I − A. False where that is singular.
    /// Only the diagonal is free of the variables' units, so it is the pivot unless it is near zero.
    let solve (size: int) (left: Pointer) (leftStride: int) (right: Pointer) (stride: int) : bool =
        Jit.optimize ()
        let width = roundUp size
        let mutable regular = true

        for k in 0 .. size - 1 do
            let pivotLeft, pivotRight = left +> k * leftStride, right +> k * stride
            let mutable best = k

            if abs (get pivotLeft k) < 0.01 then
                for i in k + 1 .. size - 1 do
                    if abs (get left (i * leftStride + k)) > abs (get left (best * leftStride + k)) then
                        best <- i

                exchange pivotLeft (left +> best * leftStride) width
                exchange pivotRight (right +> best * stride) width

            let inverse = 1.0 / get pivotLeft k
            regular <- regular && Double.IsFinite inverse
            setScaled inverse pivotLeft pivotLeft width
            setScaled inverse pivotRight pivotRight width

            for i in 0 .. size - 1 do
                let factor = get left (i * leftStride + k)

                if i <> k && factor <> 0.0 then
                    addScaled -factor pivotLeft (left +> i * leftStride) width
                    addScaled -factor pivotRight (right +> i * stride) width

        regular

/// The kernel of a model that was read from text: sparse row operations, driven by its list of cells.
/// Strides must be whole numbers of vectors.
[<Sealed>]
type internal InterpretedKernel
    (observedCount: int, variableCount: int, slots: Cell[], constants: struct (Cell * float)[]) =
    let cells = Array.append slots (constants |> Array.map (fun (struct (cell, _)) -> cell))
    let fixedValues = constants |> Array.map (fun (struct (_, value)) -> value)
    let order = PathOrder.outcomesFirst variableCount cells
    let width = roundUp variableCount

    /// effects ← (I − A′)⁻¹
    member private _.TotalEffects(values: Pointer, effects: Pointer, stride: int, work: Pointer) : bool =
        Jit.optimize ()

        for i in 0 .. variableCount - 1 do
            put effects (i * stride + i) 1.0

        match order with
        | Some paths ->
            for k in paths do
                addScaled
                    (get values k)
                    (effects +> cells[k].Target * stride)
                    (effects +> cells[k].Source * stride)
                    width

            true
        | None ->
            for i in 0 .. variableCount - 1 do
                setScaled 1.0 (effects +> i * stride) (work +> i * width) width

            for k in 0 .. cells.Length - 1 do
                if cells[k].Kind = CellKind.Path then
                    let at = cells[k].Source * width + cells[k].Target
                    put work at (get work at - get values k)

            PathOrder.solve variableCount work width effects stride

    /// target ← E·source: along the paths from causes to outcomes, or with a feedback loop by the entries of E.
    member private _.Propagate
        (values: Pointer, effects: Pointer, source: Pointer, target: Pointer, stride: int)
        : unit =
        Jit.optimize ()

        match order with
        | Some paths ->
            for i in 0 .. variableCount - 1 do
                setScaled 1.0 (source +> i * width) (target +> i * stride) width

            for step in paths.Length - 1 .. -1 .. 0 do
                let cell = cells[paths[step]]

                addScaled
                    (get values paths[step])
                    (target +> cell.Source * stride)
                    (target +> cell.Target * stride)
                    width
        | None ->
            clear target (variableCount * stride)

            for k in 0 .. variableCount - 1 do
                for i in 0 .. variableCount - 1 do
                    if get effects (k * stride + i) <> 0.0 then
                        addScaled (get effects (k * stride + i)) (source +> k * width) (target +> i * stride) width

    interface IPathKernel with
        member _.Slots = slots
        member _.Constants = constants
        member _.ScratchLength = (variableCount + 1) * width + cells.Length

        member this.Moments(slotValues, effects, covariance, means, stride, scratch) =
            Jit.optimize ()
            let squares = variableCount * width
            slotValues.CopyTo(scratch.Slice(squares + width))
            fixedValues.AsSpan().CopyTo(scratch.Slice(squares + width + slots.Length))
            use e = fixed effects
            use omega = fixed covariance
            use work = fixed scratch
            let mean, values = work +> squares, work +> (squares + width)
            clear e (variableCount * stride)
            let regular = this.TotalEffects(values, e, stride, work)
            clear work (squares + width)

            // work ← S E′
            for k in 0 .. cells.Length - 1 do
                let cell, value = cells[k], get values k

                if cell.Kind = CellKind.Intercept then
                    addScaled value (e +> cell.Target * stride) mean width
                elif cell.Kind = CellKind.Covariance then
                    addScaled value (e +> cell.Source * stride) (work +> cell.Target * width) width

                    if cell.Source <> cell.Target then
                        addScaled value (e +> cell.Target * stride) (work +> cell.Source * width) width

            this.Propagate(values, e, work, omega, stride)
            scratch.Slice(squares, variableCount).CopyTo means
            regular

        member _.Jacobian(effects, covariance, means, stride, jacobian, jacobianStride) =
            Jit.optimize ()

            for k in 0 .. slots.Length - 1 do
                let cell = slots[k]
                let row = jacobian.Slice(k * jacobianStride, observedCount + Vech.length observedCount)
                let u = effects.Slice(cell.Target * stride, observedCount)

                if cell.Kind = CellKind.Intercept then
                    u.CopyTo row
                else
                    // ∂Σ = uv′ + vu′, halved for a variance.
                    let isPath = cell.Kind = CellKind.Path
                    let v = (if isPath then covariance else effects).Slice(cell.Source * stride, observedCount)
                    let half = if cell.Source = cell.Target && not isPath then 0.5 else 1.0
                    let mutable at = observedCount

                    for i in 0 .. observedCount - 1 do
                        let ui, vi = half * u[i], half * v[i]

                        if isPath then
                            row[i] <- ui * means[cell.Source]

                        for j in 0..i do
                            row[at + j] <- ui * v[j] + vi * u[j]

                        at <- at + i + 1
