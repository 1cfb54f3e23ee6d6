namespace SemFunctional.Core

/// The difference test. U_d projects on what the full model's tangent space has beyond the restricted one's,
/// which is spanned by ΔK; the three restrictions differ in K and in where Δ and V are taken.
[<Sealed>]
type internal NestedTrial
    (nesting: Nesting, restriction: Restriction, restricted: Refitter, full: Refitter, moments: SampleMoments[]) =
    inherit Trial(moments, full.Theta.Length - restricted.Theta.Length)

    let models = [| restricted; full |]
    let small, large = restricted.Theta.Length, full.Theta.Length
    let dimension = moments |> Array.sumBy _.Vector.Length
    let tangent, constrained = RowSpace(large, dimension), RowSpace(small, large)

    let coordinates, beyond, basis =
        Matrix.buffer small large, Matrix.buffer (large - small) large, Matrix.buffer (large - small) dimension

    let unconstrained = lazy (nesting.Restricted.Blueprint.Structure())
    let equations = nesting.Restricted.Blueprint.Nonlinear

    let factor (space: RowSpace) (rows: Matrix) =
        if not (space.Factor rows) then
            Geometry.singular ()

    /// K′ spanning the null space of ∂a/∂θ, at these values of the restricted model's rows.
    let nullSpace (rows: Correspondence) (values: float[]) =
        let structure = unconstrained.Value
        structure.Evaluate(structure.ThetaOf values) |> ignore
        let linear = structure.ValueJacobian()

        let allowed =
            if equations.Length = 0 then
                linear
            else
                let normals, along = RowSpace(equations.Length, linear.Rows), Matrix(small, linear.Rows)
                factor normals (Constraints.jacobian equations values linear)
                normals.Complement along
                Products.product along linear

        let places = full.Structure.Coordinates |> Array.map (Array.get rows.InRestricted)
        Matrix.init small large (fun i j -> if places[j] < 0 then 0.0 else allowed[i, places[j]])

    /// With linear constraints and no formulas, K is the same everywhere.
    let constantNullSpace =
        lazy
            (let isLinear =
                equations.Length = 0
                && not (nesting.Restricted.Blueprint.Path.Value.Table.Rows |> Array.exists _.Status.IsFormula)

             if isLinear then
                 Some(nullSpace nesting.Parametric.Value nesting.Restricted.Values)
             else
                 None)

    /// K′ for K = Δ⁺Δ₀.
    let regression () =
        factor tangent (full.AtEstimates().PlainJacobian())
        tangent.Regress(restricted.AtEstimates().PlainJacobian())

    /// FIML puts the full model's observed information P in place of Δ′VΔ = LL′ in U_d. With M = L′P⁻¹L,
    /// the rows B of `beyond` become (BMB′)^−½·BM.
    let weighByObservedInformation (geometry: Geometry) =
        let scaled, metric = Matrix.copy tangent.Coordinates, Matrix(large, large)
        Cholesky.solveLower (IncompleteInformation.observedFactor geometry.Objective full.Theta) scaled
        Products.cross metric scaled
        let image = Products.product beyond metric
        let spread = Cholesky.tryFactor (Products.product image (Matrix.transpose beyond))
        Cholesky.solveLower (Option.defaultWith Geometry.singular spread) image
        Matrix.copyInto beyond image

    override _.Models = models
    override _.Combine statistic = statistic restricted - statistic full

    override _.FindDirections() =
        let geometry, k =
            match restriction, nesting.Parametric with
            | Restriction.Exact, Some rows ->
                let geometry = full.AtEstimates()

                geometry,
                constantNullSpace.Value
                |> Option.defaultWith (fun () -> nullSpace rows (Nesting.translate rows.InFull full.Structure.Values))
            | Restriction.Null, Some rows ->
                let values = restricted.AtEstimates().Objective.Structure.Values
                let geometry = full.At(full.Structure.ThetaOf(Nesting.translate rows.InRestricted values))
                geometry, constantNullSpace.Value |> Option.defaultWith (fun () -> nullSpace rows values)
            | _ -> full.AtEstimates(), regression ()

        if not (tangent.Factor(geometry.Jacobian())) then
            if restriction = Restriction.Null then
                Refuse.With(
                    ErrorKind.Computation,
                    "The full model is not identified at the restricted estimates, so the restriction 'null' has no test. 'exact' gives one, but its theory does not hold under such a hypothesis."
                )
            else
                Geometry.singular ()

        Products.multiply coordinates k tangent.Coordinates
        factor constrained coordinates
        constrained.Complement beyond

        // Away from the full model's estimates its Hessian need not be positive definite.
        if restriction <> Restriction.Null && IncompleteInformation.applies geometry.Objective then
            weighByObservedInformation geometry

        basis.Clear()
        Matrix.copyColumns basis 0 beyond 0 large
        tangent.Expand basis
        struct (geometry, basis)
