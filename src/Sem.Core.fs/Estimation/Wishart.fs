namespace SemFunctional.Core

/// ML on the covariances with divisor n − 1, for which T = (n − 1)·F.
[<Sealed>]
type internal Wishart(sample: GroupSample, moments: SampleMoments) =
    inherit Likelihood(sample, moments, sample.Layout.Value)
    let target = Array.copy moments.Vector
    override _.Multiplier = Divisor.multiplier sample
    override _.Target = target
    override _.DataFor implied = Divisor.bias sample implied

    override _.Prepare() =
        Divisor.unbias sample moments.Vector target
        base.Prepare()
