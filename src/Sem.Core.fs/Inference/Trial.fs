namespace SemFunctional.Core

open System

/// One thread's copy of a fitted model, which can be fitted again when its sample moments change.
[<Sealed>]
type internal Refitter(solution: Solution, problem: Problem, moments: SampleMoments[], start: float[]) =
    /// The decrement at which a draw stops. The step that follows leaves T right to about 1e-8.
    static let tolerance = 1e-8

    /// Nearly every draw that has a minimum reaches it in the first stage. Most of the rest drift towards an infinite
    /// parameter, and would otherwise take more time than all the others together.
    static let firstStage, secondStage = 30, 70

    let objective = Problem.objectiveOn moments problem
    let newton, geometry = Newton objective, lazy (Geometry objective)
    let mutable minimum = { solution.Minimum with Theta = start }
    let mutable current: float[] = null

    let blueprint, samples = solution.Blueprint, solution.Intake.Samples
    let detour = lazy (blueprint.Detour samples problem objective)

    let retry (stalled: Minimum) =
        let from (limit: int) (theta: float[]) =
            newton.Minimize(theta, tolerance, limit)

        seq {
            if blueprint.Nonlinear.Length > 0 then
                from secondStage stalled.Theta
            elif stalled.Iterations < firstStage then
                yield! blueprint.Starts samples problem objective |> Seq.map (from secondStage)
            else
                for found in
                    detour.Value |> Option.map (fun fit -> fit firstStage) |> Option.filter _.Converged |> Option.toList do
                    from firstStage found.Theta

                from secondStage stalled.Theta
        }
        |> Seq.tryFind _.Converged
        |> Option.defaultValue stalled

    let startsPrepared = Problem.prepare objective

    member _.Theta: float[] = minimum.Theta
    member _.Statistic: float = max 0.0 (float objective.Count * minimum.Value)
    member _.Structure: MomentStructure = objective.Structure

    member _.At(theta: float[]) : Geometry =
        if not (obj.ReferenceEquals(theta, current)) then
            current <- theta

            if Double.IsNaN(objective.Value theta) then
                Geometry.singular ()

        geometry.Value

    /// An upper bound on the rank of Γ.
    member _.Rank: int = geometry.Value.Rank

    member this.AtEstimates() : Geometry = this.At minimum.Theta

    /// Does the work that all draws share. Call before the first, so that no result depends on the order of draws.
    member _.Prime() : unit =
        if startsPrepared then
            newton.Prime start
            current <- null

    /// Fits the current moments from the warm start. A slow search is tried with other markers and then continued;
    /// one that gets stuck begins again as a first fit does.
    member _.Refit() : bool =
        let prepared = Problem.prepare objective

        if prepared then
            let first = newton.Minimize(start, tolerance, firstStage)
            minimum <- if first.Converged then first else retry first
            current <- minimum.Theta

        prepared && minimum.Converged

