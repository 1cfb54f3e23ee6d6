namespace SemFunctional.Core

/// Which coordinates of a vector each group uses. Groups are joined only by the coordinates that they share.
[<Sealed>]
type internal Sharing(dimension: int, used: int[][]) =
    let users = Array.zeroCreate<int> dimension

    do
        for coordinates in used do
            for j in coordinates do
                users[j] <- users[j] + 1

    let shared = Array.init dimension id |> Array.filter (fun j -> users[j] <> 1)
    let own = used |> Array.map (Array.filter (fun j -> users[j] = 1))
    let common = used |> Array.map (Array.filter (fun j -> users[j] <> 1))
    let uses = Array.map2 Array.append own common
    let places = common |> Array.map (Array.map (fun j -> System.Array.BinarySearch<int>(shared, j)))

    member _.Dimension: int = dimension
    member _.Groups: int = used.Length
    /// A group's coordinates: first its own, then those that it shares.
    member _.Uses(group: int) : int[] = uses[group]
    /// How many coordinates a group alone uses.
    member _.Own(group: int) : int = own[group].Length
    /// The coordinates that are no one group's own, ascending.
    member _.Shared: int[] = shared
    /// For each coordinate that a group shares, its place in `Shared`.
    member _.Places(group: int) : int[] = places[group]

module internal Sharing =
    /// Every group uses every coordinate.
    let complete (groups: int) (dimension: int) : Sharing =
        Sharing(dimension, Array.create groups (Array.init dimension id))

    /// The coordinates that any of these groups uses, ascending.
    let union (sharing: Sharing) (groups: int[]) : int[] =
        groups |> Array.collect sharing.Uses |> Array.distinct |> Array.sort

    /// The smallest sets of groups that share nothing with the others.
    let bundles (sharing: Sharing) : int[][] =
        let leader, firstUser = Array.init sharing.Groups id, Array.create sharing.Shared.Length -1

        let rec find (group: int) =
            if leader[group] = group then group else find leader[group]

        for group in 0 .. sharing.Groups - 1 do
            for place in sharing.Places group do
                if firstUser[place] < 0 then
                    firstUser[place] <- group
                else
                    leader[find group] <- find firstUser[place]

        Array.init sharing.Groups id |> Array.groupBy find |> Array.map snd

    /// Sets of coordinates, each with at most one of any group, that together hold them all.
    let rounds (sharing: Sharing) : int[][] =
        let groups = Array.init sharing.Groups id

        let ownAt (place: int) =
            groups
            |> Array.filter (fun group -> place < sharing.Own group)
            |> Array.map (fun group -> (sharing.Uses group)[place])

        Array.append
            (Array.init (Array.max (Array.map sharing.Own groups)) ownAt)
            (Array.map Array.singleton sharing.Shared)
