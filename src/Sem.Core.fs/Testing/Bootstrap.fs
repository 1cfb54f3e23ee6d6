namespace SemFunctional.Core

/// How one candidate of the selector fared.
[<Sealed>]
type Candidate internal (test: TestResult, distance: float, pValues: float[]) =
    /// Its test of the sample itself.
    member _.Test: TestResult = test
    /// How far its bootstrap p-values are from uniform.
    member _.Distance: float = distance
    /// Its p-value in each draw that was used, in order of drawing.
    member _.BootstrapPValues: float list = List.ofArray pValues
    member internal _.Draws: float[] = pValues

    /// The test, its p-value and its distance.
    override this.ToString() : string =
        Text.Format("{0} (distance {1:G4})", this.Test, this.Distance)

/// The Bollen–Stine test and the selector's choice, from one set of draws.
[<Sealed>]
type Bootstrap
    internal
    (options: BootstrapOptions, draws: Draws<float>, bollenStine: float, candidates: Candidate list, choice: int) =
    /// The candidate whose bootstrap p-values are nearest uniform.
    member val Selected: Candidate = candidates[choice]
    /// The selected candidate's p-value for the sample.
    member this.PValue: float = this.Selected.Test.PValue
    /// All candidates, in the order given.
    member _.Candidates: Candidate list = candidates
    /// The share of draws whose statistic exceeds the sample's.
    member _.BollenStine: float = bollenStine
    /// The statistic of each draw that was used.
    member _.Statistics: float list = List.ofArray draws.Results
    /// What the selector minimized.
    member _.Distance: Distance = options.Distance
    /// The seed.
    member _.Seed: int64 = options.Seed
    /// The number of draws asked for.
    member _.Requested: int = options.Draws
    /// The number that converged and were used.
    member _.Used: int = draws.Results.Length
    /// The number that failed and were left out.
    member _.Failed: int = draws.Failed
    /// The number among those used whose solution was inadmissible.
    member _.Inadmissible: int = draws.Inadmissible
    /// What the user should know about the draws.
    member _.Warnings: string list = Draws.warnings draws

    /// The selected test and its p-value.
    override this.ToString() : string = this.Selected.Test.ToString()

/// The Bollen–Stine bootstrap and the selector.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Bootstrap =
    /// At one degree of freedom there are no two blocks, and all weightings agree.
    let internal candidatesFor (df: int) (options: BootstrapOptions) : PValueMethod list =
        let standard =
            [
                PValueMethod.satorraBentler
                (if df > 1 then PValueMethod.blocks 2 else PValueMethod.all)
                PValueMethod.all
            ]

        let candidates =
            defaultArg options.Candidates (List.distinctBy (fun (method: PValueMethod) -> method.Name) standard)

        if candidates.IsEmpty then
            Refuse.With(ErrorKind.Option, "The selector needs at least one candidate.")

        for method in candidates |> List.filter (PValues.servesDraws >> not) do
            Refuse.With(
                ErrorKind.Option,
                "The test '{0}' cannot be a candidate of the selector: it needs distinct rows, and a draw repeats them.",
                method.Name
            )

        for name, count in candidates |> List.countBy _.Name do
            if count > 1 then
                Refuse.With(ErrorKind.Option, "The candidate '{0}' is listed twice.", name)

        if options.Distance.Level |> Option.exists (fun level -> not (level > 0.0 && level < 1.0)) then
            Refuse.With(ErrorKind.Option, "The level of the distance must lie between 0 and 1.")

        candidates

    /// Algorithm 1: draws from data in which the hypothesis holds, and selects the candidate whose p-values are then
    /// nearest uniform. The same draws give the Bollen–Stine p-value.
    let select (options: BootstrapOptions) (hypothesis: Hypothesis) : Result<Bootstrap, SemError> =
        Refusal.catch (fun () ->
            let subject = Hypothesis.subjectFor "The bootstrap" Feature.Bootstrap hypothesis
            Draws.requireValid options
            let methods = Array.ofList (candidatesFor hypothesis.DegreesOfFreedom options)
            let tests = methods |> Array.map (fun method -> Refusal.unwrap (Hypothesis.test method hypothesis))
            Draws.requireMemory options (Subject.footprint subject (methods |> Array.exists _.Unbiased))
            let outcome = Selector.run options subject methods

            let candidate (index: int) (test: TestResult) =
                Candidate(test, outcome.Distances[index], outcome.PValues[index])

            Bootstrap(
                options,
                outcome.Statistics,
                Draws.exceeding hypothesis.Statistic outcome.Statistics.Results,
                List.ofArray (Array.mapi candidate tests),
                outcome.Choice
            ))
