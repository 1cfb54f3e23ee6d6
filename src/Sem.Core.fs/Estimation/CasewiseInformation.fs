/// Three estimates of the information on θ in one row, where the likelihood needs the rows themselves.
/// The objective must be on the samples themselves and at θ, and is left there.
module internal SemFunctional.Core.CasewiseInformation

/// Whether the objective is such a likelihood. Its expected information then holds only under further assumptions.
let applies (objective: Objective) : bool =
    objective.Groups[0].Sample.Casewise.IsSome

let private casewise (objective: Objective) (index: int) : Casewise =
    objective.Groups[index].Sample.Casewise.Value(objective.Structure.Implied index)

/// The expected information, given the patterns: Σ over groups of (n_g/n)·Δ′HΔ.
let expected (objective: Objective) : Matrix =
    let total = ArrowMatrix objective.Sharing

    for index, group in Array.indexed objective.Groups do
        let block = total.Block index
        let jacobian = Matrix(block.Rows, group.Target.Length)
        objective.Structure.Jacobian(index, jacobian)
        let image = Products.product ((casewise objective index).Expected()) (Matrix.transpose jacobian)
        Products.addProduct block objective.Shares[index] jacobian image
        Matrix.mirror block

    ArrowMatrix.dense total

/// The mean outer product of the units' scores.
let firstOrder (objective: Objective) : Matrix =
    UnitScores.outerProduct objective (UnitScores.ofMoments objective (casewise objective >> _.Scores))

/// The Cholesky factor of the observed information, which is half the Hessian of F. It serves draws too.
let observedFactor (objective: Objective) (theta: float[]) : Matrix =
    let hessian = ArrowMatrix objective.Sharing
    let defined = Curvature.differenced objective theta hessian
    let information = ArrowMatrix.dense hessian
    Matrix.scale 0.5 information

    if defined && Cholesky.factor information then
        information
    else
        Refuse.With(ErrorKind.Computation, "The observed information is not positive definite at the estimates.")
