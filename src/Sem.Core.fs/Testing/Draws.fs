namespace SemFunctional.Core

open System.Threading

/// How to run a bootstrap. Start from `BootstrapOptions.defaults`.
[<NoEquality; NoComparison>]
type BootstrapOptions =
    internal
        {
            Draws: int
            Seed: int64
            /// None is every worker.
            Threads: int option
            /// None is the paper's three.
            Candidates: PValueMethod list option
            Distance: Distance
            Progress: int -> unit
            Cancellation: CancellationToken
        }

/// Builds options for a bootstrap.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module BootstrapOptions =
    /// 1,000 draws from seed 1 on every worker, choosing among `sb`, `eba2` and `all` by the Kolmogorov–Smirnov distance.
    let defaults: BootstrapOptions =
        {
            Draws = 1000
            Seed = 1L
            Threads = None
            Candidates = None
            Distance = Distance.kolmogorovSmirnov
            Progress = ignore
            Cancellation = CancellationToken.None
        }

    /// The number of draws.
    let withDraws (draws: int) (options: BootstrapOptions) : BootstrapOptions = { options with Draws = draws }

    /// One seed gives the same bits on any number of threads.
    let withSeed (seed: int64) (options: BootstrapOptions) : BootstrapOptions = { options with Seed = seed }

    /// The most threads to use, within `Workers.count`.
    let withThreads (threads: int) (options: BootstrapOptions) : BootstrapOptions =
        { options with Threads = Some threads }

    /// The methods that the selector chooses among. The first wins a tie.
    let withCandidates (candidates: seq<PValueMethod>) (options: BootstrapOptions) : BootstrapOptions =
        { options with Candidates = Some(List.ofSeq candidates) }

    /// What the selector minimizes.
    let withDistance (distance: Distance) (options: BootstrapOptions) : BootstrapOptions =
        { options with Distance = distance }

    /// Gets the number of draws finished, rising, some hundred times in all and never from two threads at once.
    let withProgress (report: int -> unit) (options: BootstrapOptions) : BootstrapOptions =
        { options with Progress = report }

    /// Stops the work, with an error of kind `Cancelled`.
    let withCancellation (token: CancellationToken) (options: BootstrapOptions) : BootstrapOptions =
        { options with Cancellation = token }

/// What was measured in the draws that converged, in order of drawing.
[<NoEquality; NoComparison>]
type internal Draws<'T> = { Results: 'T[]; Failed: int; Inadmissible: int }

