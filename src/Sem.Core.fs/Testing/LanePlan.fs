namespace SemFunctional.Core

/// What all threads share of a bootstrap whose draws run in lanes. Immutable.
[<NoEquality; NoComparison>]
type internal LanePlan =
    {
        Solution: Solution
        Model: TapedModel
        Rows: StandardRows[]
        Monomials: Monomials[]
        /// The model of `Search.detour` with its start, where there is one.
        Detour: Lazy<(TapedModel * float[]) option>
        /// Whether all draws begin their detour at that start. With means, each has its own.
        SharesDetour: bool
    }

module internal LanePlan =
    /// Beyond these sizes a matrix in each lane outgrows the caches. With few rows, or with groups that share nothing,
    /// a single draw has a smaller matrix to work on.
    let private pays (solution: Solution) : bool =
        let df = solution.DegreesOfFreedom

        df > 0
        && df
           <= (if (Sharing.bundles solution.Sharing).Length = 1 && 2 * solution.Count >= 3 * df then
                   320
               else
                   80)
        && solution.Minimum.Theta.Length > 0
        && solution.Minimum.Theta.Length <= 100
        && solution.Count >= df
        && solution.Count <= ResampledSums.MostRows

    let private isUnconstrained (solution: Solution) : bool =
        solution.Blueprint.Nonlinear.Length = 0
        && solution.Blueprint.Inequalities.Length = 0
        && solution.Minimum.Boundary.IsNone

    /// One group's moments that enter the complement of Δ. Pivots come first, and the free ones after their padding.
    let private monomials (model: TapedModel) (layout: Layout) (group: int) : Monomials =
        let pairs =
            [|
                for i in 1 .. layout.Offset -> i, 0
                for i in 1 .. layout.Variables do
                    for j in 1..i -> i, j
            |]

        let products = ResizeArray<PlacedProduct>()

        let add (moments: int[]) (first: int) =
            for k in 0 .. moments.Length - 1 do
                if moments[k] / layout.Count = group then
                    let i, j = pairs[moments[k] % layout.Count]
                    products.Add { Place = first + k; First = i; Second = j }

        add model.PivotMoments 0
        add model.FreeMoments (Lane.padded model.PivotMoments.Length)
        Monomials(layout.Variables + 1, products.ToArray())

    let private detour (solution: Solution) (problem: Problem) (rows: StandardRows[]) : (TapedModel * float[]) option =
        Search.withStrongestMarkers solution.Blueprint.Path.Value solution.Intake.Samples
        |> Option.map (fun (_, variant, guess) ->
            let objective = Problem.objective { problem with Structure = fun () -> PathStructure variant }
            let start = Search.settle variant objective guess
            TapedModel.record objective rows start, start)

    let private record (solution: Solution) (problem: Problem) (rows: StandardRows[]) : LanePlan option =
        let objective = Problem.objectiveOn (Problem.createMoments problem) problem

        match objective.Structure with
        | :? PathStructure as path when TapedModel.serves path.Factors.Value ->
            let model = TapedModel.record objective rows solution.Minimum.Start

            Some
                {
                    Solution = solution
                    Model = model
                    Rows = rows
                    Monomials = Array.init rows.Length (monomials model path.Model.Layout)
                    Detour = lazy (detour solution problem rows)
                    SharesDetour = objective.Structure.Locations.Length = 0
                }
        | _ -> None

    /// None where draws from these samples must be taken one by one.
    let tryCreate (subject: Subject) (samples: GroupSample[]) : LanePlan option =
        let solution, problem = subject.Null, { subject.Null.Problem with Samples = samples }

        if subject.Nested.IsNone && isUnconstrained solution && pays solution then
            let rows = Array.init samples.Length (RowsInLanes.tryCreate problem) |> Array.choose id
            if rows.Length = samples.Length then record solution problem rows else None
        else
            None
