/// The Bollen–Stine transform for rows with missing values.
module internal SemFunctional.Core.SavaleiYuan

/// Each pattern's x ↦ μ + Σ^½ S^−½ (x − m) on the variables that it has, where m and S are the saturated estimates.
let private transform (recolour: Recolouring) (sample: Saturated) (implied: float[]) : PatternRows =
    let rows = sample.Rows
    let from, onto = Layout.covariance rows.Layout sample.Moments, Layout.covariance rows.Layout implied
    let values = Matrix(rows.Values.Rows, rows.Values.Columns)

    for pattern in rows.Patterns do
        let observed = PatternRows.observed rows pattern

        let part (matrix: Matrix) =
            Matrix.init observed.Length observed.Length (fun i j -> matrix[observed[i], observed[j]])

        let centred =
            Matrix.init pattern.Count observed.Length (fun i j ->
                rows.Values[pattern.First + i, observed[j]]
                - (sample.Moments[observed[j]] - rows.Origin[observed[j]]))

        let mapped = Products.product centred (recolour (part from) (part onto))

        for i in 0 .. pattern.Count - 1 do
            for j in 0 .. observed.Length - 1 do
                values[pattern.First + i, observed[j]] <- mapped[i, j]

    PatternRows.withValues (Layout.means rows.Layout implied) values rows

/// The same to first order, from saturated estimates that are already near: x ↦ x + (μ − m) + ½(Σ − S)S_oo⁻¹(x − m).
let private nudge (length: float) (implied: float[]) (rows: PatternRows) (moments: float[]) : PatternRows =
    let gap = Array.map2 (fun target moment -> length * (target - moment)) implied moments
    let stretch, derivatives = Layout.covariance rows.Layout gap, PatternDerivatives(rows, moments)
    let values, change = Matrix.copy rows.Values, Array.zeroCreate rows.Origin.Length

    for row in 0 .. values.Rows - 1 do
        Products.apply change stretch (derivatives.Residual row)

        for j in 0 .. change.Length - 1 do
            values[row, j] <- values[row, j] + gap[j] + 0.5 * change[j]

    PatternRows.withValues rows.Origin values rows

/// One transform leaves the saturated estimates only near σ. Repeating it makes them σ, so that T = 0.
/// `implied` has the joint moments.
let underNull (recolour: Recolouring) (sample: Saturated) (implied: float[]) : Saturated =
    let units = Layout.units sample.Rows.Layout (Layout.covariance sample.Rows.Layout implied)

    let known = Array.append sample.Scope.Kept sample.Scope.Nuisance

    let measure (rows: PatternRows) =
        match Saturated.expectationMaximization rows implied with
        | moments, true ->
            rows, moments, known |> Array.map (fun k -> abs (moments[k] - implied[k]) / units[k]) |> Array.max
        | moments, false -> rows, moments, infinity

    let rec refine (rounds: int) (length: float) (rows: PatternRows, moments: float[], distance: float as held) =
        if distance < 1e-8 || distance = infinity || rounds = 0 || length < 1e-3 then
            held
        else
            let _, _, reached as next = measure (nudge length implied rows moments)

            if reached < 2.0 * distance then
                refine (rounds - 1) length next
            else
                refine (rounds - 1) (0.5 * length) held

    let rows, _, distance = refine 200 1.0 (measure (transform recolour sample implied))

    match Saturated.estimate sample.Scope rows implied with
    | Ok population when distance < 1e-4 -> population
    | _ ->
        Refuse.With(
            ErrorKind.Computation,
            "The incomplete rows cannot be transformed so that the model holds in them, so there is no bootstrap. Too few rows have some pairs of variables."
        )
