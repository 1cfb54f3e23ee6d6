namespace SemFunctional.Core

module internal Gamma =
    /// target ← Σ zz′ over all rows that `influence` gives, a block at a time.
    let inline accumulate
        (target: Matrix)
        (block: Matrix)
        (rows: int)
        ([<InlineIfLambda>] influence: int -> Matrix)
        : unit =
        target.Clear()

        for first in 0 .. block.Capacity .. rows - 1 do
            Products.addLowerCross target 1.0 (influence first)

        Matrix.mirror target

    /// Γ of the moments as they are, not whitened.
    let ofMoments (target: Matrix) (block: Matrix) (moments: SampleMoments) : unit =
        accumulate target block moments.Rows (fun first ->
            moments.Influence(first, block)
            block)

/// F(s, σ) of one group, on one thread. Near σ = s it is (s − σ)′V(s − σ).
[<AbstractClass>]
type internal Discrepancy(sample: GroupSample, moments: SampleMoments) =
    let block =
        lazy (Matrix.buffer (min (max sample.Count moments.Rows) CompleteMoments.BlockRows) moments.Vector.Length)

    member _.Sample: GroupSample = sample
    member _.Moments: SampleMoments = moments

    /// Room for one block of `Influence`.
    member _.Block: Matrix = block.Value

    /// T = Σ over groups of Multiplier · F.
    abstract Multiplier: float

    /// Takes in the current sample moments. False where the weight cannot be formed from them.
    abstract Prepare: unit -> bool

    /// s, as this discrepancy defines it.
    abstract Target: float[]

    /// The moments, with divisor n, of data that σ fits exactly.
    abstract DataFor: implied: float[] -> float[]
    default _.DataFor implied = implied

    /// NaN where F is undefined. All that follows is at the last σ.
    abstract Evaluate: implied: float[] -> float

    /// Writes ∂F/∂σ.
    abstract Gradient: target: float[] -> unit

    abstract Whitener: Whitener

    /// The size of F for a misfit of one standard deviation; 1 unless F has the units of the data.
    abstract Unit: float
    default _.Unit = 1.0

    /// Whitened rows of the sample's influence, from `first` on.
    abstract Influence: first: int * block: Matrix -> unit

    default this.Influence(first, block) =
        moments.Influence(first, block)
        this.Whitener.Apply block

    /// Writes WΓW′.
    abstract WhitenedGamma: target: Matrix -> unit

    default this.WhitenedGamma target =
        Gamma.accumulate target this.Block moments.Rows (fun first ->
            this.Influence(first, this.Block)
            this.Block)

    /// The inner products of all rows of `Influence`.
    abstract InfluenceGram: unit -> Matrix

    default this.InfluenceGram() =
        let block, all = this.Block, Matrix(moments.Rows, moments.Vector.Length)

        for first in 0 .. block.Capacity .. moments.Rows - 1 do
            this.Influence(first, block)
            Matrix.copyRows all first block 0 block.Rows

        Products.gram all
