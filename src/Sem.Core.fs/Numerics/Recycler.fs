namespace SemFunctional.Core

/// Matrices of zeros for work that one thread does again and again. A large new matrix costs page faults and a full
/// collection, so each round gets those of the round before, where they fit.
[<Sealed>]
type internal Recycler() =
    let kept = ResizeArray<Matrix>()
    let mutable next = 0
    let mutable isReused = false

    /// Begins a round. The matrices of the last one must no longer be in use.
    member _.Restart() : unit =
        next <- 0
        isReused <- true

    member _.Take(rows: int, columns: int) : Matrix =
        if next = kept.Count then
            kept.Add(Matrix(rows, columns, isReused))
        elif kept[next].Columns <> columns || kept[next].Capacity < rows then
            kept[next] <- Matrix(rows, columns, isReused)
        else
            kept[next].Rows <- rows
            kept[next].Clear()

        next <- next + 1
        kept[next - 1]
