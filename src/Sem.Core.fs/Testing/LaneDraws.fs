namespace SemFunctional.Core

open System

/// What all threads share of a bootstrap whose draws run in lanes. Immutable.
[<NoEquality; NoComparison>]
type internal LanePlan =
    {
        Solution: Solution
        Model: TapedModel
        Rows: StandardRows[]
        Monomials: Monomials[]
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

/// A draw's T, its eigenvalues in descending order, and whether its estimates are admissible.
[<NoEquality; NoComparison>]
type internal LaneDraw = { Minimized: float; Eigenvalues: float[]; IsAdmissible: bool }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LaneDraw =
    /// Whether these methods need the plain spectrum, and nothing else but T.
    let serves (methods: PValueMethod[]) : bool =
        let features = List.ofArray methods |> List.collect PValues.features
        not features.IsEmpty && features |> List.forall _.IsSpectrum

    /// Evidence for the methods that it serves.
    let evidence (draw: LaneDraw) : Evidence =
        // Inline, since a generic Lazy makes the trimmer warn.
        let inline absent () : Lazy<'T> =
            lazy (invalidOp "A draw in lanes has only T and the plain spectrum.")

        {
            DegreesOfFreedom = draw.Eigenvalues.Length
            Minimum = draw.Minimized
            Reweighted = absent ()
            Browne = absent ()
            Spectrum = Lazy<float[]>(draw.Eigenvalues)
            UnbiasedSpectrum = absent ()
            PowerSums = absent ()
            Traces = None
            LeaveOneOut = None
            Scores = None
        }

/// One thread's way to fit draws and find their spectra, one in each lane. With rows N that span all that is orthogonal
/// to Δ, U = N′(NV⁻¹N′)⁻¹N. So λ are the eigenvalues of L⁻¹NΓN′L⁻ᵀ, where LL′ = NV⁻¹N′.
[<Sealed>]
type internal LaneDraws(plan: LanePlan) =
    /// The steps after which a draw leaves its batch. It would hold up the others, and rounding can decide how a long
    /// search ends.
    [<Literal>]
    let Patience = 14

    let model, solution = plan.Model, plan.Solution

    let df, leading, width =
        model.FreeMoments.Length, Lane.padded model.PivotMoments.Length, model.Variables + 1

    let moments =
        Array.map2 (fun (rows: StandardRows) monomials -> LaneMoments(rows.Values, monomials)) plan.Rows plan.Monomials

    let slots = Recording.memory model.Slots
    let newton = LaneNewton(model, slots, solution.Minimum.Start)
    let shares, implied = LaneMatrix(Lane.padded df, leading), LaneMatrix(moments.Length * width + 1, width)

    let gamma, normal =
        LaneMatrix(leading + shares.Rows, leading + shares.Rows),
        LaneMatrix(leading + shares.Rows, leading + shares.Rows)

    let spectra, least = LaneEigenvalues.room df, Array.zeroCreate<float> (Lane.count ())
    let path = solution.Blueprint.Path.Value
    let table, admissibility = TableValues(path.Table, path.Map), Admissibility path
    let theta = Array.zeroCreate<float> model.Coordinates.Length

    let findSpectra () =
        Recording.play model.Complement slots shares
        Recording.play model.Implied slots implied
        normal.ClearLower()

        for group in 0 .. moments.Length - 1 do
            moments[group].NormalCovariance(implied, group * width, normal)

        for padding in leading + df .. normal.Rows - 1 do
            normal.Isolate padding

        LaneCholesky.project normal shares model.Supports
        LaneCholesky.factor normal leading least
        gamma.ClearLower()

        for group in moments do
            group.Covariance gamma

        LaneCholesky.project gamma shares model.Supports
        LaneCholesky.whiten gamma normal leading
        LaneEigenvalues.compute gamma leading df spectra

    let result (search: LaneSearch) (rank: int) : LaneDraw option =
        Jit.optimize ()
        let lane, values = search.Lane, Array.zeroCreate<float> df
        let mutable sum = 0.0

        for j in 0 .. df - 1 do
            values[j] <- -spectra[0, j, lane]
            sum <- sum + values[j]

        // Rounding errors in λ grow as the smallest pivot falls, and with the elimination's multipliers.
        let isAccurate = least[lane] > 1e-5 && implied[implied.Rows - 1, 0, lane] < 1e6 && Double.IsFinite sum

        if search.Status = LaneStatus.Converged && isAccurate then
            Array.Sort values
            newton.CopyTheta(lane, theta)

            for j in 0 .. df - 1 do
                values[j] <- if j < rank then max -values[j] 0.0 else 0.0

            for group in 0 .. moments.Length - 1 do
                table.Assign(group, theta)

            Some
                {
                    Minimized = max 0.0 (float solution.Count * search.Value)
                    Eigenvalues = values
                    IsAdmissible = (admissibility.Faults table.Values).IsEmpty
                }
        else
            None

    /// A draw from each stream, of at most `ResampledSums.Draws`. None for one that left its batch, and must be taken alone.
    member _.Run(streams: RandomStream[]) : LaneDraw option[] =
        let results, ranks = Array.zeroCreate streams.Length, Array.zeroCreate<int> streams.Length

        for group in moments do
            let distinct = group.Resample streams

            for draw in 0 .. streams.Length - 1 do
                ranks[draw] <- ranks[draw] + min (distinct[draw] - 1) path.Layout.Count

        for batch in 0 .. Lane.covering streams.Length - 1 do
            let first = batch * least.Length
            let count = min least.Length (streams.Length - first)

            for group in 0 .. moments.Length - 1 do
                moments[group].Load(first, slots, model.FirstMoments[group])

            newton.Minimize(count, Workspace.Tolerance, Patience)
            findSpectra ()

            for lane in 0 .. count - 1 do
                results[first + lane] <- result newton.Searches[lane] ranks[first + lane]

        results
