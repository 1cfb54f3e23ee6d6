/// Turns the exceptions of the C# packages back into the core's errors.
module internal SemFunctional.FSharp.Attempt

open System
open System.Collections.Generic
open System.IO
open SemFunctional
open SemFunctional.Core

let private terms: Terms = Terms [ KeyValuePair(Term.Covariance, "DataFile.readCovariance") ]

let private kindOf (error: SemException) : ErrorKind =
    match error with
    | :? SemIdentificationException -> ErrorKind.NotIdentified
    | :? SemNestingException -> ErrorKind.NotNested
    | :? SemModelException -> ErrorKind.Model
    | :? SemDataException -> ErrorKind.Data
    | :? SemOptionException -> ErrorKind.Option
    | :? SemLimitException -> ErrorKind.Limit
    | _ -> ErrorKind.Computation

/// A path that cannot be written is a faulty option.
let run (work: unit -> 'T) : Result<'T, SemError> =
    try
        Ok(work ())
    with
    | :? SemException as error -> Error(SemError(kindOf error, terms.Say error.Wording, None))
    | :? IOException
    | :? UnauthorizedAccessException as error -> Error(SemError(ErrorKind.Option, error.Message, None))
