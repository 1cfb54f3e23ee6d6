namespace SemFunctional.Core

open System

/// Standard errors and percentile intervals from refits to resampled rows.
[<Sealed>]
type BootstrapErrors
    internal (errors: StandardErrors, options: BootstrapOptions, failed: int, inadmissible: int, warnings: string list)
    =
    /// The standard errors and intervals.
    member _.Errors: StandardErrors = errors
    /// The seed.
    member _.Seed: int64 = options.Seed
    /// The number of draws asked for.
    member _.Requested: int = options.Draws
    /// The number that converged and were used.
    member _.Used: int = options.Draws - failed
    /// The number that failed and were left out.
    member _.Failed: int = failed
    /// The number among those used whose solution was inadmissible.
    member _.Inadmissible: int = inadmissible
    /// What the user should know about the draws.
    member _.Warnings: string list = warnings

/// The ordinary bootstrap of a fit's parameters.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module BootstrapErrors =
    /// The value at rank (B + 1)·probability, interpolated between neighbours and kept within the draws.
    let private percentile (sorted: float[]) (probability: float) : float =
        let rank = Math.Clamp(float (sorted.Length + 1) * probability - 1.0, 0.0, float (sorted.Length - 1))
        let below = min (int rank) (sorted.Length - 2)
        sorted[below] + (rank - float below) * (sorted[below + 1] - sorted[below])

    /// For each parameter, from the draws in which it is defined.
    let private summarize (estimates: float[]) (draws: float[][]) : Uncertainty option[] =
        estimates
        |> Array.mapi (fun index estimate ->
            let values = draws |> Array.map (fun draw -> draw[index]) |> Array.filter Double.IsFinite |> Array.sort
            let deviation = MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation values
            Uncertainty.create StandardErrorMethod.Bootstrap estimate deviation (percentile values))

    let private undefinedIn (what: string) (estimates: float[]) (draws: float[][]) : string list =
        let isSpoilt (draw: float[]) =
            Array.exists2 (fun estimate value -> Double.IsFinite estimate && not (Double.IsFinite value)) estimates draw

        match (Array.filter isSpoilt draws).Length with
        | 0 -> []
        | spoilt ->
            [
                Text.Format(
                    "Some {0} are undefined in {1} of {2} bootstrap draws. Their errors and intervals rest on the other draws.",
                    what,
                    spoilt,
                    draws.Length
                )
            ]

    /// Resamples the rows within each group, as they are, and fits the model to each draw.
    /// Of the options, the candidates and the distance play no part.
    let ofFit (options: BootstrapOptions) (fit: Fit) : Result<BootstrapErrors, SemError> =
        Refusal.catch (fun () ->
            let solution = Reportable.converged "standard errors" fit
            Support.require solution.Kind solution.Estimator "The bootstrap" Feature.Bootstrap
            Draws.requireValid options
            Limits.requireMemory "The estimates of all draws" (5.0 * float options.Draws * float fit.Parameters.Length)

            let draws =
                Draws.fromSample options { Null = solution; Nested = None } (fun trial ->
                    Array.copy ((Trial.models trial).Head.Structure().Values))

            if draws.Results.Length < 2 then
                Refuse.With(
                    (if options.Draws < 2 then ErrorKind.Option else ErrorKind.Computation),
                    "Bootstrap standard errors need at least two draws that converge, and there is one."
                )

            let standardize =
                match Option.map PathPoint solution.Blueprint.Path with
                | Some point ->
                    fun (rows: float[]) ->
                        point.MoveTo rows
                        Standardized.values point
                | None -> Array.map (fun _ -> nan)

            let over (what: string) (transform: float[] -> float[]) =
                let parameters = transform >> Standardized.withDefinitions solution
                let estimates, values = parameters solution.Values, Array.map parameters draws.Results
                summarize estimates values, undefinedIn what estimates values

            let plain, plainWarnings = over "defined parameters" id
            let standardized, standardizedWarnings = over "standardized estimates" standardize

            let few =
                [
                    if draws.Results.Length < 39 then
                        "With fewer than 39 bootstrap draws, a 95% percentile interval is only their range, and too short."
                ]

            let description = Text.Format("bootstrap of {0:N0} draws, percentile intervals", draws.Results.Length)

            BootstrapErrors(
                StandardErrors(StandardErrorMethod.Bootstrap, description, plain, lazy standardized),
                options,
                draws.Failed,
                draws.Inadmissible,
                Draws.warnings draws @ few @ plainWarnings @ standardizedWarnings
            ))
