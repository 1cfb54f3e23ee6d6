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

/// What kind of data the moments come from. With the estimator, it decides which tests exist.
[<RequireQualifiedAccess>]
type internal DataKind =
    /// Complete rows of continuous variables.
    | Complete
    /// Rows with missing values, all used.
    | Incomplete
    /// Rows with ordinal items.
    | Ordinal
    /// A covariance matrix, without Γ.
    | Covariance
    /// Moments with their Γ, without rows.
    | Moments

/// One thread's view of a group's sample moments s: at first the sample's own, then those of each bootstrap draw.
[<AbstractClass>]
type internal SampleMoments() =
    /// s, with divisor n.
    abstract Vector: float[]

    /// The number of rows that `Influence` gives.
    abstract Rows: int

    /// An upper bound on the rank of Γ.
    abstract Rank: int

    /// Fills the block with rows from `first` on. Over all rows, Σ zz′ = Γ; for data, z is a row's influence on s over √n.
    abstract Influence: first: int * block: Matrix -> unit

    /// Moves to a new bootstrap draw. False where its moments cannot be estimated.
    abstract Redraw: random: RandomStream -> bool

/// The immutable data of one group: the seam behind which complete, incomplete and ordinal data differ.
[<AbstractClass>]
type internal GroupSample(label: string, count: int) =
    member _.Label: string = label

    /// n
    member _.Count: int = count

    abstract Kind: DataKind

    /// None where the moments are not just means and covariances.
    abstract Layout: Layout option

    /// s, with divisor n.
    abstract Vector: float[]

    /// The unit of each moment.
    abstract Units: float[]

    /// The variables' means and covariances (divisor n), where the moments have variables behind them.
    abstract Description: (float[] * Matrix) option

    abstract CreateMoments: unit -> SampleMoments

    /// A population like this sample in which the moments are `implied`, for the Bollen–Stine bootstrap to draw from.
    abstract UnderNull: implied: float[] -> GroupSample

/// Moments that the caller states, with rows R such that R′R = Γ where Γ is known.
[<Sealed>]
type internal GivenSample(label: string, count: int, layout: Layout option, vector: float[], root: Matrix option) =
    inherit GroupSample(label, count)

    let description = layout |> Option.map (fun l -> Layout.means l vector, Layout.covariance l vector)
    let rows = root |> Option.fold (fun _ matrix -> matrix.Rows) 0

    override _.Kind = if root.IsSome then DataKind.Moments else DataKind.Covariance
    override _.Layout = layout
    override _.Vector = vector
    override _.Description = description

    override _.Units =
        match layout, description, root with
        | Some known, Some(_, covariance), _ -> Layout.units known covariance
        | _, _, Some matrix ->
            let deviation j =
                sqrt (Seq.sum (Seq.init rows (fun i -> matrix[i, j] * matrix[i, j])))

            Array.init vector.Length (deviation >> fun unit -> if unit > 0.0 then unit else 1.0)
        | _ -> Array.create vector.Length 1.0

    override _.CreateMoments() =
        { new SampleMoments() with
            member _.Vector = vector
            member _.Rows = rows
            member _.Rank = rows
            member _.Redraw _ = false

            member _.Influence(first, block) =
                block.Rows <- min block.Capacity (rows - first)
                Matrix.copyRows block 0 root.Value first block.Rows
        }

    override _.UnderNull _ =
        Refuse.With(ErrorKind.Option, "A bootstrap needs the rows of the data, not only their moments.")
