namespace SemFunctional.Core

/// F(θ) = Σ over groups of (multiplier/n)·F(s, σ(θ)), on one thread. Derivatives are at the last θ given to `Value`.
[<AbstractClass>]
type internal Objective(structure: MomentStructure, groups: Discrepancy[]) =
    let count = groups |> Array.sumBy _.Sample.Count
    let weights = groups |> Array.map (fun group -> group.Multiplier / float count)

    member _.Structure: MomentStructure = structure
    member _.Groups: Discrepancy[] = groups
    member _.Weights: float[] = weights

    /// n
    member _.Count: int = count

    member val Cancellation = System.Threading.CancellationToken.None with get, set

    member val Unit: float = groups |> Array.map _.Unit |> Array.min

    /// NaN where F is undefined.
    abstract Value: theta: float[] -> float

    default _.Value theta =
        let mutable total = if structure.Evaluate theta then 0.0 else nan

        for group in 0 .. groups.Length - 1 do
            if System.Double.IsFinite total then
                total <- total + weights[group] * groups[group].Evaluate(structure.Implied group)

        if System.Double.IsFinite total then total else nan

    abstract Gradient: target: float[] -> unit

    /// The expected Hessian, 2Δ′VΔ. Call `Gradient` first.
    abstract Information: target: Matrix -> unit

    /// Writes the gradient, and returns Δ′VΔ as a new matrix.
    member this.HalfInformation(gradient: float[]) : Matrix =
        let information = Matrix(structure.Dimension, structure.Dimension)
        this.Gradient gradient
        this.Information information
        Matrix.scale 0.5 information
        information

    /// The exact Hessian; false where it is not known. Call `Gradient` first.
    abstract Hessian: target: Matrix -> bool

    /// (WΔ)′ of one group.
    abstract WhitenedJacobian: group: int * target: Matrix -> unit

/// Any discrepancy of any structure, through the dense Jacobian.
[<Sealed>]
type internal DenseObjective(structure: MomentStructure, groups: Discrepancy[]) =
    inherit Objective(structure, groups)

    let sizes = groups |> Array.map _.Target.Length
    let jacobians = sizes |> Array.map (fun size -> Matrix(structure.Dimension, size))
    let transposed = sizes |> Array.map (fun size -> Matrix(size, structure.Dimension))
    let slopes = sizes |> Array.map Array.zeroCreate<float>
    let part = Array.zeroCreate<float> structure.Dimension
    let mutable whitened = false

    override this.Gradient target =
        System.Array.Clear target
        whitened <- false

        for group in 0 .. groups.Length - 1 do
            structure.Jacobian(group, jacobians[group])
            groups[group].Gradient slopes[group]
            Products.apply part jacobians[group] slopes[group]

            for j in 0 .. part.Length - 1 do
                target[j] <- target[j] + this.Weights[group] * part[j]

    override this.Information target =
        target.Clear()

        for group in 0 .. groups.Length - 1 do
            if not whitened then
                groups[group].Whitener.Apply jacobians[group]
                Matrix.transposeInto transposed[group] jacobians[group]

            Products.addLowerCross target (2.0 * this.Weights[group]) transposed[group]

        whitened <- true
        Matrix.mirror target

    override _.Hessian _ = false

    override _.WhitenedJacobian(group, target) =
        structure.Jacobian(group, target)
        groups[group].Whitener.Apply target
