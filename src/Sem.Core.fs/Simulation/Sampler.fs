namespace SemFunctional.Core

open System

/// A population with a distribution, ready to draw samples from. Immutable.
[<Sealed>]
type Sampler internal (population: Population, distribution: Distribution, generators: Generator[]) =
    /// The population.
    member _.Population: Population = population
    member internal _.Generators: Generator[] = generators

    /// Whether it draws real rows, some of which lack values.
    member internal _.DrawsIncompleteRows: bool =
        distribution.Family.IsResampled && population.HasIncompleteRows

/// Simulates data.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Sampler =
    /// Solves for the distribution's constants. Moments that it cannot reach are refused, with the limit.
    let create (distribution: Distribution) (population: Population) : Result<Sampler, SemError> =
        Refusal.catch (fun () ->
            let scheme = population.Scheme

            if
                distribution.Family.IsResampled
                && population.HasIncompleteRows
                && (scheme.Clustering.IsSome || scheme.Favoured.IsSome)
            then
                Refuse.With(
                    ErrorKind.Option,
                    "Real rows with missing values cannot be drawn in clusters or with weights."
                )

            Sampler(
                population,
                distribution,
                Array.init population.GroupCount (Generator.create distribution population)
            ))

    /// One number for each group, from one for all or one for each.
    let internal groupSizes (population: Population) (rows: seq<int>) : int[] =
        let sizes =
            match Array.ofSeq rows with
            | [| each |] -> Array.create population.GroupCount each
            | given -> given

        if sizes.Length <> population.GroupCount then
            Refuse.With(
                ErrorKind.Option,
                "There are {0} sample sizes, and the population has {1} group(s). Give one size for all groups, or one for each.",
                sizes.Length,
                population.GroupCount
            )

        if Array.min sizes < 1 then
            Refuse.With(ErrorKind.Option, "A sample size must be at least 1, not {0}.", Array.min sizes)

        let total = Array.sumBy int64 sizes
        Limits.require "rows to simulate" Array.MaxLength total
        Limits.requireMemory "The simulated data" (float total * float (population.Names.Length + 1))
        sizes

    /// The category, from 1; or the value itself without thresholds.
    let private cut (thresholds: float[]) (value: float) : float =
        if thresholds.Length = 0 then
            value
        else
            thresholds |> Array.fold (fun count limit -> if value > limit then count + 1.0 else count) 1.0

    /// Each value's mid-rank, as a share between 0 and 1. Their mean is ½, with ties too.
    let private midRanks (values: float[]) : float[] =
        let sorted, order = Array.copy values, [| 0 .. values.Length - 1 |]
        let ranks = Array.zeroCreate values.Length
        Array.Sort(sorted, order)
        let mutable first = 0

        for next in 1 .. sorted.Length do
            if next = sorted.Length || sorted[next] <> sorted[first] then
                for place in first .. next - 1 do
                    ranks[order[place]] <- (float first + float next) / (2.0 * float sorted.Length)

                first <- next

        ranks

    /// The chance is linear in the cause's rank, and as steep as the rate allows.
    let private delete
        (random: RandomStream)
        (columns: float[][])
        (first: int)
        (count: int)
        (deletion: Deletion)
        : unit =
        let ranks = deletion.Cause |> Option.map (fun cause -> midRanks (Array.sub columns[cause] first count))
        let slope = 2.0 * min deletion.Rate (1.0 - deletion.Rate)

        for row in 0 .. count - 1 do
            if random.Uniform() < deletion.Rate + (if ranks.IsSome then slope * (ranks.Value[row] - 0.5) else 0.0) then
                columns[deletion.Variable][first + row] <- nan

    /// A sample with this many rows in each group: one number for all groups, or one for each.
    let draw (rows: seq<int>) (seed: int64) (sampler: Sampler) : Result<Dataset, SemError> =
        Refusal.catch (fun () ->
            let population = sampler.Population
            let sizes = groupSizes population rows
            let starts = Array.scan (+) 0 sizes
            let columns = population.Names |> Array.map (fun _ -> Array.zeroCreate<float> (Array.last starts))
            let standard = Array.zeroCreate<float> columns.Length

            let scheme = population.Scheme

            let designColumn (isWanted: bool) =
                Array.zeroCreate<float> (if isWanted then Array.last starts else 0)

            let clusters, weights = designColumn scheme.Clustering.IsSome, designColumn scheme.Favoured.IsSome

            for index, group in Array.indexed population.Groups do
                let random = RandomStream(Seeds.derive seed index)
                let deviations = Matrix.diagonal group.Covariance |> Array.map sqrt

                let draws = SurveyDraws(scheme, columns.Length, sampler.Generators[index].Draw random, random)
                let before = if index > 0 && clusters.Length > 0 then clusters[starts[index] - 1] else 0.0

                for row in starts[index] .. starts[index + 1] - 1 do
                    let weight = draws.Next standard

                    if weights.Length > 0 then
                        weights[row] <- weight

                    if clusters.Length > 0 then
                        clusters[row] <- before + float draws.Cluster

                    for j in 0 .. columns.Length - 1 do
                        columns[j][row] <- cut group.Thresholds[j] (group.Means[j] + deviations[j] * standard[j])

                List.iter (delete random columns starts[index] sizes[index]) population.Deletions

            Dataset.create
                [|
                    yield! Array.map2 Column.ofNumbers population.Names columns

                    if clusters.Length > 0 then
                        Column.ofNumbers Population.ClusterColumn clusters

                    if weights.Length > 0 then
                        Column.ofNumbers Population.WeightColumn weights

                    if sizes.Length > 1 then
                        Seq.map2
                            (fun size (group: PopulationGroup) -> Seq.replicate size group.Label)
                            sizes
                            population.Groups
                        |> Seq.concat
                        |> Column.ofTexts Population.GroupColumn
                |])
