namespace SemFunctional.Core

/// Independent rows of equal weight, as centre + deviation·x. `Values` has a column of ones, and then x.
[<NoEquality; NoComparison>]
type internal StandardRows = { Values: Matrix; Centre: float[]; Deviations: float[] }

/// One group's sample on a tape, in the units of its standard rows.
[<NoEquality; NoComparison>]
type internal TapedSample =
    {
        /// The first of the slots that take the means of xᵢxⱼ, in the order of vech and with x₀ = 1.
        FirstSlot: int
        Means: Symbol[]
        Covariance: Symbols
        Factor: SymbolicFactor
    }

module internal TapedSample =
    let record (tape: Tape) (rows: StandardRows) : TapedSample =
        let size = rows.Centre.Length
        let inputs = Array.init (Vech.length (size + 1)) (fun _ -> tape.Input 0.0)
        let raw (i: int) (j: int) = inputs[Vech.index i j]

        let covariance =
            Symbolic.symmetric size (fun _ i j ->
                tape.Sum [ raw (i + 1) (j + 1), tape.One; minus (raw (i + 1) 0), raw (j + 1) 0 ])

        {
            FirstSlot = inputs[0].Slot
            Means = Array.init size (fun i -> raw (i + 1) 0)
            Covariance = covariance
            Factor = Symbolic.factor tape size covariance
        }

/// A `RankTwoTerm` on a tape: ∂Σ = Scale·(uv′ + vu′) and ∂μ = Shift·u.
[<NoEquality; NoComparison>]
type internal TapedTerm =
    {
        Of: Cell
        Left: int
        Right: int
        /// The coordinate's place on the tape.
        Along: int
        Rate: float
        Scaling: float
        Shifting: Symbol
    }

