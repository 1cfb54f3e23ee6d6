namespace SemFunctional.Core

/// FIML: F is 2/n times the log-likelihood ratio of the saturated model to σ, over what each row has.
/// V is the observed information of the saturated model at its own estimates, which is half F's Hessian there.
[<Sealed>]
type internal FullInformation(sample: GroupSample, moments: IncompleteMoments) =
    inherit Discrepancy(sample, moments)

    let expectation = Expectation moments.Current.Rows.Origin.Length
    let mutable whitener: Lazy<Whitener> = null

    member _.Rows: PatternRows = moments.Current.Rows

    override _.Multiplier = float sample.Count
    override _.Target = moments.Vector
    override _.Whitener = whitener.Value

    override _.Prepare() =
        whitener <- lazy (DenseWhitener moments.Current.Root :> Whitener)
        true

    override this.Evaluate implied =
        expectation.Deviance(this.Rows, implied) - moments.Current.Deviance

    override _.Gradient target = expectation.Gradient target
    override _.Influence(first, block) = moments.Whitened(first, block)
