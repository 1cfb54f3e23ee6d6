namespace SemFunctional.Core

open System

/// Where σ has stopped moving with θ: as a path c does at 0, when only c² counts and the data ask for less than nothing.
/// Or where inequality constraints hold as equalities.
[<NoEquality; NoComparison>]
type internal Boundary =
    {
        /// Coordinates that add nothing to the rank of Δ there. With these held, the model is a regular one.
        Held: int[]
        /// A point nearby, at which Δ has full rank.
        Inside: float[]
        /// The active inequalities. Where there are some, the held coordinates are solved from them.
        Active: RowExpression[]
    }

[<Struct; NoEquality; NoComparison>]
type internal Minimum =
    {
        Theta: float[]
        Value: float
        Converged: bool
        Iterations: int
        /// Whether the search met an information so small beside the Hessian that Δ may have lost rank.
        IsDoubtful: bool
        Boundary: Boundary option
    }

    member this.Held: int[] = this.Boundary |> Option.fold (fun _ boundary -> boundary.Held) [||]
    /// Where a search on other data should start.
    member this.Start: float[] = this.Boundary |> Option.fold (fun _ boundary -> boundary.Inside) this.Theta

module internal Locations =
    /// Moves the given coordinates of θ, in which the means are linear, to their best values given the others.
    /// The objective must be at θ. `scratch` is overwritten.
    let solve (objective: Objective) (scratch: ArrowMatrix) (locations: int[]) (theta: float[]) : unit =
        let step, isLocation = Array.zeroCreate theta.Length, Array.create theta.Length false
        locations |> Array.iter (fun j -> isLocation[j] <- true)
        objective.Gradient step
        objective.Information scratch
        ArrowMatrix.keep isLocation scratch

        if scratch.FactorDamped 0.0 then
            scratch.Solve step
            locations |> Array.iter (fun j -> theta[j] <- theta[j] - step[j])

