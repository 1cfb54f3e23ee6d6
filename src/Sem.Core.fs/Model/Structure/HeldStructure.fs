namespace SemFunctional.Core

/// A moment structure with some coordinates held where θ has them, in the coordinates that remain.
[<Sealed>]
type internal HeldStructure(inner: MomentStructure, theta: float[], held: int[]) =
    inherit MomentStructure()
    let free, point = Array.except held [| 0 .. theta.Length - 1 |], Array.copy theta
    let coordinates = Array.map (Array.get inner.Coordinates) free

    let sharing =
        let remaining (group: int) =
            inner.Sharing.Uses group
            |> Array.map (fun j -> System.Array.BinarySearch<int>(free, j))
            |> Array.filter (fun place -> place >= 0)
            |> Array.sort

        Sharing(free.Length, Array.init inner.Sharing.Groups remaining)

    override _.Coordinates = coordinates
    override _.Sharing = sharing
    override _.Implied group = inner.Implied group
    override _.Values = inner.Values
    override _.Faults() = inner.Faults()

    override _.ValueJacobian() =
        Matrix.rows free (inner.ValueJacobian())

    override _.Evaluate remaining =
        free |> Array.iteri (fun k j -> point[j] <- remaining[k])
        inner.Evaluate point

    override _.Jacobian(group, target) =
        let uses = inner.Sharing.Uses group
        let all = Matrix(uses.Length, target.Columns)
        inner.Jacobian(group, all)
        let places = sharing.Uses group |> Array.map (fun k -> System.Array.IndexOf(uses, free[k]))
        Matrix.copyInto target (Matrix.rows places all)
