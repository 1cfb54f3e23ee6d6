namespace SemFunctional.Core

open System

/// A draw's T, its eigenvalues in descending order, and whether its estimates are admissible.
[<NoEquality; NoComparison>]
type internal LaneDraw = { Minimized: float; Eigenvalues: float[]; IsAdmissible: bool }

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal LaneOutcome =
    | Found of draw: LaneDraw
    /// No search came to a minimum.
    | Failed
    /// It left its batch, and must be taken alone.
    | Left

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
type internal LaneDraws(plan: LanePlan, capacity: int) =
    let model, solution = plan.Model, plan.Solution

    let df, leading, width =
        model.FreeMoments.Length, Lane.padded model.PivotMoments.Length, model.Variables + 1

    let moments =
        Array.map2
            (fun (rows: StandardRows) monomials -> LaneMoments(rows.Values, monomials, capacity))
            plan.Rows
            plan.Monomials

    let newton = LaneNewton(model, solution.Minimum.Start)
    let detour = lazy (Option.map LaneNewton plan.Detour.Value)
    let shares, implied = LaneMatrix(Lane.padded df, leading), LaneMatrix(moments.Length * width + 1, width)

    let gamma, normal =
        LaneMatrix(leading + shares.Rows, leading + shares.Rows),
        LaneMatrix(leading + shares.Rows, leading + shares.Rows)

    let spectra, least = LaneEigenvalues.room df, Array.zeroCreate<float> (Lane.count ())
    let path = solution.Blueprint.Path.Value
    let table, admissibility = TableValues(path.Table, path.Map), Admissibility path


    let findSpectra () =
        Recording.play model.Complement newton.Slots shares
        Recording.play model.Implied newton.Slots implied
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

    let result (search: LaneSearch) (rank: int) : LaneOutcome =
        Jit.optimize ()
        let lane, values = search.Lane, Array.zeroCreate<float> df
        let mutable sum = 0.0

        for j in 0 .. df - 1 do
            values[j] <- -spectra[0, j, lane]
            sum <- sum + values[j]

        // Rounding errors in λ grow as the smallest pivot falls, and with the elimination's multipliers.
        let isAccurate = least[lane] > 1e-5 && implied[implied.Rows - 1, 0, lane] < 1e6 && Double.IsFinite sum

        if isAccurate then
            Array.Sort values
            let theta = newton.Theta lane

            for j in 0 .. df - 1 do
                values[j] <- if j < rank then max -values[j] 0.0 else 0.0

            for group in 0 .. moments.Length - 1 do
                table.Assign(group, theta)

            LaneOutcome.Found
                {
                    Minimized = max 0.0 (float solution.Count * search.Value)
                    Eigenvalues = values
                    IsAdmissible = (admissibility.Faults table.Values).IsEmpty
                }
        else
            LaneOutcome.Left

    /// Searches for these draws a batch at a time, and gives those that are still searching at the end, with their θ.
    let stalling (search: LaneNewton) (minimize: (int * float[])[] -> unit) (draws: (int * float[])[]) =
        [|
            for batch in Array.chunkBySize least.Length draws do
                for group in 0 .. moments.Length - 1 do
                    moments[group].Load(Array.map fst batch, search.Slots, search.Model.FirstMoments[group])

                minimize batch

                for lane in 0 .. batch.Length - 1 do
                    if search.Searches[lane].IsSearching then
                        fst batch[lane], search.Theta lane
        |]

    /// The slow draws that the later stages of `Workspace.Refit` do not bring to a minimum either. Rounding moves the end
    /// of so long a search, so one that finds a minimum is taken again alone.
    let failing (slow: (int * float[])[]) : int[] =
        let despiteDetour (easier: LaneNewton) =
            let left =
                slow
                |> stalling easier (fun batch ->
                    easier.Minimize(batch.Length, Search.DetourTolerance, Workspace.FirstStage))

            slow |> Array.filter (fun (draw, _) -> Array.exists (fst >> (=) draw) left)

        if slow.Length = 0 || not plan.SharesDetour then
            [||]
        else
            detour.Value
            |> Option.fold (fun _ easier -> despiteDetour easier) slow
            |> stalling newton (fun batch ->
                newton.Resume(Array.map snd batch, Workspace.Tolerance, Workspace.SecondStage))
            |> Array.map fst

    /// A draw from each stream, of at most `capacity`.
    member _.Run(streams: RandomStream[]) : LaneOutcome[] =
        let outcomes, ranks = Array.create streams.Length LaneOutcome.Left, Array.zeroCreate<int> streams.Length

        for group in moments do
            let distinct = group.Resample streams

            for draw in 0 .. streams.Length - 1 do
                ranks[draw] <- ranks[draw] + min (distinct[draw] - 1) path.Layout.Count

        let fit (batch: (int * float[])[]) =
            newton.Minimize(batch.Length, Workspace.Tolerance, Workspace.FirstStage)

            if newton.Confirm() then
                findSpectra ()

                for search in newton.Searches do
                    if search.Status = LaneStatus.Converged then
                        let draw = fst batch[search.Lane]
                        outcomes[draw] <- result search ranks[draw]

        for draw in
            Array.init streams.Length (fun draw -> draw, solution.Minimum.Start)
            |> stalling newton fit
            |> failing do
            outcomes[draw] <- LaneOutcome.Failed

        outcomes
