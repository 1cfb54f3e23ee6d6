namespace SemFunctional.Core

open System
open System.Collections.Generic
open System.Threading
open System.Threading.Tasks

/// Runs work in the background, in a seat and off the thread pool. Work that has begun keeps a thread and its memory
/// between turns, so only `admitted ()` pieces begin at once. The rest wait here, without a thread.
[<Sealed>]
type internal Backlog(seats: Seats, admitted: unit -> int) =
    let pending = LinkedList<unit -> unit>()
    let mutable threads = 0

    let next () =
        lock pending (fun () ->
            match pending.First with
            | null ->
                threads <- threads - 1
                None
            | first ->
                pending.RemoveFirst()
                Some first.Value)

    let serve (first: unit -> unit) =
        let drain () =
            let mutable work = Some first

            while work.IsSome do
                work.Value()
                work <- next ()

        Thread(drain, IsBackground = true, Name = "SemFunctional worker").UnsafeStart()
        threads <- threads + 1

    member _.Count: int = lock pending (fun () -> pending.Count)

    /// The task ends as one of `Task.Run` would. Its continuations never run on a worker.
    member _.Start(cancellation: CancellationToken, work: unit -> 'T) : Task<'T> =
        let outcome = TaskCompletionSource<'T> TaskCreationOptions.RunContinuationsAsynchronously
        let context = ExecutionContext.Capture()
        let place = LinkedListNode<unit -> unit> ignore

        let withdraw () =
            lock pending (fun () ->
                if not (isNull place.List) then
                    pending.Remove place
                    outcome.SetCanceled cancellation)

        let registration = cancellation.UnsafeRegister(Action<obj>(fun _ -> withdraw ()), null)

        let seated () =
            try
                seats.Take cancellation
                cancellation.ThrowIfCancellationRequested()
                work ()
            finally
                seats.Leave()

        let complete () =
            registration.Unregister() |> ignore

            try
                outcome.SetResult(seated ())
            with
            | :? OperationCanceledException as error when
                cancellation.IsCancellationRequested && error.CancellationToken = cancellation
                ->
                outcome.SetCanceled cancellation
            | error -> outcome.SetException error

        // Where the caller's context does not flow, the thread's own is restored for the next piece.
        place.Value <-
            fun () ->
                let chosen = if isNull context then ExecutionContext.Capture() else context
                ExecutionContext.Run(chosen, (fun _ -> complete ()), null)

        // Work that is started from a seat may be waited for in that seat, so it cannot stand in line.
        let isNested = seats.IsSeated

        lock pending (fun () ->
            if cancellation.IsCancellationRequested then outcome.SetCanceled cancellation
            elif threads < admitted () || isNested then serve place.Value
            else pending.AddLast place)

        outcome.Task
