namespace SemFunctional.Core

/// σ(θ) without the covariances that no row of a group has. `places` lists each group's remaining moments.
[<Sealed>]
type internal CoveredStructure(inner: MomentStructure, places: int[][]) =
    inherit MomentStructure()
    let implied = places |> Array.map (fun own -> Array.zeroCreate<float> own.Length)

    let whole =
        Array.init places.Length (fun group ->
            lazy (Matrix((inner.Sharing.Uses group).Length, (inner.Implied group).Length)))

    let gather (group: int) =
        let all, own = inner.Implied group, implied[group]
        places[group] |> Array.iteri (fun k place -> own[k] <- all[place])

    override _.Coordinates = inner.Coordinates
    override _.Sharing = inner.Sharing
    override _.Locations = inner.Locations
    override _.Values = inner.Values
    override _.ValueJacobian() = inner.ValueJacobian()
    override _.Faults() = inner.Faults()
    override _.Implied group = implied[group]

    override _.Evaluate theta =
        let isDefined = inner.Evaluate theta
        Seq.iter gather (seq { 0 .. places.Length - 1 })
        isDefined

    override _.EvaluateIn(group, theta) =
        let isDefined = inner.EvaluateIn(group, theta)
        gather group
        isDefined

    override _.Jacobian(group, target) =
        inner.Jacobian(group, whole[group].Value)
        Matrix.copyInto target (Matrix.columns places[group] whole[group].Value)
