namespace SemFunctional.Core

/// The moments of any kind of rows under a design. Γ is that of the units, and a draw takes whole units.
/// `centre` is the population's s. Where it is not that of the rows, every draw is moved by the difference.
[<Sealed>]
type internal SurveyMoments(rows: SampleMoments, sampling: Sampling, order: int[], centre: float[]) =
    inherit SampleMoments()
    let vector, shift = Array.copy centre, Array.map2 (-) centre rows.Vector
    let count = sampling.Weights.Length

    let influence (drawn: float[] option) =
        lazy (Sampling.ofRows sampling drawn vector.Length (fun first block -> rows.Influence(first, block)))

    let mutable units = influence None
    /// The root of each row's weight in the sample or the draw, with a mean of 1.
    let roots = Array.map sqrt sampling.Weights

    override _.Vector = vector
    override _.Rows = sampling.Count
    override _.Rank = sampling.Count - (sampling.Strata.Length - 1)
    override _.Influence(first, block) = units.Value first block

    override _.AsRepeated =
        { new SampleMoments() with
            member _.Vector = vector
            member _.Rows = count
            member _.Rank = count - 1
            member _.Redraw _ = false

            member _.Influence(first, block) =
                rows.Influence(first, block)
                Matrix.scaleRows (Array.sub roots first block.Rows) block
        }

    override _.Redraw random =
        let drawn, weights = Sampling.draw sampling random, Array.zeroCreate<float> count

        order
        |> Array.iteri (fun row place -> weights[place] <- sampling.Weights[row] * drawn[sampling.UnitOf[row]])

        let mean = Array.average weights
        let isEstimated = mean > 0.0 && rows.Reweigh weights

        if isEstimated then
            order |> Array.iteri (fun row place -> roots[row] <- sqrt (weights[place] / mean))
            rows.Vector |> Array.iteri (fun j moment -> vector[j] <- moment + shift[j])
            units <- influence (Some drawn)

        isEstimated

    /// The kind's own F and derivatives, with the Γ of the units.
    override this.Likelihood sample =
        rows.Likelihood sample
        |> Option.map (fun own ->
            { new Adapted(own, this) with
                member _.Multiplier = sample.Mass
                member _.Factored(factors, group) = own.Factored(factors, group)
            })
