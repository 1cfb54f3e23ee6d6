namespace SemFunctional.Core

/// One model's projector on its tangent space, as one group sees it.
[<NoEquality; NoComparison>]
type internal Tangent =
    {
        System: LocalSystem
        /// −1 for the restricted model, 1 for the full one.
        Sign: float
        /// Brings the model along with a change in the restricted model's unknowns. False where σ is undefined.
        Follow: float[] -> bool
        /// The factor of the information at the fit to all units.
        Factor: Matrix
        /// WΔ there.
        Columns: Matrix
        /// Room for that factor at a refit, and for a solution.
        Fresh: Matrix
        Solved: float[]
    }

    member this.Shared: int = this.System.Size - this.System.Own

/// Whitened rows x as features, such that xᵢ′Pxⱼ is XᵢSXⱼ′ + YᵢSYⱼ′ within a group and YᵢSYⱼ′ between groups, for signs S.
[<NoEquality; NoComparison>]
type internal Features = { X: Matrix; SignsOfX: float[]; Y: Matrix; SignsOfY: float[] }

/// P in one group, on one thread: the projector on what the hypothesis restricts. It is I, or the full model's
/// projector, less the restricted model's. Made at the fit to all units, where the restricted model's WΔ is `columns`.
[<Sealed>]
type internal Projection
    (n: float, columns: Matrix, restricted: LocalSystem, full: (LocalSystem * (float[] -> bool)) option) =
    let pushed = Matrix.buffer 1 columns.Rows

    let tangent (sign: float) (system: LocalSystem, follow: float[] -> bool) =
        let factor = Matrix(system.Size, system.Size)

        if not (follow (Array.zeroCreate restricted.Size) && system.Information factor) then
            Objective.singular ()

        {
            Columns = if sign < 0.0 then columns else Matrix.transpose (system.Jacobian())
            System = system
            Sign = sign
            Follow = follow
            Factor = factor
            Fresh = Matrix.buffer system.Size system.Size
            Solved = Array.zeroCreate system.Size
        }

    let tangents =
        [| tangent -1.0 (restricted, fun _ -> true); yield! Option.toList full |> List.map (tangent 1.0) |]

    /// The width of Y.
    member val Shared: int = tangents |> Array.sumBy _.Shared

    /// Moves to where the restricted model is, after this change in its unknowns. False where Δ is singular there.
    member _.MoveTo(change: float[]) : bool =
        let mutable isRegular = true

        for model in tangents do
            isRegular <- isRegular && model.Follow change && model.System.Information model.Fresh

        isRegular

    /// At the point of `MoveTo`, writes Px within the group, and the row T for which xᵢ′Pxⱼ = T·Yⱼ in other groups.
    member _.Apply(whitened: Matrix, projected: Matrix, reach: System.Span<float>) : unit =
        Jit.optimize ()
        let mutable at = 0
        if full.IsNone then Matrix.copyInto projected whitened else projected.Clear()

        for model in tangents do
            model.System.Pull(whitened, model.Solved)
            Cholesky.solve model.Fresh model.Solved
            model.System.Push(model.Solved, pushed)
            Matrix.add projected (model.Sign * n) pushed

            for row in model.System.Own .. model.System.Size - 1 do
                let mutable sum = 0.0

                for column in row .. model.System.Size - 1 do
                    sum <- sum + model.Factor[row, column] * model.Solved[column]

                reach[at] <- model.Sign * sqrt n * sum
                at <- at + 1

    /// At the fit to all units. Standardized scores split into a part of the group's own and a part that groups share.
    member _.Features(whitened: Matrix) : Features =
        let scores (model: Tangent) =
            let standard = Matrix.transpose (Products.product whitened model.Columns)
            Matrix.scale (sqrt n) standard
            Cholesky.solveLower model.Factor standard
            let all, own = Matrix.transpose standard, model.System.Own
            (Matrix.columnRange 0 own all, model.Sign), (Matrix.columnRange own model.Shared all, model.Sign)

        let join (parts: (Matrix * float)[]) =
            Matrix.sideBySide (Array.map fst parts),
            parts |> Array.collect (fun (part, sign) -> Array.create part.Columns sign)

        let owns, shared = Array.unzip (Array.map scores tangents)

        let (x, ofX), (y, ofY) =
            join (if full.IsNone then Array.append [| whitened, 1.0 |] owns else owns), join shared

        { X = x; SignsOfX = ofX; Y = y; SignsOfY = ofY }

module internal Features =
    /// Σᵢ aᵢ′Pbᵢ. Spoils a.
    let trace (a: Features) (b: Features) : float =
        Matrix.scaleColumns a.SignsOfX a.X
        Matrix.scaleColumns a.SignsOfY a.Y
        Matrix.inner a.X b.X + Matrix.inner a.Y b.Y
