namespace SemFunctional.Core

open System

[<Struct; NoEquality; NoComparison>]
type internal Minimum = { Theta: float[]; Value: float; Converged: bool; Iterations: int }

module internal Curvature =
    /// The Hessian by central differences of the gradient, with steps scaled by the information. False where a step
    /// leaves the domain. The objective must be at θ with its gradient taken, and is left so.
    let differenced (objective: Objective) (theta: float[]) (target: Matrix) : bool =
        objective.Information target

        let steps =
            Matrix.diagonal target |> Array.map (fun information -> 1e-5 * sqrt (objective.Unit / information))

        let gradient = Array.zeroCreate theta.Length
        let mutable defined = true
        target.Clear()

        for j in 0 .. theta.Length - 1 do
            for step in [| steps[j]; -steps[j] |] do
                defined <- defined && not (Double.IsNaN(objective.Value(Array.updateAt j (theta[j] + step) theta)))

                if defined then
                    objective.Gradient gradient
                    gradient |> Array.iteri (fun k slope -> target[j, k] <- target[j, k] + 0.25 * slope / step)

        Matrix.addTranspose target
        objective.Value theta |> ignore
        objective.Gradient gradient
        defined

module internal Locations =
    /// Moves the given coordinates of θ, in which the means are linear, to their best values given the others.
    /// The objective must be at θ.
    let solve (objective: Objective) (locations: int[]) (theta: float[]) : unit =
        let gradient, information = Array.zeroCreate theta.Length, Matrix(theta.Length, theta.Length)
        objective.Gradient gradient
        objective.Information information

        let block =
            Matrix.init locations.Length locations.Length (fun i j -> information[locations[i], locations[j]])

        if Cholesky.factor block then
            let step = Array.map (Array.get gradient) locations
            Cholesky.solve block step
            locations |> Array.iteri (fun k j -> theta[j] <- theta[j] - step[k])

/// Newton's method with a line search, and Fisher scoring where the Hessian is unknown or not positive definite.
/// Steps and the stopping rule rest on the decrement g′H⁻¹g, which does not depend on the units of θ.
[<Sealed>]
type internal Newton(objective: Objective) =
    let size = objective.Structure.Dimension

    let gradient, step, trial =
        Array.zeroCreate<float> size, Array.zeroCreate<float> size, Array.zeroCreate<float> size

    let factor, locations = Matrix.buffer size size, objective.Structure.Locations

    /// A start that many searches share, and the factor of the information there.
    let mutable primed: struct (float[] * Matrix) = struct (null, factor)

    let decrement () =
        Array.Copy(gradient, step, size)
        Cholesky.solve factor step
        Products.inner gradient step

    /// Factors the information, damped as far as it must be.
    let rec factorInformation (damping: float) : bool =
        objective.Information factor

        for j in 0 .. size - 1 do
            factor[j, j] <- if factor[j, j] > 0.0 then factor[j, j] * (1.0 + damping) else 1.0

        Cholesky.factor factor || (damping < 1.0 && factorInformation (max 1e-8 (100.0 * damping)))

    let recallInformation (start: float[]) : bool =
        let struct (shared, known) = primed
        let isKnown = obj.ReferenceEquals(start, shared)

        if isKnown then
            Matrix.copyInto factor known

        isKnown

    /// Keeps the information at `start` for the first step of every search from there. That of ML does not depend on
    /// the sample, and any other changes little with it.
    member _.Prime(start: float[]) : unit =
        if not (Double.IsNaN(objective.Value start)) then
            objective.Gradient gradient

            if factorInformation 0.0 then
                primed <- struct (start, Matrix.copy factor)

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
                Locations.solve objective locations trial
                candidate <- objective.Value trial

            if candidate <= value - 0.1 * length * gain + noise then
                reached <- candidate
            else
                length <- 0.5 * length

        reached

    /// Minimizes from `start` until the decrement is under `tolerance`. The objective is left at the result.
    member this.Minimize(start: float[], tolerance: float, limit: int) : Minimum =
        Jit.optimize ()
        let theta, unit = Array.copy start, objective.Unit
        let mutable value = objective.Value theta
        let mutable previous = infinity
        let mutable exact = false
        let mutable slow = false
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
                    && Cholesky.factor factor

                let factored = exact || (iterations = 0 && recallInformation start) || factorInformation 0.0
                gain <- if factored then decrement () else nan

            // Scoring converges only linearly, so its last step leaves a larger error.
            let enough = (if exact then 1.0 else 0.01) * tolerance * unit
            converged <- gain < enough || (gain < 1e-13 * max unit value && gain > 0.9 * previous)
            slow <- slow || (iterations >= 15 && gain > 0.3 * previous)
            // Along a curved valley, one short scoring step is followed by another.
            length <- if exact then 1.0 else min 1.0 (4.0 * length)
            let reached = if Double.IsNaN gain then nan else this.Search(theta, value, gain, &length)

            if Double.IsNaN reached then
                stuck <- true
                objective.Value theta |> ignore
            else
                Array.Copy(trial, theta, size)
                value <- reached

            previous <- gain
            iterations <- iterations + 1

        { Theta = theta; Value = value; Converged = converged; Iterations = iterations }

    /// Until a step has gained less than this, scoring is the safer guide.
    static member Near: float = 3.0
