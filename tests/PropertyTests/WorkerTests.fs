/// The scheduler, on seats of each test's own.
module PropertyTests.WorkerTests

open System
open System.Collections.Concurrent
open System.Threading
open System.Threading.Tasks
open Xunit
open SemFunctional.Core

let private never = Timeout.InfiniteTimeSpan
let private none = CancellationToken.None

/// Only so that a fault fails its test, and does not hang it.
let private deadline = TimeSpan.FromMinutes 2.0

let private result (task: Task<'T>) =
    task.WaitAsync(deadline).GetAwaiter().GetResult()

let private until (condition: unit -> bool) =
    Assert.True(SpinWait.SpinUntil(condition, deadline))

let private batch seats threads count cancellation (job: int -> unit) =
    Batch.run seats threads count cancellation ignore (fun () -> job)

[<Theory>]
[<InlineData(1)>]
[<InlineData(3)>]
let ``twelve batches run each job once, on no more threads at once than there are seats`` (capacity: int) =
    let seats = Seats(capacity, never)
    let backlog, running, seen = Backlog(seats, fun () -> 5), ref 0, ConcurrentBag()

    let job (runs: int[]) (index: int) =
        seen.Add(Interlocked.Increment &running.contents, Thread.CurrentThread.IsThreadPoolThread)
        Thread.Sleep 1
        Interlocked.Increment &runs[index] |> ignore
        Interlocked.Decrement &running.contents |> ignore

    let runs = Array.init 12 (fun _ -> Array.zeroCreate 25)

    runs
    |> Array.map (fun own -> backlog.Start(none, fun () -> batch seats 8 own.Length none (job own)))
    |> Array.iter result

    Assert.All(Array.concat runs, fun count -> Assert.Equal(1, count))
    Assert.InRange(seen |> Seq.map fst |> Seq.max, 1, capacity)
    Assert.DoesNotContain(true, Seq.map snd seen)
    until (fun () -> seats.Busy = 0 && seats.Waiting = 0)

[<Fact>]
let ``a batch fills the free seats, with a worker for each thread and the caller's context`` () =
    let local, created, seen = AsyncLocal<string>(Value = "caller"), ref 0, ConcurrentBag()
    use together = new Barrier 3

    let createWorker () =
        Interlocked.Increment &created.contents |> ignore

        fun (job: int) ->
            seen.Add local.Value
            Assert.True(job >= 3 || together.SignalAndWait deadline)

    Batch.run (Seats(5, never)) 3 50 none ignore createWorker
    Assert.Equal(3, created.Value)
    Assert.Equal<string>(List.replicate 50 "caller", seen)

[<Fact>]
let ``short work gets its turn beside endless batches, which then stop when cancelled`` () =
    let seats = Seats(1, never)
    let backlog, counts = Backlog(seats, fun () -> 32), Array.zeroCreate<int> 3
    use source = new CancellationTokenSource()

    let endless index () =
        batch seats 1 Int32.MaxValue source.Token (fun _ ->
            counts[index] <- 1
            Thread.Sleep 1)

    let tasks = Array.init 3 (fun index -> backlog.Start(source.Token, endless index))
    until (fun () -> Array.sum counts = 3)
    Assert.Equal(7, result (backlog.Start(none, fun () -> 7)))
    source.Cancel()

    for task in tasks do
        Assert.ThrowsAny<OperationCanceledException>(Action(fun () -> result task)) |> ignore
        Assert.True task.IsCanceled

    Assert.Equal((0, 0), (seats.Busy, seats.Waiting))

[<Fact>]
let ``work that waits for a seat or for a thread is withdrawn without running`` () =
    let seats = Seats(1, never)
    let backlog, ran = Backlog(seats, fun () -> 2), ref false
    use release = new ManualResetEventSlim()
    use first = new CancellationTokenSource()
    use second = new CancellationTokenSource()
    let holder = backlog.Start(none, fun () -> release.Wait deadline)
    until (fun () -> seats.Busy = 1)
    let forSeat = backlog.Start(first.Token, fun () -> ran.Value <- true)
    until (fun () -> seats.Waiting = 1)
    let forThread = backlog.Start(second.Token, fun () -> ran.Value <- true)
    Assert.Equal(1, backlog.Count)
    second.Cancel()
    Assert.True(forThread.IsCanceled && backlog.Count = 0)
    first.Cancel()
    until (fun () -> forSeat.IsCanceled)
    release.Set()
    Assert.True(result holder && not ran.Value)

[<Fact>]
let ``more seats let waiting work begin`` () =
    let seats = Seats(1, never)
    let backlog = Backlog(seats, fun () -> 32)
    use together = new Barrier 2
    let tasks = Array.init 2 (fun _ -> backlog.Start(none, fun () -> together.SignalAndWait deadline))
    until (fun () -> seats.Waiting = 1)
    seats.Resize 2
    Assert.True(Array.forall result tasks)

[<Theory>]
[<InlineData(1)>]
[<InlineData(2)>]
let ``a batch within a batch shares its seats`` (capacity: int) =
    let seats, total = Seats(capacity, never), ref 0

    let inner _ =
        batch seats 2 10 none (fun _ ->
            Thread.Sleep 1
            Interlocked.Increment &total.contents |> ignore)

    let backlog = Backlog(seats, fun () -> 32)

    Array.init 2 (fun _ -> backlog.Start(none, fun () -> batch seats 2 4 none inner))
    |> Array.iter result

    Assert.Equal(80, total.Value)

[<Fact>]
let ``work that blocks in the only seat on other work does not deadlock`` () =
    let backlog = Backlog(Seats(1, TimeSpan.FromMilliseconds 10.0), fun () -> 1)
    Assert.Equal(7, result (backlog.Start(none, fun () -> result (backlog.Start(none, fun () -> 7)))))

[<Fact>]
let ``the first exception stops a batch, reaches its caller and frees the seats`` () =
    let seats = Seats(3, never)

    let failing () =
        batch seats 3 Int32.MaxValue none (fun job ->
            if job = 100 then
                raise (FormatException "mine"))

    let task = Backlog(seats, fun () -> 1).Start(none, failing)
    Assert.Equal("mine", Assert.Throws<FormatException>(Action(fun () -> result task)).Message)
    until (fun () -> seats.Busy = 0)
