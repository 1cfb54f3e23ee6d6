namespace SemFunctional.Core

open System

/// The moments of continuous variables as one vector: the means, if modelled, then vech of the covariances.
[<Struct>]
type internal Layout =
    {
        Variables: int
        HasMeans: bool
    }

    /// Where the covariances begin.
    member this.Offset: int = if this.HasMeans then this.Variables else 0
    member this.Count: int = this.Offset + Vech.length this.Variables

module internal Layout =
    let packInto (layout: Layout) (moments: float[]) (means: float[]) (covariance: Matrix) : unit =
        Array.Copy(means, moments, layout.Offset)
        Vech.pack (moments.AsSpan layout.Offset) 1.0 1.0 covariance

    let pack (layout: Layout) (means: float[]) (covariance: Matrix) : float[] =
        let moments = Array.zeroCreate layout.Count
        packInto layout moments means covariance
        moments

    let unpackInto (layout: Layout) (covariance: Matrix) (moments: float[]) : unit =
        Vech.unpack covariance 1.0 1.0 (moments.AsSpan layout.Offset)

    let covariance (layout: Layout) (moments: float[]) : Matrix =
        let result = Matrix(layout.Variables, layout.Variables)
        unpackInto layout result moments
        result

    /// Zeros where means are not modelled.
    let means (layout: Layout) (moments: float[]) : float[] =
        Array.init layout.Variables (fun i -> if layout.HasMeans then moments[i] else 0.0)

    /// The unit of each moment: a standard deviation, or a product of two.
    let units (layout: Layout) (covariance: Matrix) : float[] =
        let deviations = Matrix.diagonal covariance |> Array.map sqrt

        pack
            layout
            deviations
            (Matrix.init layout.Variables layout.Variables (fun i j -> deviations[i] * deviations[j]))
