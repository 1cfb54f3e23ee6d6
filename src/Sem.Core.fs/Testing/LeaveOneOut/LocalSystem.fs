namespace SemFunctional.Core

/// The normal equations of a model as one group sees them, on one thread. The unknowns are the group's own coordinates
/// and then all shared ones. The other groups stay at the first point, and enter by the information that they have on
/// the shared coordinates. Information is that of all rows, n·Δ′VΔ.
[<Sealed>]
type internal LocalSystem(objective: Objective, group: int, others: Matrix) =
    let sharing, derivatives = objective.Sharing, objective.Derivatives group
    let own, count = sharing.Own group, objective.Groups[group].Sample.Mass
    let size = own + sharing.Shared.Length
    let places = Array.append (Array.init own id) (sharing.Places group |> Array.map ((+) own))
    let block, part = Matrix.buffer places.Length places.Length, Array.zeroCreate<float> places.Length
    let rest = Matrix(size, size)
    do Matrix.place rest own own others

    let factorBlock (target: Matrix) =
        if size = own then
            Matrix.copyInto target block
        else
            Matrix.copyInto target rest
            Matrix.addAt target places block

        Cholesky.factor target

    let spread (factor: float) (target: float[]) =
        System.Array.Clear target

        for k in 0 .. places.Length - 1 do
            target[places[k]] <- factor * part[k]

    member _.Size: int = size
    member _.Own: int = own
    /// The coordinate of θ that each unknown is.
    member val Coordinates: int[] = Array.append (Array.take own (sharing.Uses group)) sharing.Shared
    /// What the other groups add to the information.
    member _.Others: Matrix = rest

    /// Writes the factor of the information at the group's current θ. False where that is singular.
    member _.Information(target: Matrix) : bool =
        derivatives.Information(0.5 * count, block)
        factorBlock target

    /// The same with the Hessian, where it is known and positive definite.
    member _.Hessian(target: Matrix) : bool =
        derivatives.Hessian(0.5 * count, block) && factorBlock target

    /// Writes the gradient of ½n·F.
    member _.Gradient(target: float[]) : unit =
        derivatives.Gradient part
        spread (0.5 * count) target

    /// Writes (WΔ)′x.
    member _.Pull(whitened: Matrix, target: float[]) : unit =
        derivatives.Pull(whitened, part)
        spread 1.0 target

    /// Writes WΔ·t.
    member _.Push(direction: float[], target: Matrix) : unit =
        for k in 0 .. places.Length - 1 do
            part[k] <- direction[places[k]]

        derivatives.Push(part, target)

    /// (WΔ)′ as a new matrix.
    member _.Jacobian() : Matrix =
        let used = Objective.whitenedJacobian objective group

        if size = own then
            used
        else
            let all = Matrix(size, used.Columns)
            Matrix.scatterRows all places 0 used
            all

module internal LocalSystem =
    /// Each group's system at the objective's θ.
    let ofGroups (objective: Objective) : LocalSystem[] =
        let sharing, shared = objective.Sharing, objective.Sharing.Shared.Length

        // What a group knows of the shared coordinates once its own are eliminated.
        let contribution (group: int) (discrepancy: Discrepancy) =
            let size, own, result = (sharing.Uses group).Length, sharing.Own group, Matrix(shared, shared)

            if size > own then
                let block = Matrix(size, size)
                objective.Derivatives(group).Information(0.5 * discrepancy.Sample.Mass, block)

                if Cholesky.factorLeading own Cholesky.Singular block >= 0 then
                    Objective.singular ()

                Matrix.addAt
                    result
                    (sharing.Places group)
                    (Matrix.init (size - own) (size - own) (fun a b -> block[own + a, own + b]))

            result

        let contributions, total = Array.mapi contribution objective.Groups, Matrix(shared, shared)
        contributions |> Array.iter (Matrix.add total 1.0)

        contributions
        |> Array.mapi (fun group mine ->
            let others = Matrix.copy total
            Matrix.add others -1.0 mine
            LocalSystem(objective, group, others))
