namespace SemFunctional.Core

/// Moments that are stated and never drawn, with rows R such that R′R = Γ where Γ is known.
type internal StatedSample
    (kind: DataKind, label: string, count: int, layout: Layout option, vector: float[], root: Matrix option) =
    inherit GroupSample(kind, label, count)
    let rows = root |> Option.fold (fun _ matrix -> matrix.Rows) 0

    override _.Layout = layout
    override _.Vector = vector

    override _.Units =
        match layout, root with
        | Some known, _ -> Layout.units known (Layout.covariance known vector)
        | _, Some matrix ->
            let variances = Array.zeroCreate vector.Length
            Matrix.addColumnSquares variances matrix
            variances |> Array.map (fun variance -> if variance > 0.0 then sqrt variance else 1.0)
        | _ -> Array.create vector.Length 1.0

    override _.CreateMoments() =
        { new SampleMoments() with
            member _.Vector = vector
            member _.Rows = rows
            member _.Rank = rows
            member _.Redraw _ = false

            member _.Influence(first, block) = Matrix.fillBlock root.Value first block
        }

module internal StatedSample =
    /// Other moments in a sample's place, with the rows of their Γ if it is known.
    let withGamma (sample: GroupSample) (layout: Layout option) (vector: float[]) (root: Matrix option) : GroupSample =
        { new StatedSample(sample.Kind, sample.Label, sample.Count, layout, vector, root) with
            member _.Sampling = sample.Sampling
        }

    let like (sample: GroupSample) (layout: Layout option) (vector: float[]) : GroupSample =
        withGamma sample layout vector None
