namespace SemFunctional.Core

/// Refits a model without one unit of a group, from the fit to all units. On one thread, and made at that fit,
/// where WΔ is `columns`.
[<Sealed>]
type internal Omission
    (objective: Objective, theta: float[], group: int, system: LocalSystem, units: Remainder, columns: Matrix) =
    static let stepLimit = 15
    /// The share of the first step's decrement at which a refit stops. It then hardly matters how θ is parametrized.
    /// Under a weight that is not the fit's, a refit moves only Δ, and matters far less.
    let tolerance = if units.WeighsByFit then 1e-5 else 3e-2
    let size, own, coordinates = system.Size, system.Own, system.Coordinates
    let half = 0.5 * units.Mass
    let vector () = Array.zeroCreate<float> size

    let point, change, trial, step, gradient, pull =
        Array.copy theta, vector (), vector (), vector (), vector (), vector ()

    let curvature, fresh = Matrix.buffer size size, Matrix.buffer size size

    /// At the fit, the other groups' gradient in the shared coordinates is the opposite of this group's.
    let balance = vector ()

    do
        system.Gradient balance
        System.Array.Clear(balance, 0, own)

        if not (system.Hessian curvature || system.Information curvature) then
            Objective.singular ()

    /// Each unit's first step, and its decrement. The gradient is linear in the moments.
    let firstSteps, firstGains =
        let whitener, root = units.Discrepancy.Whitener, Cholesky.lowerInverse curvature
        let scales = units.Shrinkage |> Array.map ((*) (-2.0 * half))

        // Whichever has fewer rows is whitened.
        let slopes =
            if units.Count < size then
                let drops = Matrix.copy units.Drops
                Matrix.scaleColumns scales drops
                whitener.Apply drops
                Products.product drops columns
            else
                let response = Matrix.transpose columns
                whitener.Adjoint response
                Matrix.scaleColumns scales response
                Products.product units.Drops (Matrix.transpose response)

        let standard = Products.product slopes (Matrix.transpose root)
        Products.product standard root, Matrix.rowProducts standard standard

    /// ½n·F of this group at θ + δ, with the other groups' to second order.
    let evaluate (delta: float[]) : float =
        for k in 0 .. size - 1 do
            point[coordinates[k]] <- theta[coordinates[k]] + delta[k]

        let value = half * objective.ValueIn(group, point)

        if size = own then
            value
        else
            Products.apply pull system.Others delta
            value + 0.5 * Products.inner pull delta - Products.inner balance delta

    /// Takes as much of the step as does not raise F, and returns the new value. NaN where no part of it will do.
    member private _.Advance(value: float) : float =
        Jit.optimize ()
        let mutable length = 1.0
        let mutable reached = nan

        while System.Double.IsNaN reached && length > 1e-3 do
            for k in 0 .. size - 1 do
                trial[k] <- change[k] + length * step[k]

            let candidate = evaluate trial

            if candidate <= value + 1e-12 * half * max objective.Unit (abs value / half) then
                reached <- candidate
                trial.CopyTo(change, 0)
            else
                length <- 0.5 * length

        reached

    /// Writes the next step by this factor, and returns its decrement.
    member private _.Propose(factor: Matrix) : float =
        Jit.optimize ()

        for k in 0 .. size - 1 do
            step[k] <- -gradient[k]

        Cholesky.solve factor step
        -(Products.inner gradient step)

    /// The change in the unknowns, in a buffer that the next call overwrites. The group is left at the result.
    /// Steps keep the curvature of the whole fit while that serves, which it does unless the unit is an outlier.
    member this.Without(unit: int) : float[] =
        Jit.optimize ()
        units.Omit unit
        System.Array.Clear change
        firstSteps.Row(unit).CopyTo(System.Span step)
        let first = firstGains[unit]
        // A step that is short beside a standard error needs no check that it leads downhill.
        let mutable value = if first < objective.Unit then infinity else evaluate change
        let mutable gain = first
        let mutable isNear = true
        let mutable steps = 0

        while steps < stepLimit do
            value <- this.Advance value
            steps <- steps + 1

            if System.Double.IsNaN value then
                evaluate change |> ignore
                steps <- stepLimit
            else
                system.Gradient gradient

                for k in own .. size - 1 do
                    gradient[k] <- gradient[k] + pull[k] - balance[k]

                let next = this.Propose curvature
                isNear <- isNear && next < 0.1 * gain

                gain <-
                    if isNear || not (system.Hessian fresh || system.Information fresh) then
                        next
                    else
                        this.Propose fresh

                if not (gain > tolerance * min first objective.Unit + 1e-14 * objective.Unit) then
                    steps <- stepLimit

        change

    /// Leaves the group at the fit to all units, with the moments and the weight of the others.
    member _.Stay() : float[] =
        System.Array.Clear change
        evaluate change |> ignore
        change
