namespace SemFunctional.Core

open System.Runtime.CompilerServices

/// What the sandwich and the scaling factor need of Γ. Nothing here has the size of Γ itself.
[<NoEquality; NoComparison>]
type internal Scores =
    {
        /// (Δ′VΔ)⁻¹
        Bread: Matrix
        /// Δ′VΓVΔ
        Meat: Matrix
        /// tr VΓ
        Spread: float
    }

module internal Scores =
    let private invert (information: Matrix) : Matrix =
        match Cholesky.tryFactor information with
        | Some upper -> Cholesky.inverse upper
        | None -> Refuse.With(ErrorKind.Computation, "The information matrix is singular at the estimates.")

    /// (Δ′VΔ)⁻¹, with the groups weighted by n_g/n.
    let bread (estimator: Estimator) (objective: Objective) : Matrix =
        if estimator = Estimator.ML then
            invert (objective.HalfInformation(Array.zeroCreate objective.Structure.Dimension))
        else
            invert (Products.gram (Geometry(objective).Jacobian()))

    /// Adds one group's Δ′VΓVΔ, times its share of the rows, to the lower triangle. Returns its tr VΓ.
    let private addDense (meat: Matrix) (share: float) (objective: Objective) (index: int) : float =
        let group = objective.Groups[index]
        let jacobian, scores = Matrix(meat.Rows, group.Target.Length), Matrix(group.Block.Capacity, meat.Rows)
        objective.WhitenedJacobian(index, jacobian)
        let tangent, squares = Matrix.transpose jacobian, Array.zeroCreate group.Target.Length

        for first in 0 .. group.Block.Capacity .. group.Moments.Rows - 1 do
            group.Influence(first, group.Block)
            Matrix.addColumnSquares squares group.Block
            Products.multiply scores group.Block tangent
            Products.addLowerCross meat share scores

        Array.sum squares

    /// The same from factored derivatives, with nothing of the length of the moments.
    /// With R the mean of yy′, tr VΓ is the mean of ½(y·y)² less ½tr R², plus tr R with means.
    let private addFactored
        (meat: Matrix)
        (share: float)
        (derivatives: RankTwoDerivatives)
        (likelihood: Likelihood)
        (moments: CompleteMoments)
        : float =
        let whitener, count = likelihood.Normal, float moments.Rows
        let scores, total = Matrix(CompleteMoments.BlockRows, meat.Rows), Matrix(1, meat.Rows)
        let mutable fourth = 0.0

        for first in 0 .. scores.Capacity .. moments.Rows - 1 do
            let struct (rows, _) = moments.Centred(first, whitener.InverseTransposed)
            derivatives.Scores(rows, scores)
            Products.addLowerCross meat (share / count) scores
            fourth <- fourth + Products.fourthPowers rows

            for i in 0 .. scores.Rows - 1 do
                Matrix.addRow total 0 1.0 scores i

        Matrix.addOuter meat (-share / (count * count)) (Matrix.row 0 total)

        let spread =
            Products.product whitener.Inverse (Products.product moments.Covariance whitener.InverseTransposed)

        let ofMeans = if likelihood.Sample.Layout.Value.HasMeans then Matrix.trace spread else 0.0
        0.5 * (fourth / count - Matrix.inner spread spread) + ofMeans

    let private addGroup (meat: Matrix) (objective: Objective) (index: int) : float =
        let group = objective.Groups[index]
        let share = float group.Sample.Count / float objective.Count

        match objective, group, group.Moments with
        | (:? PathObjective as path), (:? Likelihood as likelihood), (:? CompleteMoments as moments) ->
            addFactored meat share (path.Derivatives index) likelihood moments
        | _ -> addDense meat share objective index

    let private compute (solution: Solution) : Scores =
        let objective = Problem.objectiveAt solution.Minimum.Theta solution.Problem
        let inverse = bread solution.Estimator objective
        let meat = Matrix(inverse.Rows, inverse.Rows)
        let spread = Array.init objective.Groups.Length (addGroup meat objective) |> Array.sum
        Matrix.mirror meat
        { Bread = inverse; Meat = meat; Spread = spread }

    let private known = ConditionalWeakTable<Solution, Lazy<Scores>>()

    /// One pass over the rows, which standard errors and fit indices share.
    let ofSolution (solution: Solution) : Scores =
        known.GetValue(solution, (fun key -> lazy (compute key))).Value

    /// (Δ′VΔ)⁻¹Δ′VΓVΔ(Δ′VΔ)⁻¹
    let sandwich (scores: Scores) : Matrix =
        Products.product (Products.product scores.Bread scores.Meat) scores.Bread

    /// tr UΓ, the sum of the eigenvalues and so the mean of T.
    let trace (scores: Scores) : float =
        scores.Spread - Matrix.inner scores.Bread scores.Meat
