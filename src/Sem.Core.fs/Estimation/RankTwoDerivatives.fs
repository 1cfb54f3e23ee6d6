namespace SemFunctional.Core

#nowarn "9"

open System.Collections.Generic
open SemFunctional.Core.Simd

/// One cell's part in one coordinate of θ: ∂Σ = Scale·(uv′ + vu′) and ∂μ = Shift·u, with u and v rows of a basis.
[<Struct; NoEquality; NoComparison>]
type internal RankTwoTerm =
    {
        Cell: Cell
        U: int
        V: int
        /// Among those that the group uses.
        Coordinate: int
        /// Where `TableValues.Slopes` has the cell's slope along the coordinate.
        SlopeIndex: int
        mutable Slope: float
        mutable Scale: float
        mutable Shift: float
    }

/// The derivatives of one group's ML discrepancy for a path model, all from two small Gram matrices of the basis:
/// G = u′Σ⁻¹v and H = u′Σ⁻¹(S + ee′)Σ⁻¹v. The basis holds columns of F(I − A)⁻¹ and of the observed-by-all covariance.
/// `whitenedSample` and `whitenedMisfit` are where the likelihood keeps L⁻¹(S + ee′)L⁻ᵀ and L⁻¹e.
[<Sealed>]
type internal RankTwoDerivatives
    (factors: PathFactors, group: int, normal: NormalWhitener, whitenedSample: Matrix, whitenedMisfit: float[]) =
    inherit GroupDerivatives()
    let model, state, rows = factors.Model, factors.States[group], factors.Rows
    let layout = model.Layout

    /// A variable's number for its effects; its complement for its covariances.
    let members = List<int>()

    let basisRow (key: int) =
        if not (members.Contains key) then
            members.Add key

        members.IndexOf key

    let terms =
        [|
            for kind in [ CellKind.Path; CellKind.Covariance; CellKind.Intercept ] do
                for cell, row in Array.zip model.Kernel.Slots model.SlotRows[group] do
                    if cell.Kind = kind && row >= 0 then
                        for term in rows.Starts[row] .. rows.Starts[row + 1] - 1 do
                            {
                                Cell = cell
                                U = basisRow cell.Target
                                V = basisRow (if kind = CellKind.Path then ~~~cell.Source else cell.Source)
                                Coordinate = rows.TermPlaces[term]
                                SlopeIndex = term
                                Slope = 0.0
                                Scale = 0.0
                                Shift = 0.0
                            }
        |]

    let countOf (kind: CellKind) =
        terms |> Array.sumBy (fun term -> if term.Cell.Kind = kind then 1 else 0)

    let paths = countOf CellKind.Path
    let withCovariances = paths + countOf CellKind.Covariance
    let keys = members.ToArray()

    let basis, whitened =
        Matrix.buffer keys.Length layout.Variables, Matrix.buffer keys.Length layout.Variables

    let transposed = Matrix.buffer layout.Variables keys.Length

    let gram, misfit, blend =
        Matrix.buffer keys.Length keys.Length,
        Matrix.buffer keys.Length keys.Length,
        Matrix.buffer keys.Length keys.Length

    /// u′Σ⁻¹e
    let meanMisfit = Array.zeroCreate<float> keys.Length
    let line = lazy (Matrix.buffer 1 layout.Count)
    let projections = lazy (Matrix(Limits.BlockRows, keys.Length))
    let square = lazy (Matrix.buffer layout.Variables layout.Variables)
    let mutable hasBasis = false
    let mutable hasGrams = false

    /// Whitens the basis at the current θ.
    member private _.WhitenBasis() : unit =
        Jit.optimize ()
        let order = model.Order

        for k in 0 .. keys.Length - 1 do
            let source = if keys[k] >= 0 then state.Effects.Row keys[k] else state.Covariance.Row(~~~keys[k])
            let target = basis.Row k

            for i in 0 .. order.Length - 1 do
                target[i] <- source[order[i]]

        Products.multiply whitened basis normal.InverseTransposed
        hasBasis <- true

        for k in 0 .. terms.Length - 1 do
            let term = &terms[k]
            let slope = rows.Slopes[term.SlopeIndex]
            term.Slope <- slope

            if k < paths then
                term.Scale <- slope
                term.Shift <- slope * state.Means[term.Cell.Source]
            elif k < withCovariances then
                term.Scale <- if term.U = term.V then 0.5 * slope else slope
            else
                term.Shift <- slope

    /// Brings the basis, G, G − H and u′Σ⁻¹e to the current θ.
    member private this.Refresh() : unit =
        if not hasGrams then
            if not hasBasis then
                this.WhitenBasis()

            Matrix.transposeInto transposed whitened
            Products.multiply gram whitened transposed
            Products.multiply basis whitened whitenedSample
            Matrix.copyInto misfit gram
            Products.addProduct misfit -1.0 basis transposed
            hasGrams <- true

            if layout.HasMeans then
                Products.apply meanMisfit whitened whitenedMisfit

    // Each pair of terms is added once, and a term with itself by half: the caller adds the transpose.

    /// tr(∂ₐΣ·Σ⁻¹·∂ᵦΣ·N), where `other` holds u′Nv.
    member private _.AddTraces(weight: float, other: Matrix, half: Matrix) : unit =
        Jit.optimize ()
        use g = fixed gram.Data
        use n = fixed other.Data
        use h = fixed half.Data

        for a in 0 .. withCovariances - 1 do
            let first = &terms[a]
            let gu, gv = g +> first.U * gram.Stride, g +> first.V * gram.Stride
            let nu, nv = n +> first.U * gram.Stride, n +> first.V * gram.Stride
            let target, scale = h +> first.Coordinate * half.Stride, weight * first.Scale
            let mutable last = 0.0

            for b in 0..a do
                let second = &terms[b]
                let u, v = second.U, second.V
                let trace = get gu u * get nv v + get gv v * get nu u + (get gu v * get nv u + get gv u * get nu v)
                last <- scale * second.Scale * trace
                put target second.Coordinate (get target second.Coordinate + last)

            put target first.Coordinate (get target first.Coordinate - 0.5 * last)

    /// 2∂ₐμ′Σ⁻¹∂ᵦμ, and where `observed` the terms in e: 2e′Σ⁻¹∂ₐΣ·Σ⁻¹∂ᵦμ and its mirror image.
    member private _.AddMeans(weight: float, observed: bool, half: Matrix) : unit =
        Jit.optimize ()

        for b in 0 .. terms.Length - 1 do
            let second = &terms[b]

            if second.Shift <> 0.0 then
                let g = gram.Row second.U
                let target = half.Row second.Coordinate

                for a in 0 .. terms.Length - 1 do
                    let first = &terms[a]

                    let cross =
                        if observed then
                            meanMisfit[first.U] * g[first.V] + meanMisfit[first.V] * g[first.U]
                        else
                            0.0

                    let value = first.Shift * g[first.U] + 2.0 * first.Scale * cross
                    target[first.Coordinate] <- target[first.Coordinate] + weight * second.Shift * value

    /// The terms in ∂²Σ and ∂²μ. They vanish unless one of the pair is a path, A[i, j].
    member private _.AddCurvature(weight: float, half: Matrix) : unit =
        Jit.optimize ()
        use effects = fixed state.Effects.Data
        use covariances = fixed state.Covariance.Data
        use d = fixed misfit.Data
        let stride = state.Effects.Stride

        for a in 0 .. paths - 1 do
            let first = &terms[a]

            let du, omega, toSource =
                d +> first.U * misfit.Stride, covariances +> first.Cell.Source * stride, effects +> first.Cell.Source

            let target = half.Row first.Coordinate
            let scale, meanPull = 2.0 * weight * first.Slope, meanMisfit[first.U]

            // With another path A[k, l], half of a sum that is symmetric in the two.
            for b in 0 .. paths - 1 do
                let second = &terms[b]
                let through = get toSource (second.Cell.Target * stride)
                let chain = through * (second.Slope * get du second.V - second.Shift * meanPull)
                let value = chain + 0.5 * second.Slope * get omega second.Cell.Source * get du second.U
                target[second.Coordinate] <- target[second.Coordinate] + scale * value

            for b in paths .. terms.Length - 1 do
                let second = &terms[b]

                let viaTarget, viaSource =
                    get toSource (second.Cell.Target * stride), get toSource (second.Cell.Source * stride)

                let spread = second.Scale * (viaSource * get du second.U + viaTarget * get du second.V)

                target[second.Coordinate] <-
                    target[second.Coordinate] + scale * (spread - second.Shift * viaTarget * meanPull)

    /// A term adds (Scale·v′y + Shift)·u′y to a row's score, and its mean is Scale·u′Σ⁻¹SΣ⁻¹v.
    member private this.Scores(data: Matrix, target: Matrix) : unit =
        Jit.optimize ()
        this.Refresh()
        Products.multiply projections.Value data transposed
        let centre = Array.zeroCreate target.Columns
        target.Rows <- data.Rows

        for term in terms do
            let mean = gram[term.U, term.V] - misfit[term.U, term.V] - meanMisfit[term.U] * meanMisfit[term.V]
            centre[term.Coordinate] <- centre[term.Coordinate] - term.Scale * mean

        for i in 0 .. data.Rows - 1 do
            let along = projections.Value.Row i
            let score = target.Row i
            System.Span(centre).CopyTo score

            for k in 0 .. terms.Length - 1 do
                let term = &terms[k]

                score[term.Coordinate] <-
                    score[term.Coordinate] + (term.Scale * along[term.V] + term.Shift) * along[term.U]

    override _.Moved() =
        hasBasis <- false
        hasGrams <- false

    /// ∂F = tr((Σ⁻¹ − Σ⁻¹(S + ee′)Σ⁻¹) ∂Σ) − 2e′Σ⁻¹∂μ
    override this.Gradient target =
        Jit.optimize ()
        this.Refresh()
        System.Array.Clear target

        for k in 0 .. terms.Length - 1 do
            let term = &terms[k]
            let slope = term.Scale * misfit[term.U, term.V] - term.Shift * meanMisfit[term.U]
            target[term.Coordinate] <- target[term.Coordinate] + 2.0 * slope

    override this.Information(weight, target) =
        this.Refresh()
        target.Clear()
        this.AddTraces(weight, gram, target)

        if layout.HasMeans then
            this.AddMeans(weight, false, target)

        Matrix.addTranspose target

    /// Formulas have second derivatives of their own, which are not compiled.
    override this.Hessian(weight, target) =
        if rows.IsLinear then
            this.Refresh()
            target.Clear()
            // N = 2H − G = G − 2(G − H)
            Matrix.copyInto blend gram
            Matrix.add blend -2.0 misfit
            this.AddTraces(weight, blend, target)
            this.AddCurvature(weight, target)

            if layout.HasMeans then
                this.AddMeans(weight, true, target)

            Matrix.addTranspose target

        rows.IsLinear

    override this.WhitenedJacobian target =
        Jit.optimize ()

        if not hasBasis then
            this.WhitenBasis()

        target.Clear()
        let row = line.Value

        for term in terms do
            Vech.symmetricProduct row 0 layout.Offset term.Scale whitened term.U term.V

            for i in 0 .. layout.Offset - 1 do
                row[0, i] <- term.Shift * whitened[term.U, i]

            Matrix.addRow target term.Coordinate 1.0 row 0

    /// With x = (m, vech X), a term adds Scale·u′Xv + Shift·u′m.
    override this.Pull(moments, target) =
        Jit.optimize ()

        if not hasBasis then
            this.WhitenBasis()

        Vech.unpack square.Value (2.0 * Vech.RootHalf) 1.0 (moments.Row(0).Slice layout.Offset)
        Products.multiply basis whitened square.Value
        System.Array.Clear target
        use plain = fixed whitened.Data
        use image = fixed basis.Data
        use means = fixed moments.Data
        let stride, width = whitened.Stride, roundUp layout.Variables

        for k in 0 .. terms.Length - 1 do
            let term = &terms[k]
            let u = plain +> term.U * stride
            let ofMeans = if layout.HasMeans && term.Shift <> 0.0 then term.Shift * dot u means width else 0.0

            target[term.Coordinate] <-
                target[term.Coordinate] + term.Scale * dot u (image +> term.V * stride) width + ofMeans

    override this.Push(direction, target) =
        Jit.optimize ()

        if not hasBasis then
            this.WhitenBasis()

        let means = line.Value
        basis.Clear()
        means.Clear()
        use plain = fixed whitened.Data
        use image = fixed basis.Data
        use shift = fixed means.Data
        let stride, width = whitened.Stride, roundUp layout.Variables

        for k in 0 .. terms.Length - 1 do
            let term = &terms[k]
            let along = direction[term.Coordinate]
            addScaled (along * term.Scale) (plain +> term.V * stride) (image +> term.U * stride) width

            if layout.HasMeans then
                addScaled (along * term.Shift) (plain +> term.U * stride) shift width

        square.Value.Clear()
        Products.addTransposedProduct square.Value 1.0 whitened basis
        Matrix.addTranspose square.Value
        means.Row(0).Slice(0, layout.Offset).CopyTo(target.Row 0)
        Vech.pack (target.Row(0).Slice layout.Offset) Vech.RootHalf 1.0 square.Value

    override this.RowScores = Some(fun data target -> this.Scores(data, target))
