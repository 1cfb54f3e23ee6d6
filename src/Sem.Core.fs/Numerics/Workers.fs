module internal SemFunctional.Core.Workers

open System
open System.Runtime.ExceptionServices
open System.Threading

/// Runs jobs 0 … count − 1, each once. Every thread makes its own worker, so that scratch memory is never shared.
/// `report` gets the number finished, in order and one call at a time. The first exception stops all and is rethrown.
let run
    (threads: int)
    (count: int)
    (cancellation: CancellationToken)
    (report: int -> unit)
    (createWorker: unit -> int -> unit)
    : unit =
    let next = ref -1
    let finished = ref 0
    let failure: ExceptionDispatchInfo ref = ref null

    let work () =
        try
            let worker = createWorker ()
            let mutable job = Interlocked.Increment &next.contents

            while job < count && isNull (Volatile.Read &failure.contents) do
                cancellation.ThrowIfCancellationRequested()
                worker job

                lock finished (fun () ->
                    finished.Value <- finished.Value + 1
                    report finished.Value)

                job <- Interlocked.Increment &next.contents
        with error ->
            Interlocked.CompareExchange(&failure.contents, ExceptionDispatchInfo.Capture error, null) |> ignore

    let others = Array.init (Math.Clamp(count, 1, threads) - 1) (fun _ -> Thread(work, IsBackground = true))

    for thread in others do
        thread.Start()

    work ()

    for thread in others do
        thread.Join()

    if not (isNull failure.Value) then
        failure.Value.Throw()
