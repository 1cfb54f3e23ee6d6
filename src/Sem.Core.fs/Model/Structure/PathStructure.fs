namespace SemFunctional.Core

#nowarn "9"

open System
open SemFunctional.Core.Simd

/// σ(θ) of a path model. Beside the dense Jacobian it offers the factors of each derivative.
[<Sealed>]
type internal PathStructure(model: PathModel) =
    inherit MomentStructure()

    let kernel, layout, order = model.Kernel, model.Layout, model.Order
    let size = model.Variables.Length
    let rows = TableValues(model.Table, model.Map)
    let admissibility = lazy (Admissibility model)
    let slots = Array.zeroCreate<float> kernel.Slots.Length
    let scratch = Array.zeroCreate<float> kernel.ScratchLength
    let implied = Array.init model.Table.Groups (fun _ -> Array.zeroCreate<float> layout.Count)

    let states =
        Array.init model.Table.Groups (fun _ ->
            {
                Effects = Matrix.buffer size size
                Covariance = Matrix.buffer size size
                Means = Array.zeroCreate size
            })

    let slotJacobian = lazy (Matrix(slots.Length, order.Length + Vech.length order.Length))

    /// Whether `columns` are consecutive.
    let isInModelOrder = order = [| 0 .. order.Length - 1 |]

    /// For each moment of the sample, its column in the kernel's Jacobian.
    let columns =
        lazy
            [|
                yield! Array.take layout.Offset order

                for i in 0 .. order.Length - 1 do
                    for j in 0..i do
                        order.Length + Vech.index order[i] order[j]
            |]

    member _.Model: PathModel = model
    member _.Rows: TableValues = rows
    member _.State(group: int) : PathState = states[group]

    /// Runs the kernel on one group's current values.
    member _.EvaluateGroup(group: int) : bool =
        Jit.optimize ()
        let state, sources, moments = states[group], model.SlotRows[group], implied[group]

        for slot in 0 .. slots.Length - 1 do
            slots[slot] <- if sources[slot] < 0 then 0.0 else rows.Values[sources[slot]]

        let regular =
            kernel.Moments(
                ReadOnlySpan slots,
                state.Effects.Data,
                state.Covariance.Data,
                Span state.Means,
                state.Effects.Stride,
                Span scratch
            )

        let mutable at = layout.Offset

        for i in 0 .. order.Length - 1 do
            let line = state.Covariance.Row order[i]

            if layout.HasMeans then
                moments[i] <- state.Means[order[i]]

            for j in 0..i do
                moments[at + j] <- line[order[j]]

            at <- at + i + 1

        regular

    /// The kernel's Jacobian of one group: a row for each slot, with means and in the model's order of variables.
    member _.SlotJacobian(group: int) : Matrix =
        let state, jacobian = states[group], slotJacobian.Value

        kernel.Jacobian(
            Span.op_Implicit state.Effects.Data,
            Span.op_Implicit state.Covariance.Data,
            ReadOnlySpan state.Means,
            state.Effects.Stride,
            jacobian.Data,
            jacobian.Stride
        )

        jacobian

    override _.Coordinates = model.Map.Coordinates
    override _.Sharing = rows.Sharing
    override _.Factors = Some { Model = model; Rows = rows; States = states }

    override _.Locations =
        let isLocation (row: TableRow) =
            row.Operator = Operator.Intercept || row.Operator = Operator.Threshold

        [|
            for j, row in Array.indexed model.Map.Coordinates do
                if isLocation model.Table.Rows[row] then
                    j
        |]

    override _.Values = rows.Values
    override _.ValueJacobian() = rows.Jacobian()
    override _.Implied group = implied[group]
    override _.Faults() = admissibility.Value.Faults rows.Values

    override this.EvaluateIn(group, theta) =
        rows.Assign(group, theta)
        this.EvaluateGroup group

    override this.Evaluate theta =
        let mutable regular = true

        for group in 0 .. states.Length - 1 do
            regular <- this.EvaluateIn(group, theta) && regular

        regular

    override this.Jacobian(group, target) =
        Jit.optimize ()
        let bySlot, sources, column = this.SlotJacobian group, model.SlotRows[group], columns.Value
        let whole = if isInModelOrder then roundDown column.Length else 0
        target.Clear()
        use from = fixed bySlot.Data
        use into = fixed target.Data

        for slot in 0 .. sources.Length - 1 do
            if sources[slot] >= 0 then
                let source = from +> slot * bySlot.Stride

                for term in rows.Starts[sources[slot]] .. rows.Starts[sources[slot] + 1] - 1 do
                    let line, slope = into +> rows.TermPlaces[term] * target.Stride, rows.Slopes[term]
                    addScaled slope (source +> column[0]) line whole

                    for k in whole .. column.Length - 1 do
                        put line k (get line k + slope * get source column[k])

module internal PathStructure =
    let create (model: PathModel) : MomentStructure = PathStructure model
