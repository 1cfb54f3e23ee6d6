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

/// Positive definite joint moments that have these as the sample's, by iterative proportional scaling from `start`
/// (Speed and Kiiveri 1986). None where there are none. Any will do, since no likelihood depends on the gaps.
let find (scope: Scope) (start: float[]) (moments: float[]) : float[] option =
    let overwritten (joint: float[]) =
        let result = Array.copy joint
        scope.Kept |> Array.iteri (fun k place -> result[place] <- moments[k])
        result

    let logDeterminant (joint: float[]) =
        Cholesky.tryFactor (Layout.covariance scope.Joint joint) |> Option.map Cholesky.logDeterminant

    let target = overwritten start

    let rec sweep (remaining: int) (joint: float[]) =
        scope.Cliques
        |> Array.fold (fun held clique -> Option.bind (withMargin scope.Joint clique target) held) (Some joint)
        |> Option.bind (fun scaled ->
            let exact = overwritten scaled

            match logDeterminant scaled, logDeterminant exact with
            | Some near, Some reached when reached > near - 0.5 -> Some exact
            | Some _, _ when remaining > 0 -> sweep (remaining - 1) scaled
            | _ -> None)

    sweep SweepLimit start
