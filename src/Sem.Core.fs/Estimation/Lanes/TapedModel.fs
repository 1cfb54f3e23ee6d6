namespace SemFunctional.Core

/// ML for a recursive path model, recorded once for all the draws of a bootstrap. Immutable. A recording may read the
/// slots of those before it, but `Complement` and `Implied` need neither `Gradient` nor `Hessian`.
[<NoEquality; NoComparison>]
type internal TapedModel =
    {
        Slots: int
        Variables: int
        /// The weight of each group's F.
        Weights: float[]
        /// The coordinate of θ in each slot from `FirstTheta` on: each group's own, then the shared, as they are eliminated.
        Coordinates: int[]
        /// Whether each of those moves only the means.
        IsLocation: bool[]
        FirstTheta: int
        /// The slot that holds 1 for the Hessian, and 0 for the information.
        Exact: int
        /// For each group, `TapedSample.FirstSlot`.
        FirstMoments: int[]
        /// Writes the pivots of each group's S as a row.
        Sample: Recording
        /// `TapedGroup.WriteValue`
        Value: Recording
        Gradient: Recording
        /// Writes a lower triangle, padded with the identity.
        Hessian: Recording
        /// The moments, group after group, by their parts in N = [−X I]. Its rows span all that is orthogonal to Δ.
        PivotMoments: int[]
        FreeMoments: int[]
        /// For each four rows of X, the columns that are not zero.
        Supports: int[][]
        /// Writes X, padded.
        Complement: Recording
        /// Writes each group's Σ, with a first row and column for the constant, and then the growth in `Complement`.
        Implied: Recording
    }

module internal TapedModel =
    /// Whether σ is a polynomial in θ: no formulas, and no feedback loop.
    let serves (factors: PathFactors) : bool =
        let kernel = factors.Model.Kernel
        let cells = Array.append kernel.Slots [| for struct (cell, _) in kernel.Constants -> cell |]
        factors.Rows.IsLinear && (PathOrder.outcomesFirst factors.Model.Variables.Length cells).IsSome

    /// The sums of the products that `fill` gives to each of so many places.
    let private collect (count: int) (fill: (int -> Symbol * Symbol -> unit) -> unit) : (Symbol * Symbol) list[] =
        let sums = Array.create count []
        fill (fun place product -> sums[place] <- product :: sums[place])
        sums

    let private hessian (tape: Tape) (groups: TapedGroup[]) (weights: float[]) (exact: Symbol) (size: int) : Recording =
        let padded = Lane.padded size

        let sums =
            collect (Vech.length padded) (fun add ->
                let addBoth (i: int) (j: int) (left: Symbol, right: Symbol) =
                    add (Vech.index i j) ((if i = j then 2.0 *. left else left), right)

                for group in 0 .. groups.Length - 1 do
                    groups[group].Hessian(weights[group], exact, addBoth)

                for i in size .. padded - 1 do
                    add (Vech.index i i) (tape.One, tape.One))

        for i in 0 .. padded - 1 do
            for j in 0..i do
                tape.Write(padded, i, j, sums[Vech.index i j])

        tape.Cut()

    /// Δ's columns, with the groups weighted by √(n_g/n).
    let private jacobian
        (tape: Tape)
        (groups: TapedGroup[])
        (weights: float[])
        (size: int)
        (moments: int)
        : Symbol[][] =
        let length = groups.Length * moments

        collect (size * length) (fun add ->
            for group in 0 .. groups.Length - 1 do
                groups[group]
                    .Jacobian(fun along moment (left, right) ->
                        add (along * length + group * moments + moment) (sqrt weights[group] *. left, right)))
        |> Array.map (fun products -> if products.IsEmpty then tape.Zero else tape.Sum products)
        |> Array.chunkBySize length

    let private support (basis: SymbolicComplement) (block: int) : int[] =
        let rows = Array.sub basis.Shares (4 * block) (min 4 (basis.Shares.Length - 4 * block))

        [| 0 .. basis.Pivots.Length - 1 |]
        |> Array.filter (fun k -> rows |> Array.exists (fun row -> not row[k].IsZero))

    /// The pivots of the complement are chosen at `start`.
    let record (objective: Objective) (rows: StandardRows[]) (start: float[]) : TapedModel =
        let tape, factors, sharing, weights =
            Tape(), objective.Structure.Factors.Value, objective.Sharing, objective.Weights

        let size, variables = start.Length, factors.Model.Order.Length

        let coordinates =
            [|
                for group in 0 .. sharing.Groups - 1 do
                    yield! Array.take (sharing.Own group) (sharing.Uses group)
                yield! sharing.Shared
            |]

        let places = Array.init size (fun coordinate -> System.Array.IndexOf(coordinates, coordinate))
        let theta, exact = Array.init size (fun place -> tape.Input start[coordinates[place]]), tape.Input 0.0
        let samples = Array.map (TapedSample.record tape) rows

        for group in 0 .. rows.Length - 1 do
            for i in 0 .. variables - 1 do
                tape.Write(variables + 1, group, i, [ samples[group].Factor.Pivots[i], tape.One ])

        let sample = tape.Cut()

        let groups =
            Array.init rows.Length (fun g -> TapedGroup(tape, factors, g, theta, places, rows[g], samples[g]))

        groups |> Array.iter _.WriteValue()
        let value = tape.Cut()

        collect size (fun add -> groups |> Array.iteri (fun g group -> group.Gradient(weights[g], add)))
        |> Array.iteri (fun place products -> tape.Write(size, 0, place, products))

        let gradient = tape.Cut()
        let second = hessian tape groups weights exact size
        let basis = Symbolic.complement tape (jacobian tape groups weights size factors.Model.Layout.Count)

        for row in 0 .. basis.Free.Length - 1 do
            for k, share in Symbolic.support basis.Shares[row] do
                tape.Write(Lane.padded basis.Pivots.Length, row, k, [ share, tape.One ])

        let complement, width = tape.Cut(), variables + 1
        tape.Write(width, groups.Length * width, 0, [ basis.Growth, tape.One ])

        for group in 0 .. groups.Length - 1 do
            tape.Write(width, group * width, 0, [ tape.One, tape.One ])

            for i in 1..variables do
                for j in 1..variables do
                    tape.Write(width, group * width + i, j, [ groups[group].Implied(i - 1, j - 1), tape.One ])

        let locations = objective.Structure.Locations

        {
            Slots = tape.Slots
            Variables = variables
            Weights = weights
            Coordinates = coordinates
            IsLocation = Array.init size (fun place -> System.Array.IndexOf(locations, coordinates[place]) >= 0)
            FirstTheta = theta[0].Slot
            Exact = exact.Slot
            FirstMoments = samples |> Array.map _.FirstSlot
            Sample = sample
            Value = value
            Gradient = gradient
            Hessian = second
            PivotMoments = basis.Pivots
            FreeMoments = basis.Free
            Supports = Array.init (Lane.padded basis.Free.Length / 4) (support basis)
            Complement = complement
            Implied = tape.Cut()
        }
