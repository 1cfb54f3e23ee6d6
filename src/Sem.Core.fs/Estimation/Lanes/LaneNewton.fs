namespace SemFunctional.Core

open System

type internal LaneStatus =
    | Searching = 0
    | Converged = 1
    /// It needs what only `Newton` can do, or comes near a threshold that rounding might decide.
    | Left = 2

/// The state of the search in one lane. The names are those of `Newton`.
[<Sealed>]
type internal LaneSearch(lane: int) =
    member _.Lane: int = lane
    member val Status: LaneStatus = LaneStatus.Left with get, set
    member val Value: float = nan with get, set
    /// F at the trial point.
    member val Candidate: float = nan with get, set
    member val Gain: float = nan with get, set
    member val Previous: float = nan with get, set
    member val Length: float = nan with get, set
    member val Exact: bool = false with get, set
    /// Whether rounding may have moved it. It can then still show that there is no minimum.
    member val IsRough: bool = false with get, set
    /// Whether it takes part in the present stage of the iteration.
    member val IsDue: bool = false with get, set
    member this.IsSearching: bool = this.Status = LaneStatus.Searching

    member this.Leave() : unit =
        this.Status <- LaneStatus.Left
        this.IsDue <- false

/// A search in each lane, all in step, on one thread. Each takes the steps that `Newton` would, or leaves.
[<Sealed>]
type internal LaneNewton(model: TapedModel, start: float[]) =
    /// With a smaller share of its diagonal entry in a pivot, a step loses too many digits for a result.
    static let safePivot = 1e-9
    /// This one is too near `Cholesky.Singular` to go on.
    static let leastPivot = 1e-12
    let slots = Recording.memory model.Slots
    let size, first = model.Coordinates.Length, model.FirstTheta
    let searches = Array.init (Lane.count ()) LaneSearch
    let row () = LaneMatrix(1, size)
    let theta, gradient, solved, step, diagonal = row (), row (), row (), row (), row ()
    let factor = LaneMatrix(Lane.padded size, Lane.padded size)
    /// The factor of the information at the start, which does not depend on the sample.
    let primed = LaneMatrix(factor.Rows, factor.Rows)
    let spare = lazy (LaneMatrix(factor.Rows, factor.Rows))
    let hasLocations = Array.IndexOf(model.IsLocation, true) >= 0
    let parts = LaneMatrix(model.Weights.Length, model.Variables + 1)
    let least, gains = Array.zeroCreate<float> (Lane.count ()), Array.zeroCreate<float> (Lane.count ())

    let moveToStart () =
        for j in 0 .. size - 1 do
            slots.Entries(0, first + j, 1).Fill start[model.Coordinates[j]]

    let leastAtStart =
        moveToStart ()
        Recording.play model.Value slots parts
        Recording.play model.Hessian slots primed
        LaneCholesky.factor primed 0 least
        least[0]

    /// Marks the searches that meet a condition. False where there are none.
    let mark (condition: LaneSearch -> bool) : bool =
        let mutable any = false

        for search in searches do
            search.IsDue <- search.IsSearching && condition search
            any <- any || search.IsDue

        any

    let evaluate () =
        Jit.optimize ()
        Recording.play model.Value slots parts

        for search in searches do
            if search.IsSearching then
                let mutable total = 0.0

                for group in 0 .. parts.Rows - 1 do
                    let mutable determinant = 1.0

                    for j in 1 .. model.Variables do
                        let pivot = parts[group, j, search.Lane]
                        determinant <- if pivot > 0.0 then determinant * pivot else nan

                    total <- total + model.Weights[group] * (parts[group, 0, search.Lane] + log determinant)

                search.Candidate <- if Double.IsFinite total then total else nan

    let keepStep (search: LaneSearch) =
        Jit.optimize ()
        search.Gain <- gains[search.Lane]

        for j in 0 .. size - 1 do
            step[0, j, search.Lane] <- solved[0, j, search.Lane]

    /// Factors the Hessian of the searches that are due and exact, and the information of all others.
    let factorDue () =
        for search in searches do
            slots[0, model.Exact, search.Lane] <- if search.IsDue && search.Exact then 1.0 else 0.0

        Recording.play model.Hessian slots factor
        LaneCholesky.factor factor 0 least

    let chooseSteps (tolerance: float) (iteration: int) (isPrimed: bool) =
        Jit.optimize ()
        Recording.play model.Gradient slots gradient

        for search in searches do
            search.Gain <- infinity

        // The last step needs no new Hessian.
        if mark (fun search -> search.Exact && search.Previous < 1e-3) then
            LaneCholesky.solve factor gradient solved gains

            for search in searches do
                if search.IsDue then
                    keepStep search

        if mark (fun search -> not (search.Gain < tolerance)) then
            let mutable isIndefinite = false

            for search in searches do
                if search.IsDue then
                    search.Exact <- search.Previous < Newton.Near || iteration >= 8

            if isPrimed then Array.Fill(least, leastAtStart) else factorDue ()

            for search in searches do
                if search.IsDue && search.Exact && not (least[search.Lane] > 0.0) then
                    search.Exact <- false
                    isIndefinite <- true

            if isIndefinite then
                factorDue ()

            let used = if isPrimed then primed else factor
            LaneCholesky.solve used gradient solved gains

            for search in searches do
                if search.IsDue && least[search.Lane] > leastPivot then
                    search.IsRough <- search.IsRough || least[search.Lane] <= safePivot
                    keepStep search

                    for j in 0 .. size - 1 do
                        diagonal[0, j, search.Lane] <- used[j, j, search.Lane]
                elif search.IsDue then
                    search.Leave()

    /// `Locations.solve` at the trial point, for the due searches that meet the condition.
    let solveLocations (misses: LaneSearch -> bool) =
        let information = spare.Value
        slots.Entries(0, model.Exact, 1).Clear()
        Recording.play model.Gradient slots gradient
        Recording.play model.Hessian slots information

        for j in 0 .. size - 1 do
            if not model.IsLocation[j] then
                information.Isolate j

        LaneCholesky.factor information 0 least
        LaneCholesky.solve information gradient solved gains

        for search in Array.filter misses searches do
            if not (least[search.Lane] > safePivot) then
                search.Leave()

            for j in 0 .. size - 1 do
                if model.IsLocation[j] then
                    slots[0, first + j, search.Lane] <- slots[0, first + j, search.Lane] - solved[0, j, search.Lane]

        evaluate ()

    /// The F that a step must reach to gain this share of what it promised.
    let goal (share: float) (search: LaneSearch) =
        search.Value - share * search.Length * search.Gain + 1e-11 * max 1.0 search.Value

    let misses (search: LaneSearch) =
        search.IsDue && search.Candidate > goal 0.4 search

    /// Halves each step until F falls as it should.
    let takeSteps (tolerance: float) =
        Jit.optimize ()
        let mutable isPending = mark (fun _ -> true)

        for search in searches do
            search.Length <- if search.Exact then 1.0 else min 1.0 (4.0 * search.Length)

        while isPending do
            for search in searches do
                if search.IsDue then
                    let lane, length = search.Lane, search.Length

                    for j in 0 .. size - 1 do
                        slots[0, first + j, lane] <- theta[0, j, lane] - length * step[0, j, lane]

            evaluate ()

            if hasLocations && Array.exists misses searches then
                solveLocations misses

            isPending <- false

            for search in searches do
                if search.IsDue && search.Candidate <= goal 0.1 search then
                    search.IsDue <- false
                    search.Value <- search.Candidate
                    search.Previous <- search.Gain

                    if search.Gain < (if search.Exact then 1.0 else 0.01) * tolerance then
                        search.Status <- LaneStatus.Converged
                elif search.IsDue && search.Length > 1e-8 then
                    search.IsRough <- search.IsRough || search.Length <= 1e-4
                    search.Length <- 0.5 * search.Length
                    isPending <- true
                elif search.IsDue then
                    search.Leave()

        slots.Entries(0, first, size).CopyTo(theta.Entries(0, 0, size))

    let descend (count: int) (tolerance: float) (limit: int) (isAtStart: bool) =
        slots.Entries(0, first, size).CopyTo(theta.Entries(0, 0, size))
        Recording.play model.Sample slots parts

        for search in searches do
            search.Status <- if search.Lane < count then LaneStatus.Searching else LaneStatus.Left
            search.Previous <- infinity
            search.Length <- 1.0
            search.Exact <- false
            search.IsRough <- false

            for group in 0 .. parts.Rows - 1 do
                for j in 0 .. model.Variables - 1 do
                    if not (parts[group, j, search.Lane] > LaneNewton.LeastVariance) then
                        search.Leave()

        evaluate ()

        for search in searches do
            search.Value <- search.Candidate

        let mutable iteration = 0

        while iteration < limit && mark (fun _ -> true) do
            chooseSteps tolerance iteration (isAtStart && iteration = 0)
            takeSteps tolerance
            iteration <- iteration + 1

    /// The share of its variance that a variable must have beyond those before it. Nothing here is whitened, so nearly
    /// collinear variables would cost digits.
    static member LeastVariance: float = 1e-3

    member _.Searches: LaneSearch[] = searches

    member _.Model: TapedModel = model
    /// The tape's memory, into which the caller puts the samples' moments. The trial point is its θ.
    member _.Slots: LaneMatrix = slots

    /// Minimizes in the first `count` lanes, for at most `limit` steps. The tape is left at the results.
    member _.Minimize(count: int, tolerance: float, limit: int) : unit =
        moveToStart ()
        descend count tolerance limit true

    /// The same from a point of its own in each lane.
    member _.Resume(points: float[][], tolerance: float, limit: int) : unit =
        moveToStart ()

        for lane in 0 .. points.Length - 1 do
            for j in 0 .. size - 1 do
                slots[0, first + j, lane] <- points[lane][model.Coordinates[j]]

        descend points.Length tolerance limit false

    /// A minimum stays where the information is of the size of the Hessian, with a margin over `Newton`'s doubt.
    /// False where none does.
    member _.Confirm() : bool =
        Jit.optimize ()
        let isMinimum (search: LaneSearch) = search.Status = LaneStatus.Converged

        if Array.exists isMinimum searches then
            // The information multiplies all that `Gradient` left in the slots by zero.
            factorDue ()

            for search in searches do
                let mutable isRegular = not search.IsRough && least[search.Lane] > safePivot

                for j in 0 .. size - 1 do
                    isRegular <- isRegular && diagonal[0, j, search.Lane] > 0.12 * factor[j, j, search.Lane]

                if isMinimum search && not isRegular then
                    search.Leave()

        Array.exists isMinimum searches

    /// One lane's θ, in the model's order.
    member _.Theta(lane: int) : float[] =
        let point = Array.zeroCreate size

        for j in 0 .. size - 1 do
            point[model.Coordinates[j]] <- theta[0, j, lane]

        point
