namespace SemFunctional.Core

open System
open System.Collections.Generic
open System.Threading

/// Work that more threads could share.
[<NoEquality; NoComparison>]
type internal Vacancy =
    {
        /// Counts one more helper in, if it has work for one.
        Claim: unit -> bool
        /// Works while its helper's seat is not wanted, and counts the helper out. It does not throw.
        Help: unit -> unit
    }

/// The right to compute, which only so many threads have at once. They get it in order of asking, and pass it on
/// after a short turn. Seats that nobody asks for go to helpers of the work in progress.
[<Sealed>]
type internal Seats(initial: int, patience: TimeSpan) =
    let gate = obj ()
    let seated = HashSet<Thread>()
    let queue = LinkedList<Thread * ManualResetEventSlim>()
    let vacancies = LinkedList<Vacancy>()

    [<VolatileField>]
    let mutable capacity = initial

    let mutable grants = 0L

    let rec fill () =
        while seated.Count < capacity && queue.Count > 0 do
            let thread, signal = queue.First.Value
            queue.RemoveFirst()
            seated.Add thread |> ignore
            grants <- grants + 1L
            signal.Set()

        let mutable node = vacancies.First

        while seated.Count < capacity && not (isNull node) do
            if node.Value.Claim() then startHelper node.Value else node <- node.Next

    and startHelper (vacancy: Vacancy) =
        let help () =
            // The starter holds the gate until this thread is seated.
            lock gate ignore
            vacancy.Help()
            leave ()

        let thread = Thread(help, IsBackground = true, Name = "SemFunctional worker")
        thread.UnsafeStart()
        seated.Add thread |> ignore

    and leave () =
        lock gate (fun () ->
            if seated.Remove Thread.CurrentThread then
                fill ())

    /// The count of grants if every seated thread is blocked, and −1 if one can run.
    let standstill () =
        if seated |> Seq.forall (fun thread -> thread.ThreadState.HasFlag ThreadState.WaitSleepJoin) then
            grants
        else
            -1L

    /// Waits for a seat, behind those who asked before. A seated thread gives its own up first.
    member _.Take(cancellation: CancellationToken) : unit =
        let thread = Thread.CurrentThread
        use signal = new ManualResetEventSlim(false, 0)
        let place = LinkedListNode((thread, signal))
        let seen = ref -1L

        // A caller's code may block in its seat on something that a waiting thread must do. Then it loses the seat.
        let breakDeadlock () =
            if obj.ReferenceEquals(queue.First, place) then
                let now = standstill ()

                if now >= 0L && now = seen.Value then
                    seated.Clear()
                    fill ()

                seen.Value <- now

        try
            lock gate (fun () ->
                seated.Remove thread |> ignore
                queue.AddLast place
                fill ())

            while not (signal.Wait(patience, cancellation)) do
                lock gate breakDeadlock
        with _ ->
            lock gate (fun () ->
                if isNull place.List then seated.Remove thread |> ignore else queue.Remove place
                fill ())

            reraise ()

    /// Gives up this thread's seat, if it has one.
    member _.Leave() : unit = leave ()

    /// Offers work to helpers, until the result is disposed.
    member _.Offer(vacancy: Vacancy) : IDisposable =
        let node = LinkedListNode vacancy

        lock gate (fun () ->
            vacancies.AddLast node
            fill ())

        { new IDisposable with
            member _.Dispose() =
                lock gate (fun () -> vacancies.Remove node)
        }

    /// Whether this thread should pass on the seat that it took at this timestamp. A turn is long beside a switch of threads.
    member _.IsTurnOver(began: int64) : bool =
        Diagnostics.Stopwatch.GetElapsedTime(began).TotalMilliseconds >= 5.0
        && lock gate (fun () ->
            queue.Count > 0 || seated.Count > capacity || not (seated.Contains Thread.CurrentThread))

    member _.IsSeated: bool = lock gate (fun () -> seated.Contains Thread.CurrentThread)
    member _.Busy: int = lock gate (fun () -> seated.Count)
    member _.Waiting: int = lock gate (fun () -> queue.Count)
    member _.Capacity: int = capacity

    member _.Resize(count: int) : unit =
        lock gate (fun () ->
            capacity <- count
            fill ())