/// Newton's method with a line search, and Fisher scoring where the Hessian is unknown or not positive definite.
/// Steps and the stopping rule rest on the decrement g′H⁻¹g, which does not depend on the units of θ.
[<Sealed>]
type internal Newton(objective: Objective) =
    let size = objective.Structure.Dimension

    let gradient, step, trial =
        Array.zeroCreate<float> size, Array.zeroCreate<float> size, Array.zeroCreate<float> size

    let factor, spare = ArrowMatrix objective.Sharing, lazy (ArrowMatrix objective.Sharing)
    let locations = objective.Structure.Locations
    /// A start that many searches share, and the factor of the information there.
    let mutable primed: struct (float[] * ArrowMatrix) = struct (null, factor)
    let mutable isDamped = false

    let decrement () =
        Array.Copy(gradient, step, size)
        factor.Solve step
        Products.inner gradient step

    let rec factorDamped (damping: float) : bool =
        objective.Information factor
        factor.FactorDamped damping || (damping < 1.0 && factorDamped (max 1e-8 (100.0 * damping)))

    /// Factors the information, damped as far as it must be.
    let factorInformation () : bool =
        objective.Information factor
        isDamped <- not (factor.Factor())
        not isDamped || factorDamped 0.0

    let recallInformation (start: float[]) : bool =
        let struct (shared, known) = primed
        let isKnown = obj.ReferenceEquals(start, shared)

        if isKnown then
            factor.CopyFrom known
            isDamped <- false

        isKnown

    /// At a regular minimum the information is of the size of the Hessian, whose factor is at hand.
    let informationKeepsUp () : bool =
        objective.Information spare.Value
        spare.Value.Factor() && spare.Value.PivotsExceed(0.01, factor)

    /// Keeps the information at `start` for the first step of every search from there. That of ML does not depend on
    /// the sample, and any other changes little with it.
    member _.Prime(start: float[]) : unit =
        if not (Double.IsNaN(objective.Value start)) && factorInformation () then
            let kept = ArrowMatrix objective.Sharing
            kept.CopyFrom factor
            primed <- struct (start, kept)

    /// Halves the step until F falls as it should. Returns the new F, or NaN; the objective is left at `trial`.
    member private _.Search(theta: float[], value: float, gain: float, length: byref<float>) : float =
        Jit.optimize ()
        // A smaller change in F is rounding error.
        let noise = 1e-11 * max objective.Unit value
        let mutable reached = nan

        while Double.IsNaN reached && length > 1e-10 do
            for j in 0 .. size - 1 do
                trial[j] <- theta[j] - length * step[j]

            let mutable candidate = objective.Value trial

            // Means are products of paths, so far from the origin a good step misses them. Intercepts can make up for that.
            if locations.Length > 0 && candidate > value - 0.4 * length * gain + noise then
                Locations.solve objective spare.Value locations trial
                candidate <- objective.Value trial

            if candidate <= value - 0.1 * length * gain + noise then
                reached <- candidate
            else
                length <- 0.5 * length

        reached

    member private this.Descend(start: float[], tolerance: float, limit: int, isNear: bool) : Minimum =
        Jit.optimize ()
        let theta, unit = Array.copy start, objective.Unit
        let mutable value = objective.Value theta
        let mutable previous = if isNear then unit else infinity
        let mutable exact = false
        let mutable slow = isNear
        let mutable doubtful = false
        let mutable length = 1.0
        let mutable iterations = 0
        let mutable converged = size = 0 && not (Double.IsNaN value)
        let mutable stuck = Double.IsNaN value

        while not (converged || stuck) && iterations < limit do
            objective.Cancellation.ThrowIfCancellationRequested()
            objective.Gradient gradient
            // The last step needs no new Hessian.
            let mutable gain = if exact && previous < 1e-3 * unit then decrement () else infinity

            if not (gain < tolerance * unit) then
                exact <-
                    (previous < Newton.Near * unit || iterations >= 8)
                    && (objective.Hessian factor || (slow && Curvature.differenced objective theta factor))
                    && factor.Factor()

                let factored = exact || (iterations = 0 && recallInformation start) || factorInformation ()
                gain <- if factored then decrement () else nan

            // Scoring converges only linearly, so its last step leaves a larger error.
            let enough = (if exact then 1.0 else 0.01) * tolerance * unit
            converged <- gain < enough || (gain < 1e-13 * max unit value && gain > 0.9 * previous)
            doubtful <- converged && (if exact then not (informationKeepsUp ()) else isDamped)
            let wasSlow = slow
            slow <- slow || (iterations >= 15 && gain > 0.3 * previous)
            // Along a curved valley, one short scoring step is followed by another.
            length <- if exact then 1.0 else min 1.0 (4.0 * length)
            let reached = if Double.IsNaN gain then nan else this.Search(theta, value, gain, &length)

            if Double.IsNaN reached then
                // Towards a boundary, scoring steps are ever too long. The Hessian gets one try.
                stuck <- exact || wasSlow || Double.IsNaN gain
                slow <- true
                previous <- unit
                length <- 1.0
                objective.Value theta |> ignore
            else
                Array.Copy(trial, theta, size)
                value <- reached
                previous <- gain

            iterations <- iterations + 1

        {
            Theta = theta
            Value = value
            Converged = converged
            Iterations = iterations
            IsDoubtful = doubtful
            Boundary = None
        }

    /// Minimizes from `start` until the decrement is under `tolerance`. The objective is left at the result.
    member this.Minimize(start: float[], tolerance: float, limit: int) : Minimum =
        this.Descend(start, tolerance, limit, false)

    /// The same from a point that is already near, with the Hessian from the first step.
    member this.Polish(start: float[], tolerance: float, limit: int) : Minimum =
        this.Descend(start, tolerance, limit, true)

    member _.Objective: Objective = objective

    /// The decrement at which a fit stops. One more Newton step follows, so estimates are right to about 1e-10.
    static member Precise: float = 1e-15

    /// Until a step has gained less than this, scoring is the safer guide.
    static member Near: float = 3.0
