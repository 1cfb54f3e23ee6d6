/// Three estimates of the information on θ in one row, where the likelihood needs the rows themselves.
/// The objective must be on the samples themselves and at θ, and is left there.
module internal SemFunctional.Core.CasewiseInformation

/// Whether the objective is such a likelihood. Its expected information then holds only under further assumptions.
let applies (objective: Objective) : bool =
    objective.Groups[0].Sample.Casewise.IsSome

/// Σ over groups of (n_g/n)·Δ′XΔ, where `add` gets a group's sample, its derivatives at σ(θ), and Δ.
let private overGroups (objective: Objective) (add: Matrix -> GroupSample -> Casewise -> Matrix -> unit) : Matrix =
    let structure, total = objective.Structure, ArrowMatrix objective.Sharing

    for index, group in Array.indexed objective.Groups do
        let block = total.Block index
        let jacobian = Matrix(block.Rows, group.Target.Length)
        structure.Jacobian(index, jacobian)
        add block group.Sample (group.Sample.Casewise.Value(structure.Implied index)) (Matrix.transpose jacobian)
        Matrix.mirror block
        Matrix.scale objective.Shares[index] block

    ArrowMatrix.dense total

/// The expected information, given the patterns.
let expected (objective: Objective) : Matrix =
    overGroups objective (fun total _ casewise jacobian ->
        Products.addTransposedProduct total 1.0 jacobian (Products.product (casewise.Expected()) jacobian))

/// The mean outer product of the rows' scores.
let firstOrder (objective: Objective) : Matrix =
    overGroups objective (fun total sample casewise jacobian ->
        let block = Matrix(Limits.BlockRows, jacobian.Rows)

        for first in 0 .. block.Capacity .. sample.Count - 1 do
            casewise.Scores first block
            Products.addLowerCross total 1.0 (Products.product block jacobian))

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
