/// Many like jobs, shared between the caller's thread and helpers in free seats.
module internal SemFunctional.Core.Batch

open System.Collections.Concurrent
open System.Diagnostics
open System.Runtime.ExceptionServices
open System.Threading

/// Runs jobs 0 … count − 1, each once, on at most `threads` threads. A worker serves one thread at a time, so scratch
/// memory is never shared. `report` gets the number finished, in order and one call at a time. The first exception stops
/// all and is rethrown.
let run
    (seats: Seats)
    (threads: int)
    (count: int)
    (cancellation: CancellationToken)
    (report: int -> unit)
    (createWorker: unit -> int -> unit)
    : unit =
    let next, finished, helpers = ref -1, ref 0, ref 0
    let failure: ExceptionDispatchInfo ref = ref null
    let idle = ConcurrentStack<int -> unit>()
    let context = ExecutionContext.Capture()

    let hasWork () =
        Volatile.Read &next.contents < count - 1 && isNull (Volatile.Read &failure.contents)

    let recordFailure (work: unit -> unit) =
        try
            work ()
        with error ->
            Interlocked.CompareExchange(&failure.contents, ExceptionDispatchInfo.Capture error, null) |> ignore

    let takeTurn () =
        let began = Stopwatch.GetTimestamp()

        let worker =
            match idle.TryPop() with
            | true, kept -> kept
            | _ -> createWorker ()

        let mutable isOver = false

        while not isOver do
            cancellation.ThrowIfCancellationRequested()
            let job = Interlocked.Increment &next.contents

            if job < count then
                worker job

                lock finished (fun () ->
                    finished.Value <- finished.Value + 1
                    report finished.Value)

            isOver <- not (hasWork ()) || seats.IsTurnOver began

        idle.Push worker

    let claim () =
        lock helpers (fun () ->
            let isNeeded = hasWork () && helpers.Value < min threads count - 1

            if isNeeded then
                helpers.Value <- helpers.Value + 1

            isNeeded)

    // A helper sees the caller's culture and activity, whoever freed its seat.
    let help () =
        if isNull context then
            recordFailure takeTurn
        else
            ExecutionContext.Run(context, (fun _ -> recordFailure takeTurn), null)

        lock helpers (fun () ->
            helpers.Value <- helpers.Value - 1
            Monitor.PulseAll helpers)

    let wasSeated = seats.IsSeated

    recordFailure (fun () ->
        if not wasSeated then
            seats.Take cancellation

        use _ = seats.Offer { Claim = claim; Help = help }

        while hasWork () do
            takeTurn ()

            if hasWork () then
                seats.Take cancellation)

    // The last jobs may be long, and their helpers may need this seat to finish them.
    if not wasSeated || Volatile.Read &helpers.contents > 0 then
        seats.Leave()

    lock helpers (fun () ->
        while helpers.Value > 0 do
            Monitor.Wait helpers |> ignore)

    if wasSeated && not seats.IsSeated then
        recordFailure (fun () -> seats.Take cancellation)

    if not (isNull failure.Value) then
        failure.Value.Throw()
