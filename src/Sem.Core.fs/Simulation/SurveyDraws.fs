namespace SemFunctional.Core

/// Rows of standard scores as a scheme samples them. Without clusters or weights they are the generator's own.
[<Sealed>]
type internal SurveyDraws(scheme: Scheme, size: int, draw: float[] -> unit, random: RandomStream) =
    let shared = Array.zeroCreate<float> size
    let rows, correlation = defaultArg scheme.Clustering (1, 0.0)

    /// Three in five candidates are kept, if the favoured variable is symmetric.
    let candidates = if scheme.Favoured.IsSome then int (round (float rows / 0.6)) else rows

    let mutable left = 0
    let mutable cluster = 0

    /// x = √ρ·b + √(1 − ρ)·e, where the cluster's b and the row's e both have the population's law.
    let candidate (target: float[]) =
        draw target

        if scheme.Clustering.IsSome then
            if left = 0 then
                draw shared
                left <- candidates
                cluster <- cluster + 1

            left <- left - 1

            for j in 0 .. size - 1 do
                target[j] <- sqrt correlation * shared[j] + sqrt (1.0 - correlation) * target[j]

    /// The cluster of the last row, from 1.
    member _.Cluster: int = cluster

    /// Writes the next row, and returns its weight: one over a chance that rises from 0.2 to 1.
    member this.Next(target: float[]) : float =
        candidate target

        match scheme.Favoured with
        | None -> 1.0
        | Some cause ->
            let chance = 0.2 + 0.8 / (1.0 + exp (-2.0 * target[cause]))
            if random.Uniform() < chance then 1.0 / chance else this.Next target
