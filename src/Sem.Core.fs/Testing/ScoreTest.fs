/// FIML's counterpart of RLS, which needs no saturated fit. With u the mean score for the moments at σ(θ̂) and H the
/// expected information there, it is n·u′(H⁻¹ − Δ(Δ′HΔ)⁻¹Δ′)u: the RLS statistic of the moments σ + H⁻¹u under the weight H.
module internal SemFunctional.Core.ScoreTest

let private ofUnits (sampling: Sampling) (rows: Matrix) : Matrix =
    let units = Matrix(sampling.Count, rows.Columns)
    Sampling.ofRows sampling None rows.Columns (Matrix.fillBlock rows) 0 units
    units

/// The problem of fitting those moments under that weight. Their Γ is that of the rows' own H⁻¹uᵢ.
let problem (solution: Solution) : Problem =
    let scored (sample: GroupSample) (implied: float[]) : GroupSample * Whitener =
        let votes, n = (sample.Votes implied).Departures, float sample.Count
        let mean = Matrix.columnSums (Option.foldBack Sampling.totals sample.Sampling votes)
        Matrix.addToRows votes (-1.0 / n) mean
        Matrix.scale (1.0 / sqrt n) votes
        let moments = implied |> Array.mapi (fun j value -> value + mean[0, j] / n)

        StatedSample.withGamma sample sample.Layout moments (Some(Option.foldBack ofUnits sample.Sampling votes)),
        DenseWhitener(Option.get (Cholesky.tryFactor ((sample.Casewise.Value implied).Expected())))

    let samples, whiteners = Array.unzip (Array.map2 scored solution.Intake.Samples solution.Implied)

    { solution.Problem with
        Samples = samples
        Discrepancy = fun group sample moments -> LeastSquares(sample, moments, 1.0, (fun _ -> Some whiteners[group]))
    }