/// One group's ML discrepancy for a recursive path model, with the formulas of `RankTwoDerivatives`. Making it records
/// σ(θ) and Σ⁻¹; each method records what it needs beyond that. `places` orders the coordinates of θ on the tape.
[<Sealed>]
type internal TapedGroup
    (
        tape: Tape,
        factors: PathFactors,
        group: int,
        theta: Symbol[],
        places: int[],
        rows: StandardRows,
        sample: TapedSample
    ) =
    let model, table, one = factors.Model, factors.Rows, tape.One
    let size, variables, hasMeans = model.Order.Length, model.Variables.Length, model.Layout.HasMeans

    let slots =
        Array.zip model.Kernel.Slots model.SlotRows[group] |> Array.filter (fun (_, row) -> row >= 0)

    let cells =
        [
            for cell, row in slots do
                let parts =
                    [
                        for term in table.Starts[row] .. table.Starts[row + 1] - 1 ->
                            table.Slopes[term] *. theta[places[table.TermCoordinates[term]]], one
                    ]

                cell, tape.Sum((Symbol.Constant model.Map.Constants[row], one) :: parts)
            for struct (cell, value) in model.Kernel.Constants do
                cell, Symbol.Constant value
        ]

    /// For each variable, its cells of one kind: the other variable and the value.
    let ofKind (kind: CellKind) : (int * Symbol) list[] =
        let found = Array.create variables []

        for cell, value in cells do
            if cell.Kind = kind then
                found[cell.Target] <- (cell.Source, value) :: found[cell.Target]

                if kind = CellKind.Covariance && cell.Source <> cell.Target then
                    found[cell.Source] <- (cell.Target, value) :: found[cell.Source]

        found

    let paths, disturbances, intercepts =
        ofKind CellKind.Path, ofKind CellKind.Covariance, ofKind CellKind.Intercept

    /// E = I + AE
    let effects =
        Symbolic.onDemand variables variables (fun effects i j ->
            if i = j then one else tape.Sum [ for source, path in paths[i] -> path, effects source j ])
        |> Symbolic.force variables

    /// Ω = AΩ + SE′
    let covariances =
        Symbolic.symmetric variables (fun omega i j ->
            tape.Sum
                [
                    for source, path in paths[j] -> path, omega source i
                    for other, value in disturbances[j] -> value, effects i other
                ])
        |> Symbolic.force variables

    let means =
        Array.init variables (fun i ->
            tape.Sum
                [
                    for j in 0 .. variables - 1 do
                        for _, value in intercepts[j] -> value, effects i j
                ])

    let standard (i: int) (value: Symbol) = 1.0 / rows.Deviations[i] *. value

    let implied (i: int) (j: int) =
        standard i (standard j (covariances model.Order[i] model.Order[j]))

    /// The observed parts of E's columns, then of Ω's.
    let basis =
        Array.init (2 * variables) (fun key ->
            let whole = if key < variables then effects else covariances
            Symbolic.support (Array.init size (fun i -> standard i (whole model.Order[i] (key % variables)))))

    let terms =
        [|
            for cell, row in slots do
                for term in table.Starts[row] .. table.Starts[row + 1] - 1 do
                    let slope = table.Slopes[term]

                    let scale, shift =
                        match cell.Kind with
                        | CellKind.Path -> slope, (if hasMeans then slope *. means[cell.Source] else tape.Zero)
                        | CellKind.Covariance -> (if cell.Source = cell.Target then 0.5 * slope else slope), tape.Zero
                        | _ -> 0.0, Symbol.Constant slope

                    {
                        Of = cell
                        Left = cell.Target
                        Right = if cell.Kind = CellKind.Path then variables + cell.Source else cell.Source
                        Along = places[table.TermCoordinates[term]]
                        Rate = slope
                        Scaling = scale
                        Shifting = shift
                    }
        |]

    /// e = x̄ − μ
    let misfit =
        Array.init size (fun i ->
            if hasMeans then
                let centre, mean = standard i (Symbol.Constant rows.Centre[i]), standard i means[model.Order[i]]
                tape.Sum [ centre, one; minus mean, one; sample.Means[i], one ]
            else
                tape.Zero)

    /// R = Σ − S − ee′
    let residual =
        Symbolic.symmetric size (fun _ i j ->
            tape.Sum [ implied i j, one; minus (sample.Covariance i j), one; minus misfit[i], misfit[j] ])
        |> Symbolic.force size

    let factor = Symbolic.factor tape size implied
    let inverse = Symbolic.inverse tape factor

    /// G = u′Σ⁻¹v
    let gram = Symbolic.gram tape basis size inverse

    /// G − H = u′Σ⁻¹RΣ⁻¹v
    let misfitGram =
        let half =
            Symbolic.onDemand size size (fun _ i j -> tape.Sum [ for k in 0 .. size - 1 -> residual i k, inverse k j ])

        Symbolic.gram
            tape
            basis
            size
            (Symbolic.symmetric size (fun _ i j -> tape.Sum [ for k in 0 .. size - 1 -> inverse i k, half k j ]))

    /// u′Σ⁻¹e, as a column.
    let meanMisfit =
        let solved =
            Symbolic.onDemand size 1 (fun _ i _ -> tape.Sum [ for k in 0 .. size - 1 -> inverse i k, misfit[k] ])

        Symbolic.onDemand basis.Length 1 (fun _ u _ -> tape.Sum [ for i, entry in basis[u] -> entry, solved i 0 ])

    /// Σ, in the units of the standard rows.
    member _.Implied(i: int, j: int) : Symbol = implied i j

    /// Writes a row with tr Σ⁻¹(S + ee′) − p, and then each pivot of Σ over that of S. F is the first plus the others' logarithms.
    member _.WriteValue() : unit =
        let trace =
            [
                for i in 0 .. size - 1 do
                    for j in 0..i -> (if i = j then -1.0 else -2.0) *. inverse i j, residual i j
            ]

        tape.Write(size + 1, group, 0, trace)

        for i in 0 .. size - 1 do
            tape.Write(size + 1, group, i + 1, [ factor.Pivots[i], sample.Factor.Reciprocals[i] ])

    /// Gives `add` the products that make up each coordinate's slope.
    member _.Gradient(weight: float, add: int -> Symbol * Symbol -> unit) : unit =
        for term in terms do
            if term.Scaling <> 0.0 then
                add term.Along (2.0 * weight * term.Scaling *. misfitGram term.Left term.Right, one)

            if not term.Shifting.IsZero then
                add term.Along (-2.0 * weight *. term.Shifting, meanMisfit term.Left 0)

    /// Gives `add` products whose matrix, plus its transpose, is the Hessian where `exact` is 1 and the information
    /// where it is 0.
    member _.Hessian(weight: float, exact: Symbol, add: int -> int -> Symbol * Symbol -> unit) : unit =
        let observed = Symbolic.symmetric basis.Length (fun _ u v -> tape.Product(exact, misfitGram u v))
        let pull = Symbolic.onDemand basis.Length 1 (fun _ u _ -> tape.Product(exact, meanMisfit u 0))

        let blend =
            Symbolic.symmetric basis.Length (fun _ u v -> tape.Sum [ gram u v, one; -2.0 *. observed u v, one ])

        for a in 0 .. terms.Length - 1 do
            for b in 0 .. terms.Length - 1 do
                let first, second = terms[a], terms[b]
                let u, v, x, y = first.Left, first.Right, second.Left, second.Right

                let put (scale: float) (left: Symbol) (right: Symbol) =
                    add first.Along second.Along (weight * scale *. left, right)

                // tr(∂ₐΣ·Σ⁻¹·∂ᵦΣ·N), with N = 2H − G.
                if b <= a && first.Scaling * second.Scaling <> 0.0 then
                    let scale = (if a = b then 0.5 else 1.0) * first.Scaling * second.Scaling
                    put scale (gram u x) (blend v y)
                    put scale (gram v y) (blend u x)
                    put scale (gram u y) (blend v x)
                    put scale (gram v x) (blend u y)

                // ∂ₐμ′Σ⁻¹∂ᵦμ + 2e′Σ⁻¹∂ₐΣ·Σ⁻¹∂ᵦμ
                if not second.Shifting.IsZero then
                    let scale = 2.0 * first.Scaling

                    tape.Sum [ first.Shifting, gram x u; scale *. pull u 0, gram x v; scale *. pull v 0, gram x u ]
                    |> put 1.0 second.Shifting

                // The terms in ∂²Σ and ∂²μ, which vanish unless one of the pair is a path.
                if first.Of.Kind = CellKind.Path then
                    let scale, viaTarget = 2.0 * first.Rate, effects first.Of.Source second.Of.Target

                    if not viaTarget.IsZero then
                        put (scale * second.Scaling) viaTarget (observed u y)
                        put -scale viaTarget (tape.Product(second.Shifting, pull u 0))

                    if second.Of.Kind = CellKind.Path then
                        put (0.5 * scale * second.Rate) (covariances first.Of.Source second.Of.Source) (observed u x)
                    elif not (effects first.Of.Source second.Of.Source).IsZero then
                        put (scale * second.Scaling) (effects first.Of.Source second.Of.Source) (observed u x)

    /// Gives `add` the products that make up Δ, by coordinate and moment.
    member _.Jacobian(add: int -> int -> Symbol * Symbol -> unit) : unit =
        for term in terms do
            for i, u in basis[term.Left] do
                if hasMeans then
                    add term.Along i (term.Shifting, u)

                for j, v in basis[term.Right] do
                    add
                        term.Along
                        (model.Layout.Offset + Vech.index i j)
                        ((if i = j then 2.0 else 1.0) * term.Scaling *. u, v)