/// One thread's pipeline from sample moments to the evidence against a hypothesis. A bootstrap maps it over draws.
[<AbstractClass>]
type internal Trial(moments: SampleMoments[], df: int) =
    let eigenvalues = lazy (SymmetricEigenvalues df)
    let mutable sandwich: Sandwich option = None
    let mutable directions: struct (Geometry * Matrix) voption = ValueNone
    let mutable rls = nan
    let spectra: float[][] = [| null; null |]

    /// The models whose fit the hypothesis is about.
    abstract Models: Refitter[]

    /// The statistic, from each model's own.
    abstract Combine: statistic: (Refitter -> float) -> float

    /// Orthonormal whitened rows B with U = W′B′BW, and the geometry that they lie in.
    abstract FindDirections: unit -> struct (Geometry * Matrix)

    abstract Spectrum: unbiased: bool -> float[]

    /// The eigenvalues of the symmetric d × d matrix BΓB′.
    default this.Spectrum unbiased =
        let values = eigenvalues.Value.Of(this.Covariance unbiased)
        if unbiased then values else Spectrum.clean df this.Models[0].Rank values

    member this.Directions: struct (Geometry * Matrix) =
        if directions.IsNone then
            directions <- ValueSome(this.FindDirections())

        directions.Value

    /// BΓB′
    abstract Covariance: unbiased: bool -> Matrix

    default this.Covariance unbiased =
        let struct (geometry, basis) = this.Directions

        if sandwich.IsNone then
            sandwich <- Some(Sandwich(geometry, df))

        sandwich.Value.Of(basis, unbiased)

    /// Draws new moments and fits them. False where that fails.
    member this.Redraw(random: RandomStream) : bool =
        directions <- ValueNone
        rls <- nan
        Array.Clear spectra

        moments |> Array.forall (fun group -> group.Redraw random)
        && this.Models |> Array.forall _.Refit()
        // A restricted model that fits better shows that the full one stopped at a local minimum.
        && this.Combine _.Statistic > -1e-6 * (1.0 + this.Models[0].Statistic)

    /// Call straight after `Redraw`.
    member this.IsAdmissible: bool = this.Models |> Array.forall _.Structure.Faults().IsEmpty

    interface IEvidence with
        member _.DegreesOfFreedom = df

        member this.Statistic useRls =
            if useRls && Double.IsNaN rls then
                rls <- this.Combine(fun model -> Geometry.rls (model.AtEstimates()))
                // That may have moved a model from where the directions were found.
                directions <- ValueNone

            if useRls then rls else max 0.0 (this.Combine _.Statistic)

        member this.Eigenvalues unbiased =
            let slot = if unbiased then 1 else 0

            if isNull spectra[slot] then
                spectra[slot] <- this.Spectrum unbiased

            spectra[slot]

        /// n·r′C(C′ΓC)⁻¹C′r, with C = W′B′.
        member this.Browne() =
            let first = this.Models[0].AtEstimates()

            let refuse () =
                Refuse.With(
                    ErrorKind.Data,
                    "Browne's test cannot be computed, because Γ is singular. With {0} degrees of freedom it needs at least {1} distinct rows; there are {2}.",
                    df,
                    df + moments.Length,
                    first.Objective.Count
                )

            if first.Rank < df then
                refuse ()

            let struct (geometry, basis) = this.Directions
            let covariance = this.Covariance false

            if Cholesky.factorUntil 1e-11 covariance >= 0 then
                refuse ()

            float geometry.Objective.Count
            * Cholesky.inverseForm covariance (Products.applied basis (geometry.Residual()))

/// The test of one model against the saturated one.
[<Sealed>]
type internal FitTrial(model: Refitter, moments: SampleMoments[], df: int) =
    inherit Trial(moments, df)

    let models = [| model |]
    let dimension = moments |> Array.sumBy _.Vector.Length
    let tangent, basis = lazy (RowSpace(dimension - df, dimension)), lazy (Matrix.buffer df dimension)
    let gamma, compressed = lazy (Matrix.buffer dimension dimension), lazy (Matrix.buffer df df)

    let factorTangent () =
        let geometry = model.AtEstimates()

        if not (tangent.Value.Factor(geometry.Jacobian())) then
            Geometry.singular ()

        geometry

    override _.Models = models
    override _.Combine statistic = statistic model

    override _.FindDirections() =
        let geometry = factorTangent ()
        tangent.Value.Complement basis.Value
        struct (geometry, basis.Value)

    /// Unless the directions are few, it is cheaper to form all of Γ and never B.
    override _.Covariance unbiased =
        if unbiased || 4 * df < dimension then
            base.Covariance unbiased
        else
            factorTangent().Gamma gamma.Value
            tangent.Value.Compress(compressed.Value, gamma.Value)
            compressed.Value

    override _.Spectrum unbiased =
        if not unbiased && moments |> Array.sumBy _.Rows < df then
            Spectrum.fromRows (model.AtEstimates()) df
        else
            base.Spectrum unbiased
