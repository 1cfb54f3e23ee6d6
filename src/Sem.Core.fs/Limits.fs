/// Sizes past which a job is refused at once. docs/limits.md states them.
module internal SemFunctional.Core.Limits

open System

[<Literal>]
let Variables = 1_000

[<Literal>]
let Groups = 500

/// Categories of one ordinal item.
[<Literal>]
let Categories = 50

[<Literal>]
let FreeParameters = 10_000

[<Literal>]
let TableRows = 200_000

[<Literal>]
let ModelCharacters = 2_000_000

/// Characters in one name, label or number of a model.
[<Literal>]
let NameLength = 1_000

[<Literal>]
let ExpressionDepth = 100

/// Terms and operators in one expression, with its definitions written out.
[<Literal>]
let ExpressionSize = 20_000

[<Literal>]
let TotalExpressionSize = 1_000_000

[<Literal>]
let Draws = 10_000_000

let require (what: string) (limit: int) (actual: int64) : unit =
    if actual > int64 limit then
        Refuse.With(ErrorKind.Limit, "Too many {0}: {1:N0}, and the limit is {2:N0}.", what, actual, limit)

/// Refuses work whose doubles would not fit in the memory that this process may use.
let requireMemory (what: string) (doubles: float) : unit =
    let size (bytes: float) =
        if bytes < 1e9 then
            Text.Format("{0:F0} MB", bytes / 1048576.0)
        else
            Text.Format("{0:F1} GB", bytes / 1073741824.0)

    let needed = 8.0 * doubles

    // Asking the runtime costs more than a small allocation does.
    if needed > 1e7 then
        let available = float (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)

        if needed > available then
            Refuse.With(
                ErrorKind.Limit,
                "{0} would need {1} of memory, and {2} is available.",
                what,
                size needed,
                size available
            )

/// Rows that are read at a time, so that memory does not grow with their number.
[<Literal>]
let BlockRows = 256

/// The most moments of several groups that are worked on as one dense matrix.
[<Literal>]
let DenseMoments = 600
