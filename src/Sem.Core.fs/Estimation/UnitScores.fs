/// Sums over the units' scores in θ. `scores` gives one group's, over √n_g, to a function that takes them a block
/// at a time with the number of its first unit.
module internal SemFunctional.Core.UnitScores

/// Where groups share their units, each unit's scores from all of them, with the groups weighted by √(n_g/n).
let joint (objective: Objective) (scores: int -> (int -> Matrix -> unit) -> unit) : Matrix =
    let all = Matrix(objective.Groups[0].Sample.UnitCount, objective.Sharing.Dimension)

    for index in 0 .. objective.Groups.Length - 1 do
        let uses, root = objective.Sharing.Uses index, sqrt objective.Shares[index]

        scores index (fun first block ->
            for i in 0 .. block.Rows - 1 do
                for k in 0 .. uses.Length - 1 do
                    all[first + i, uses[k]] <- all[first + i, uses[k]] + root * block[i, k])

    all

/// The mean outer product of the scores.
let outerProduct (objective: Objective) (scores: int -> (int -> Matrix -> unit) -> unit) : Matrix =
    if objective.Groups[0].Sample.IsJoint then
        let total = Matrix(objective.Sharing.Dimension, objective.Sharing.Dimension)
        Products.cross total (joint objective scores)
        total
    else
        let total = ArrowMatrix objective.Sharing

        for index in 0 .. objective.Groups.Length - 1 do
            let block = total.Block index
            scores index (fun _ -> Products.addLowerCross block objective.Shares[index])
            Matrix.mirror block

        ArrowMatrix.dense total

/// The estimator's own scores, Δ′Vz.
let ofEstimator (objective: Objective) (index: int) (take: int -> Matrix -> unit) : unit =
    objective.Groups[index].Scores(objective.Derivatives index, (objective.Sharing.Uses index).Length, take)

/// Δ′u, from a way to fill blocks with a group's scores u in σ.
let ofMoments
    (objective: Objective)
    (inMoments: int -> int -> Matrix -> unit)
    (index: int)
    (take: int -> Matrix -> unit)
    : unit =
    let group = objective.Groups[index]
    let jacobian = Matrix((objective.Sharing.Uses index).Length, group.Target.Length)
    objective.Structure.Jacobian(index, jacobian)
    let tangent, fill = Matrix.transpose jacobian, inMoments index

    for first in 0 .. group.Block.Capacity .. group.Sample.UnitCount - 1 do
        fill first group.Block
        take first (Products.product group.Block tangent)
