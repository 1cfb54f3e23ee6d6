/// The workers that all bootstraps, studies and background work of the process share. No result depends on them.
[<RequireQualifiedAccess>]
module SemFunctional.Core.Workers

open System
open System.Threading
open System.Threading.Tasks

[<Literal>]
let internal MostWorkers = 4096

let private seats: Seats = Seats(min Environment.ProcessorCount MostWorkers, TimeSpan.FromSeconds 0.5)

let private backlog: Backlog = Backlog(seats, (fun () -> max 32 (4 * seats.Capacity)))

/// The most threads that compute at once. It starts as the number of processors.
let count () : int = seats.Capacity

/// Sets that number, from 1 to 4,096. Work in progress follows after its present fit or batch of draws.
let resize (workers: int) : Result<unit, SemError> =
    Refusal.catch (fun () ->
        if workers < 1 || workers > MostWorkers then
            Refuse.With(ErrorKind.Option, "There must be from 1 to {0:N0} workers, not {1}.", MostWorkers, workers)

        seats.Resize workers)

/// Runs long work on a worker, and not on the thread pool. The token withdraws work that has not begun.
let start (cancellation: CancellationToken) (work: unit -> 'T) : Task<'T> = backlog.Start(cancellation, work)

let internal busy () : int = seats.Busy

let internal waiting () : int = seats.Waiting + backlog.Count

/// The threads that a batch may use, from the most that its caller allows.
let internal threads (most: int option) : int =
    min (defaultArg most MostWorkers) seats.Capacity

type private ThisThread =
    [<ThreadStatic; DefaultValue>]
    static val mutable private isInJob: bool

    /// Whether it is within a job of a batch.
    static member IsInJob
        with get (): bool = ThisThread.isInJob
        and set (value: bool) = ThisThread.isInJob <- value

/// `Batch.run` on the shared workers.
let internal run
    (threads: int)
    (count: int)
    (cancellation: CancellationToken)
    (report: int -> unit)
    (createWorker: unit -> int -> unit)
    : unit =
    let marked (worker: int -> unit) (job: int) =
        let before = ThisThread.IsInJob
        ThisThread.IsInJob <- true

        try
            worker job
        finally
            ThisThread.IsInJob <- before

    Batch.run seats threads count cancellation report (createWorker >> marked)

/// Runs the parts of one computation, with the free workers if it `isLarge`. Within a batch it keeps to its own thread,
/// since the batch already has all that its caller allows.
let internal spread (isLarge: bool) (count: int) (part: int -> unit) : unit =
    if
        isLarge
        && count > 1
        && not ThisThread.IsInJob
        && seats.Busy + (if seats.IsSeated then 0 else 1) < seats.Capacity
    then
        run seats.Capacity count CancellationToken.None ignore (fun () -> part)
    else
        for index in 0 .. count - 1 do
            part index
