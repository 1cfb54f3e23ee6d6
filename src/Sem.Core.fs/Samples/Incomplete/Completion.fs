/// Joint means and covariances that agree with given ones on some sets of variables.
module internal SemFunctional.Core.Completion

[<Literal>]
let private SweepLimit = 200

/// The normal law that has the target's margin on these variables, and keeps the law of the others given them.
/// With B the regression of all on them, μ gains B(μ* − μ) and Σ gains B(Σ* − Σ)B′. None unless their Σ is positive definite.
let withMargin (layout: Layout) (variables: int[]) (target: float[]) (moments: float[]) : float[] option =
    let covariance, gap = Layout.covariance layout moments, Array.map2 (-) target moments
    let across = Matrix.rows variables covariance

    Cholesky.tryFactor (Matrix.columns variables across)
    |> Option.map (fun upper ->
        let slopes = Products.product (Cholesky.inverse upper) across
        let change = Matrix.columns variables (Matrix.rows variables (Layout.covariance layout gap))
        let shift = Products.product (Matrix.ofRow (Array.map (Array.get gap) variables)) slopes
        Products.addTransposedProduct covariance 1.0 slopes (Products.product change slopes)
        Layout.pack layout (Array.map2 (+) (Layout.means layout moments) (Matrix.row 0 shift)) covariance)

/// The target with its other covariances chosen to make it positive definite, given those within the cliques, which are at
/// the `known` places. Any choice will do, since no likelihood depends on it. Iterative proportional scaling (Speed and
/// Kiiveri 1986) leads towards the one of greatest determinant, for cohorts in one sweep. None where there is none.
let find (layout: Layout) (cliques: int[][]) (known: int[]) (target: float[]) : float[] option =
    let covariance = Layout.covariance layout target

    let logDeterminant (moments: float[]) =
        Cholesky.tryFactor (Layout.covariance layout moments) |> Option.map Cholesky.logDeterminant

    let rec sweep (remaining: int) (moments: float[]) =
        cliques
        |> Array.fold (fun held clique -> Option.bind (withMargin layout clique target) held) (Some moments)
        |> Option.bind (fun scaled ->
            let exact = Array.copy scaled
            known |> Array.iter (fun place -> exact[place] <- target[place])

            match logDeterminant scaled, logDeterminant exact with
            | Some near, Some reached when reached > near - 0.5 -> Some exact
            | Some _, _ when remaining > 0 -> sweep (remaining - 1) scaled
            | _ -> None)

    if
        cliques
        |> Array.forall (fun clique -> Cholesky.factor (Matrix.columns clique (Matrix.rows clique covariance)))
    then
        Matrix.init layout.Variables layout.Variables (fun i j -> if i = j then covariance[i, i] else 0.0)
        |> Layout.pack layout (Layout.means layout target)
        |> sweep SweepLimit
    else
        None