module internal Draws =
    let requireValid (options: BootstrapOptions) : unit =
        if options.Draws < 1 then
            Refuse.With(ErrorKind.Option, "A bootstrap needs at least one draw, not {0}.", options.Draws)

        if options.Threads |> Option.exists (fun threads -> threads < 1) then
            Refuse.With(ErrorKind.Option, "The number of threads must be at least 1, not {0}.", options.Threads.Value)

        Limits.require "bootstrap draws" Limits.Draws (int64 options.Draws)

    let private threads (options: BootstrapOptions) : int = Workers.threads options.Threads

    /// Each thread holds a trial of its own.
    let requireMemory (options: BootstrapOptions) (perTrial: float) : unit =
        let count = min (threads options) options.Draws
        Limits.requireMemory (Text.Format("A bootstrap on {0} threads", count)) (float count * perTrial)

    let private stream (options: BootstrapOptions) (draw: int) : RandomStream =
        RandomStream(Seeds.derive options.Seed draw)

    /// One thread's way to measure the draw of a number, and to say whether its estimates are admissible.
    let private oneByOne
        (options: BootstrapOptions)
        (subject: Subject)
        (samples: GroupSample[])
        (underNull: bool)
        (measure: Trial -> 'T)
        : int -> ('T * bool) option =
        stream options
        >> Subject.drawing subject samples underNull (fun trial ->
            let isAdmissible = Trial.models trial |> List.forall _.Structure().Faults().IsEmpty
            measure trial, isAdmissible)

    /// Maps a worker over the draws, `together` at a time. It is told the first of them and their number, and then asked
    /// for each. A draw fails where its fit does not converge, or where its data prove singular.
    let private map
        (options: BootstrapOptions)
        (together: int)
        (createWorker: unit -> int -> int -> int -> ('T * bool) option)
        : Draws<'T> =
        requireValid options
        let outcomes: ('T * bool) option[] = Array.zeroCreate options.Draws
        let interval = max 1 (options.Draws / 200)

        let report (jobs: int) =
            for finished in (jobs - 1) * together + 1 .. min (jobs * together) options.Draws do
                if finished % interval = 0 || finished = options.Draws then
                    options.Progress finished

        let worker () =
            let prepare = createWorker ()

            fun (job: int) ->
                let first = job * together
                let count = min together (options.Draws - first)
                let outcome = prepare first count

                for draw in first .. first + count - 1 do
                    options.Cancellation.ThrowIfCancellationRequested()

                    try
                        outcomes[draw] <- outcome draw
                    with :? RefusalException as refusal when
                        refusal.Error.Kind = ErrorKind.Computation || refusal.Error.Kind = ErrorKind.Data ->
                        ()

        Workers.run (threads options) ((options.Draws - 1) / together + 1) options.Cancellation report worker

        let kept = Array.choose id outcomes

        if kept.Length = 0 then
            Refuse.With(
                ErrorKind.Computation,
                "All {0} bootstrap draws failed: their fits did not converge, or their data were singular.",
                options.Draws
            )

        {
            Results = Array.map fst kept
            Failed = options.Draws - kept.Length
            Inadmissible = kept |> Array.sumBy (fun (_, admissible) -> if admissible then 0 else 1)
        }

    let private mapTrials
        (options: BootstrapOptions)
        (subject: Subject)
        (samples: GroupSample[])
        (underNull: bool)
        (measure: Trial -> 'T)
        : Draws<'T> =
        map options 1 (fun () ->
            let alone = oneByOne options subject samples underNull measure
            fun _ _ -> alone)

    /// Draws with replacement from the sample itself.
    let fromSample (options: BootstrapOptions) (subject: Subject) (measure: Trial -> 'T) : Draws<'T> =
        mapTrials options subject subject.Null.Intake.Samples false measure

    /// Draws with replacement from samples in which the hypothesis holds.
    let fromTransformed
        (options: BootstrapOptions)
        (subject: Subject)
        (samples: GroupSample[])
        (measure: Trial -> 'T)
        : Draws<'T> =
        mapTrials options subject samples true measure

    /// The same for a measure that needs only T and the plain spectrum. Where they can, the draws run in lanes.
    let spectraFromTransformed
        (options: BootstrapOptions)
        (subject: Subject)
        (samples: GroupSample[])
        (measure: Evidence -> 'T)
        : Draws<'T> =
        let ofTrial = Trial.evidence subject.DegreesOfFreedom >> measure

        match LanePlan.tryCreate subject samples with
        | None -> fromTransformed options subject samples ofTrial
        | Some plan ->
            // More draws share more of their work, while their sums stay in the caches and each thread gets several turns.
            let together =
                if subject.DegreesOfFreedom <= 80 && options.Draws >= 400 * threads options then
                    48
                else
                    24

            map options together (fun () ->
                let lanes, alone = LaneDraws(plan, together), lazy (oneByOne options subject samples true ofTrial)

                fun first count ->
                    let drawn = lanes.Run(Array.init count (fun k -> stream options (first + k)))

                    fun draw ->
                        match drawn[draw - first] with
                        | LaneOutcome.Found found -> Some(measure (LaneDraw.evidence found), found.IsAdmissible)
                        | LaneOutcome.Failed -> None
                        | LaneOutcome.Left -> alone.Value draw)

    let warnings (draws: Draws<'T>) : string list =
        let requested = draws.Results.Length + draws.Failed

        [
            if 20 * draws.Failed > requested then
                Text.Format(
                    "{0} of {1} bootstrap draws failed and were left out. With more than 5% missing, the result may be biased.",
                    draws.Failed,
                    requested
                )
        ]

    /// The share of the draws' statistics that exceed the observed one.
    let exceeding (observed: float) (statistics: float[]) : float =
        float (statistics |> Array.filter (fun statistic -> statistic > observed)).Length
        / float statistics.Length
