namespace SemFunctional.Core

/// The derivatives of any discrepancy of any structure, through the dense Jacobian.
[<Sealed>]
type internal DenseDerivatives(structure: MomentStructure, group: int, discrepancy: Discrepancy) =
    inherit GroupDerivatives()
    let width, size = (structure.Sharing.Uses group).Length, discrepancy.Target.Length

    let plain, whitened, transposed =
        Matrix.buffer width size, Matrix.buffer width size, Matrix.buffer size width

    let line = Array.zeroCreate<float> size
    let mutable hasPlain = false
    let mutable hasWhitened = false

    let jacobian () =
        if not hasPlain then
            structure.Jacobian(group, plain)
            hasPlain <- true

        plain

    let whitenedJacobian () =
        if not hasWhitened then
            Matrix.copyInto whitened (jacobian ())
            discrepancy.Whitener.Apply whitened
            hasWhitened <- true

        whitened

    override _.Moved() =
        hasPlain <- false
        hasWhitened <- false

    override _.Gradient target =
        discrepancy.Gradient line
        Products.apply target (jacobian ()) line

    override _.Information(weight, target) =
        Matrix.transposeInto transposed (whitenedJacobian ())

        target.Clear()

        // Thresholds and variances move one moment each, and a diagonal weight keeps it so.
        match (if width > 48 then SparseRows.tryCreate whitened else None) with
        | Some sparse -> SparseRows.addProduct target (2.0 * weight) sparse transposed
        | None -> Products.addLowerCross target (2.0 * weight) transposed

        Matrix.mirror target

    override _.Hessian(_, _) = false

    override _.WhitenedJacobian target =
        Matrix.copyInto target (whitenedJacobian ())

    override _.Pull(moments, target) =
        moments.Row(0).CopyTo(System.Span line)
        Products.apply target (whitenedJacobian ()) line

    override _.Push(direction, target) =
        Products.multiply target (Matrix.ofRow direction) (whitenedJacobian ())
