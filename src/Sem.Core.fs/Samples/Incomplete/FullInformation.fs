namespace SemFunctional.Core

/// The saturated estimates from rows with missing values. A row's influence on them is H⁻¹ times its score.
[<Sealed>]
type internal IncompleteMoments(sample: Saturated) =
    inherit SampleMoments()

    let scores = lazy (Matrix(min sample.Rows.Values.Rows Limits.BlockRows, sample.Moments.Length))

    let fourth = lazy (FourthMoments(sample.Rows.Origin.Length, true))
    let all = PatternRows.unweighted sample.Rows
    let mutable current = sample
    /// The rows whose influence is given.
    let mutable scored = all

    /// Those of a draw, which its estimation has left.
    let mutable known: PatternDerivatives option = None

    let matrices = Recycler()

    let products, half =
        lazy (Matrix.buffer sample.Moments.Length sample.Moments.Length),
        lazy (Matrix.buffer sample.Vector.Length sample.Moments.Length)

    let moveTo (rows: PatternRows) (units: PatternRows) =
        current <- sample
        scored <- all
        known <- None
        matrices.Restart()

        match Saturated.estimateIn matrices sample.Scope rows sample.Moments with
        | Ok(draw, derivatives) ->
            current <- draw
            scored <- units
            known <- if obj.ReferenceEquals(rows, units) then Some derivatives else None
            true
        | Error _ -> false

    member _.Current: Saturated = current

    /// The influence whitened by U, which is U⁻ᵀ times the score.
    member _.Whitened(first: int, block: Matrix) : unit =
        let source =
            if block.Capacity = scores.Value.Capacity then
                scores.Value
            else
                Matrix(block.Capacity, sample.Moments.Length)

        PatternDerivatives(scored, current.Moments).Scores(first, source)
        Products.multiply block source current.Whitening

    /// Writes the sum of the products of those rows. The scores are summed first, and whitened once.
    member _.WhitenedGamma(target: Matrix) : unit =
        let derivatives = known |> Option.defaultWith (fun () -> PatternDerivatives(scored, current.Moments))

        if 4 * scored.Patterns.Length < derivatives.Rows then
            derivatives.ScoreProducts(products.Value, fourth.Value)
        else
            Products.crossOfBlocks products.Value scores.Value derivatives.Rows (fun first block ->
                derivatives.Scores(first, block))

        Products.congruence target products.Value current.Whitening half.Value

    override _.Vector = current.Vector
    override _.Rows = scored.Values.Rows
    override this.Rank = this.Rows - 1

    override this.Influence(first, block) =
        this.Whitened(first, block)
        Matrix.copyInto block (Products.product block (Matrix.transpose current.InverseRoot))

    override _.Redraw random =
        let draw = PatternRows.resample random sample.Rows
        moveTo draw draw

    override _.Reweigh weights =
        moveTo (PatternRows.reweigh weights sample.Rows) all

    override this.Likelihood sample = Some(FullInformation(sample, this))

/// FIML: F is 2/n times the log-likelihood ratio of the saturated model to σ, over what each row has.
/// The moments of auxiliary variables are at their best for each σ, so the gradient in them is zero.
/// V is the observed information of the saturated model at its own estimates, which is half F's Hessian there.
and [<Sealed>] internal FullInformation(sample: GroupSample, moments: IncompleteMoments) =
    inherit Discrepancy(sample, moments)

    let expectation = Expectation moments.Current.Rows.Origin.Length
    let scope = moments.Current.Scope
    let joint = Array.zeroCreate<float> scope.Joint.Count
    let mutable whitener: Lazy<Whitener> = null

    member _.Rows: PatternRows = moments.Current.Rows

    override _.Multiplier = float sample.Count
    override _.Target = moments.Vector
    override _.Whitener = whitener.Value

    override _.Prepare() =
        whitener <- lazy (DenseWhitener(moments.Current.Root, moments.Current.TransposedRoot) :> Whitener)
        true

    override this.Evaluate implied =
        match Profile.extend moments.Current implied with
        | Some extended -> expectation.Deviance(this.Rows, extended) - moments.Current.Deviance
        | None -> nan

    override _.Gradient target =
        expectation.Gradient joint
        scope.Kept |> Array.iteri (fun k place -> target[k] <- joint[place])

    override _.Influence(first, block) = moments.Whitened(first, block)
    override _.WhitenedGamma target = moments.WhitenedGamma target
