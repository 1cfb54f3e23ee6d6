/// The test statistics of one fitted model. r is the residual s − σ(θ̂).
module internal SemFunctional.Core.Statistic

/// T = n·F(s, σ(θ̂))
let minimum (model: Fitted) : float =
    max 0.0 (float model.Workspace.Count * model.Minimum.Value)

/// The reweighted least-squares statistic n·r′Ur, with U = V − VΔ(Δ′VΔ)⁻¹Δ′V.
let reweighted (model: Fitted) : float =
    let geometry = model.Geometry()
    let objective = geometry.Objective
    let residuals = Array.init objective.Groups.Length objective.Residual
    let whole = Products.inner objective.Shares (Array.map Matrix.sumOfSquares residuals)
    let explained = ArrowMatrix.inverseForm (geometry.Precision()) (objective.Pull residuals)
    float objective.Count * max 0.0 (whole - explained)

/// Browne's n·r′C(C′ΓC)⁻¹C′r, where C spans all that is orthogonal to Δ, and its degrees of freedom.
let browne (model: Fitted) : float * int =
    let ofFrame (frame: Frame) =
        let refuse () =
            Refuse.With(
                ErrorKind.Data,
                "Browne's test cannot be computed, because Γ is singular. With {0} degrees of freedom it needs at least {1} distinct rows or clusters; there are {2}.",
                frame.DegreesOfFreedom,
                frame.DegreesOfFreedom + frame.Groups.Length,
                frame.Groups |> Array.sumBy _.Sample.UnitCount
            )

        if frame.Rank < frame.DegreesOfFreedom then
            refuse ()

        let subspace = Spectrum.complement (fun () -> frame)
        let covariance = Sandwich.covariance false subspace

        if Cholesky.factorUntil 1e-11 covariance >= 0 then
            refuse ()

        Cholesky.inverseForm covariance (Products.applied subspace.Basis (frame.Residual()))

    let frames = model.Geometry().Frames
    float model.Workspace.Count * Array.sumBy ofFrame frames, frames |> Array.sumBy _.DegreesOfFreedom
