/// The paper's formulas as written, with dense matrices: the oracle of the fast pipeline.
module PropertyTests.Dense

open MathNet.Numerics.LinearAlgebra
open SemFunctional.Core

type M = Matrix<float>

let build = M.Build

let private pairs p =
    [|
        for i in 0 .. p - 1 do
            for j in 0..i -> i, j
    |]

let private blockDiagonal (blocks: M seq) = blocks |> Seq.reduce _.DiagonalStack

/// Γ_NT: σᵢₖσⱼₗ + σᵢₗσⱼₖ
let private normalGamma (sigma: M) =
    let index = pairs sigma.RowCount

    build.Dense(
        index.Length,
        index.Length,
        fun a b ->
            let (i, j), (k, l) = index[a], index[b]
            sigma[i, k] * sigma[j, l] + sigma[i, l] * sigma[j, k]
    )

/// Each group's centred rows.
let private groupRows (fit: Fit) =
    let selection = fit.Solution.Intake.Selection.Value

    [
        for _, rows in selection.Groups do
            let x =
                build.Dense(rows.Length, selection.Columns.Length, fun i j -> selection.Columns[j].Values[rows[i]])

            let means = x.ColumnSums() / float rows.Length
            x.MapIndexed(fun _ j value -> value - means[j])
    ]

let private groupGamma means unbiased (x: M) =
    let n, index = float x.RowCount, pairs x.ColumnCount
    let s = x.TransposeThisAndMultiply x / n

    let products =
        build.Dense(x.RowCount, index.Length, fun r a -> let i, j = index[a] in x[r, i] * x[r, j] - s[i, j])

    let vech = build.Dense(index.Length, 1, fun a _ -> s[fst index[a], snd index[a]])

    let plain, mixed =
        products.TransposeThisAndMultiply products / n, x.TransposeThisAndMultiply products / n

    let covariances, third =
        if unbiased then
            let denominator = (n - 2.0) * (n - 3.0)

            n * (n - 1.0) / denominator * plain
            - n / denominator * (normalGamma s - 2.0 / (n - 1.0) * vech * vech.Transpose()),
            n / (n - 2.0) * mixed
        else
            plain, mixed

    if means then s.Append(third).Stack(third.Transpose().Append covariances) else covariances

let gamma unbiased (fit: Fit) =
    groupRows fit
    |> List.map (fun x -> groupGamma fit.HasMeans unbiased x * (float fit.SampleSize / float x.RowCount))
    |> blockDiagonal

let private implied (fit: Fit) (theta: float[]) =
    let structure = fit.Solution.Problem.Structure()
    structure.Evaluate theta |> ignore
    [| for group in 0 .. fit.Groups.Length - 1 -> structure.Implied group |]

let centralDifferences (f: float[] -> float[]) (theta: float[]) =
    let column j =
        let at step =
            f (Array.updateAt j (theta[j] + step) theta)

        Array.map2 (fun up down -> (up - down) / 2e-5) (at 1e-5) (at -1e-5)

    build.DenseOfColumnArrays(Array.init theta.Length column)

let delta (fit: Fit) (theta: float[]) =
    centralDifferences (implied fit >> Array.concat) theta

let weight (fit: Fit) (theta: float[]) =
    let p = fit.Variables.Length

    let normal (sigma: M) =
        if fit.HasMeans then
            sigma.Inverse().DiagonalStack((normalGamma sigma).Inverse())
        else
            (normalGamma sigma).Inverse()

    let ofGroup (x: M) (moments: float[]) =
        let own = groupGamma fit.HasMeans false x

        match fit.Estimator with
        | Estimator.ML ->
            normal (
                build.Dense(
                    p,
                    p,
                    fun i j ->
                        moments[(if fit.HasMeans then p else 0) + System.Array.IndexOf(pairs p, (max i j, min i j))]
                )
            )
        | Estimator.GLS -> normal (x.TransposeThisAndMultiply x / float (x.RowCount - 1))
        | Estimator.ULS -> build.DenseIdentity own.RowCount
        | Estimator.DWLS -> build.DenseOfDiagonalVector(1.0 / own.Diagonal())
        | _ -> own.Inverse()
        * (float x.RowCount / float fit.SampleSize)

    Seq.map2 ofGroup (groupRows fit) (implied fit theta) |> blockDiagonal

/// U = V − VΔ(Δ′VΔ)⁻¹Δ′V
let u (v: M) (delta: M) =
    v - v * delta * (delta.Transpose() * v * delta).Inverse() * delta.Transpose() * v

let fitU (fit: Fit) =
    u (weight fit fit.Solution.Minimum.Theta) (delta fit fit.Solution.Minimum.Theta)

/// The real parts of the `count` eigenvalues that are largest in size, descending.
let eigenvalues count (matrix: M) =
    matrix.Evd(Symmetricity.Asymmetric).EigenValues
    |> Seq.map _.Real
    |> Seq.sortByDescending abs
    |> Seq.take count
    |> Seq.sortDescending
    |> List.ofSeq
