/// Real data as a population: the rows behind a fit, transformed so that its model holds in them exactly.
module internal SemFunctional.Core.Resampling

/// One group's transformed rows as columns of standard scores, with NaN for a missing value. The target is σ(θ̂) itself
/// whatever the estimator's divisor, since the covariance of a finite population has divisor N.
let standardScores (population: Population) (group: int) : float[][] =
    let solution =
        population.Source
        |> Option.defaultWith (fun () ->
            Refuse.With(
                ErrorKind.Option,
                "Only a population that is made from data has rows to resample, and this one is stated as a model."
            ))

    let sample, implied = solution.Intake.Samples[group], solution.Implied[group]

    if not sample.Kind.HasRows then
        Refuse.With(ErrorKind.Option, "Resampling needs the rows of the data, not only their moments.")

    if sample.Sampling.IsSome then
        Refuse.With(
            ErrorKind.Option,
            "Rows with clusters, strata or weights cannot be resampled one by one. Use another distribution."
        )

    if sample.Columns.IsNone then
        Refuse.With(
            ErrorKind.Option,
            "Rows of {0} cannot be resampled: no transform makes the model hold in them and keeps their categories. Use the normal distribution, which cuts the fitted latent normal law at the fitted thresholds, or treat the items as continuous.",
            sample.Kind.Name
        )

    let means, covariance = (sample.Describe implied).Value

    sample.UnderNull(implied, BollenStine.rotation).Columns.Value()
    |> Array.mapi (fun j -> Array.map (fun value -> (value - means[j]) / sqrt covariance[j, j]))

/// Fills a row with one of the population's, each as likely as any other.
let draw (columns: float[][]) (random: RandomStream) (target: float[]) : unit =
    let row = random.Below columns[0].Length

    for j in 0 .. columns.Length - 1 do
        target[j] <- columns[j][row]

/// The mean product of two, three or four columns.
let productMoment (columns: float[][]) : int[] -> float =
    let ones = Array.create columns[0].Length 1.0

    fun variables ->
        let factor (place: int) =
            if place < variables.Length then columns[variables[place]] else ones

        let a, b, c, d = factor 0, factor 1, factor 2, factor 3
        let mutable sum = 0.0

        for row in 0 .. ones.Length - 1 do
            sum <- sum + a[row] * b[row] * c[row] * d[row]

        sum / float ones.Length
