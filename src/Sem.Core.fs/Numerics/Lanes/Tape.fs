namespace SemFunctional.Core

/// A number on a tape: a constant factor times the content of a slot. Slot 0 holds 1.
[<Sealed; AllowNullLiteral>]
type internal Symbol(slot: int, factor: float, probe: float) =
    member _.Slot: int = slot
    member _.Factor: float = factor
    /// Its value at the inputs with which the tape was recorded.
    member _.Probe: float = probe
    /// Whether it is zero at all inputs.
    member _.IsZero: bool = factor = 0.0

    static member Constant(value: float) : Symbol = Symbol(0, value, value)

/// Multiples of a symbol, which take nothing on the tape.
[<AutoOpen>]
module internal Multiples =
    let ( *. ) (scale: float) (x: Symbol) : Symbol =
        Symbol(x.Slot, scale * x.Factor, scale * x.Probe)

    let minus (x: Symbol) : Symbol = -1.0 *. x

/// Records arithmetic whose shape is known before its numbers are. Zeros, constants and copies are folded away.
[<Sealed>]
type internal Tape() =
    let sums, operands, factors = ResizeArray<RecordedSum>(), ResizeArray<int>(), ResizeArray<float>()
    let zero, one = Symbol.Constant 0.0, Symbol.Constant 1.0

    /// For each slot, the level of its sum in the present recording; 0 for what is known before that is played.
    let levels = ResizeArray<int>([| 0 |])

    /// Lists the products of a sum. One that repeats one of the last few joins it.
    let append (destination: Destination) (place: int) (products: (Symbol * Symbol) list) : RecordedSum =
        let first = factors.Count
        let mutable level = 0

        for a, b in products do
            if not (a.IsZero || b.IsZero) then
                let left, right = min a.Slot b.Slot, max a.Slot b.Slot
                let mutable same = max first (factors.Count - 3)

                while same < factors.Count && not (operands[2 * same] = left && operands[2 * same + 1] = right) do
                    same <- same + 1

                if same < factors.Count then
                    factors[same] <- factors[same] + a.Factor * b.Factor
                else
                    operands.Add left
                    operands.Add right
                    factors.Add(a.Factor * b.Factor)
                    level <- max level (max levels[left] levels[right])

        {
            Level = level + 1
            First = first
            Length = factors.Count - first
            Destination = destination
            Place = place
        }

    let nextSlot (level: int) (probe: float) : Symbol =
        levels.Add level
        Symbol(levels.Count - 1, 1.0, probe)

    member _.Zero: Symbol = zero
    member _.One: Symbol = one
    /// The slots used so far.
    member _.Slots: int = levels.Count

    /// The next slot, which the caller fills before playing.
    member _.Input(probe: float) : Symbol = nextSlot 0 probe

    /// Σ a·b
    member _.Sum(products: (Symbol * Symbol) list) : Symbol =
        let sum = append Destination.Slot levels.Count products
        let mutable probe = 0.0

        for a, b in products do
            probe <- probe + a.Probe * b.Probe

        if sum.Length = 0 then
            zero
        elif sum.Length = 1 && operands[2 * sum.First] = 0 then
            Symbol(operands[2 * sum.First + 1], factors[sum.First], probe)
        else
            sums.Add sum
            nextSlot sum.Level probe

    member this.Product(a: Symbol, b: Symbol) : Symbol =
        if a.IsZero || b.IsZero then zero else this.Sum [ a, b ]

    member _.Reciprocal(x: Symbol) : Symbol =
        let sum = append Destination.Reciprocal levels.Count [ one, x ]
        sums.Add sum
        nextSlot sum.Level (1.0 / x.Probe)

    /// Writes Σ a·b to an entry of the output, a matrix of so many columns. Nothing reads it, so it comes last.
    member _.Write(columns: int, row: int, column: int, products: (Symbol * Symbol) list) : unit =
        let sum = append Destination.Output (row * LaneMatrix.StrideOf columns + column) products
        sums.Add { sum with Level = 0xFFFF }

    /// All that was recorded since the last cut. Later recordings may read its slots.
    member _.Cut() : Recording =
        let recording = Recording.schedule (sums.ToArray()) operands factors
        sums.Clear()
        operands.Clear()
        factors.Clear()

        for slot in 0 .. levels.Count - 1 do
            levels[slot] <- 0

        recording
