namespace SemFunctional.Core

/// What a kernel computes for one group, over all variables: E′ with E = (I − A)⁻¹, the covariances and the means.
[<NoEquality; NoComparison>]
type internal PathState = { Effects: Matrix; Covariance: Matrix; Means: float[] }

/// The factors of a path model's derivatives, each of which has rank two. They follow the structure's θ.
[<NoEquality; NoComparison>]
type internal PathFactors = { Model: PathModel; Rows: TableValues; States: PathState[] }

/// One thread's evaluator of σ(θ) and Δ(θ): the seam behind which text, classes and a user's own function differ.
[<AbstractClass>]
type internal MomentStructure() =
    /// For each coordinate of θ, the entry of `Values` that it is.
    abstract Coordinates: int[]

    /// The coordinates on which each group's σ depends.
    abstract Sharing: Sharing

    /// Moves to θ. False where σ(θ) is undefined. All that follows is at the last θ.
    abstract Evaluate: theta: float[] -> bool

    /// As `Evaluate`, but only this group need follow. What the others give is then undefined.
    abstract EvaluateIn: group: int * theta: float[] -> bool

    default this.EvaluateIn(_, theta) = this.Evaluate theta

    /// σ of one group.
    abstract Implied: group: int -> float[]

    /// Writes Δ′ of one group: a row for each coordinate that it uses, in the order of `Sharing.Uses`.
    abstract Jacobian: group: int * target: Matrix -> unit

    /// Δ in factored form, where it has one. That is the fast route.
    abstract Factors: PathFactors option

    default _.Factors = None

    /// The parameters as users see them, fixed and tied ones too: one for each row of the parameter table.
    abstract Values: float[]

    /// The derivatives of `Values`, as a new matrix with a row for each coordinate of θ.
    abstract ValueJacobian: unit -> Matrix

    /// Why no population has these parameters, such as a negative variance. Empty where they are admissible.
    abstract Faults: unit -> string list

    /// The coordinates that move only the means, and those linearly: intercepts and thresholds.
    abstract Locations: int[]
    default _.Locations = [||]

    /// q
    member this.Dimension: int = this.Coordinates.Length

    /// The θ whose coordinates agree with these values.
    member this.ThetaOf(values: float[]) : float[] =
        this.Coordinates |> Array.map (Array.get values)
