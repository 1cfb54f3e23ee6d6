[<AutoOpen>]
module PropertyTests.Support

open System
open System.IO
open FsCheck.Xunit
open Xunit
open SemFunctional.Core

// Every property replays one fixed stream, so a run is repeatable.
[<assembly: Properties(Replay = "(20161,13)", MaxTest = 50, QuietOnSuccess = true)>]
do ()

let referencePath (relative: string) =
    Path.Combine(AppContext.BaseDirectory, "reference", relative)

let ok (result: Result<'T, SemError>) =
    match result with
    | Ok value -> value
    | Error error -> failwith error.Message

let refused (result: Result<'T, SemError>) =
    match result with
    | Ok _ -> failwith "Expected a refusal."
    | Error error -> error

/// Agreement to a tolerance that is relative above 1 and absolute below it.
let assertClose tolerance (expected: float) (actual: float) =
    Assert.True(abs (expected - actual) <= tolerance * max 1.0 (abs expected), $"expected {expected}, got {actual}")

let assertAllClose tolerance (expected: seq<float>) (actual: seq<float>) =
    Assert.Equal(Seq.length expected, Seq.length actual)
    Seq.iter2 (assertClose tolerance) expected actual
