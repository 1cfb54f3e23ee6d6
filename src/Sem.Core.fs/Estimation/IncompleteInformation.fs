/// Three estimates of the information on θ in one row of a FIML fit. The objective must be at θ, and is left there.
module internal SemFunctional.Core.IncompleteInformation

/// Whether the objective is that of FIML.
let applies (objective: Objective) : bool = objective.Groups[0] :? FullInformation

/// Σ over groups of (n_g/n)·Δ′XΔ, where `add` gets the factor, the group's derivatives at σ(θ), and Δ.
let private overGroups (objective: Objective) (add: Matrix -> float -> PatternDerivatives -> Matrix -> unit) : Matrix =
    let structure = objective.Structure
    let total = Matrix(structure.Dimension, structure.Dimension)

    for index, group in Array.indexed objective.Groups do
        let jacobian = Matrix(structure.Dimension, group.Target.Length)
        structure.Jacobian(index, jacobian)
        let derivatives = PatternDerivatives((group :?> FullInformation).Rows, structure.Implied index)
        add total objective.Weights[index] derivatives (Matrix.transpose jacobian)

    Matrix.mirror total
    total

/// The expected information, given the patterns.
let expected (objective: Objective) : Matrix =
    overGroups objective (fun total weight derivatives jacobian ->
        Products.addTransposedProduct total weight jacobian (Products.product (derivatives.Information false) jacobian))

/// The mean outer product of the rows' scores.
let firstOrder (objective: Objective) : Matrix =
    overGroups objective (fun total weight derivatives jacobian ->
        let block = Matrix(CompleteMoments.BlockRows, jacobian.Rows)

        for first in 0 .. block.Capacity .. derivatives.Rows - 1 do
            derivatives.Scores(first, block)
            Products.addLowerCross total weight (Products.product block jacobian))

/// The Cholesky factor of the observed information, which is half the Hessian of F.
let observedFactor (objective: Objective) (theta: float[]) : Matrix =
    let information = Matrix(theta.Length, theta.Length)
    objective.Gradient(Array.zeroCreate theta.Length)
    let defined = Curvature.differenced objective theta information
    Matrix.scale 0.5 information

    if defined && Cholesky.factor information then
        information
    else
        Refuse.With(ErrorKind.Computation, "The observed information is not positive definite at the estimates.")
