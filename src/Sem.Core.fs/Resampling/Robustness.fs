namespace SemFunctional.Core

/// One bootstrap test of a statement about the eigenvalues.
[<Sealed>]
type EigenvalueTest internal (statistic: float, pValue: float) =
    /// h(λ̂), which is zero where the statement holds.
    member _.Statistic: float = statistic
    /// The share of draws in which h is larger.
    member _.PValue: float = pValue

/// The tests of Algorithm 2.
[<Sealed>]
type Robustness internal (options: BootstrapOptions, tests: EigenvalueTest[], used: int, warnings: string list) =
    /// That all eigenvalues are equal, so that the Satorra–Bentler test is consistent.
    member _.SatorraBentler: EigenvalueTest = tests[0]
    /// That all eigenvalues are 1, so that the usual test is asymptotically right: h = Σ(λ − log λ − 1).
    member _.Asymptotic: EigenvalueTest = tests[1]
    /// The same with the paper's h, which cannot see eigenvalues that are equal but not 1.
    member _.AsymptoticAsPublished: EigenvalueTest = tests[2]
    /// The seed.
    member _.Seed: int64 = options.Seed
    /// The number of draws asked for.
    member _.Requested: int = options.Draws
    /// The number that converged and were used.
    member _.Used: int = used
    /// What the user should know about these tests.
    member _.Warnings: string list = warnings

/// Tests of Satorra–Bentler consistency and of asymptotic robustness.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Robustness =
    /// log (λ₁ + λ_d)² − log 4λ₁λ_d
    let internal satorraBentlerDeviation (eigenvalues: float[]) : float =
        let first, last = eigenvalues[0], Array.last eigenvalues
        log ((first + last) * (first + last) / (4.0 * first * last))

    /// Σ (λ − log λ − 1)
    let internal asymptoticDeviation (eigenvalues: float[]) : float =
        eigenvalues |> Array.sumBy (fun value -> value - log value - 1.0)

    /// d·log mean(λ) − Σ log λ
    let internal publishedDeviation (eigenvalues: float[]) : float =
        float eigenvalues.Length * log (Grouping.mean eigenvalues) - Array.sumBy log eigenvalues

    /// All three h. The first ignores scale, so the factor c in the paper's A does not matter.
    let private deviations (eigenvalues: float[]) : float[] =
        [| satorraBentlerDeviation; asymptoticDeviation; publishedDeviation |]
        |> Array.map (fun h -> if Array.last eigenvalues > 0.0 then h eigenvalues else infinity)

    /// For each group, the rows of plain moments (Γ·combinations′)′.
    let private timesGamma (geometry: Geometry) (combinations: Matrix[]) : Matrix[] =
        let ofGroup (group: Discrepancy) (rows: Matrix) =
            let gamma = Matrix(rows.Columns, rows.Columns)
            Gamma.ofMoments gamma group.Block group.Moments
            Products.product rows gamma

        Array.map2 ofGroup geometry.Objective.Groups combinations

    /// The two factors of A₁ = RΛ^−½·Λ⁻¹R′Γ by group, where R = W′B′Q holds the right eigenvectors of UΓ, and BΓB′ = QΛQ′.
    let internal normalizers (trial: Trial) : Matrix[] * Matrix[] =
        let eigenvalues, vectors = Decompositions.symmetricEigen (trial.Covariance false)
        let struct (geometry, basis) = trial.Directions

        let scaled (power: float) =
            let rows =
                Products.product
                    (Matrix.init vectors.Rows vectors.Rows (fun i j -> eigenvalues[i] ** power * vectors[i, j]))
                    basis

            geometry.Objective.Groups
            |> Array.mapi (fun index group ->
                let part = geometry.Part(rows, index)
                group.Whitener.Adjoint part
                part)

        scaled -0.5, timesGamma geometry (scaled -1.5)

    /// The real parts of the d non-zero eigenvalues of W* = A₁·U*Γ*·A₁, which are those of a d × d matrix.
    let internal normalizedSpectrum (right: Matrix[], left: Matrix[]) (trial: Trial) : float[] =
        let struct (geometry, basis) = trial.Directions

        // Each row x ↦ B*W*x
        let project (parts: Matrix[]) =
            let projected = Matrix(basis.Rows, basis.Rows)

            for index, part in Array.indexed parts do
                geometry.Objective.Groups[index].Whitener.Apply part
                Products.addProduct projected 1.0 part (Matrix.transpose (geometry.Part(basis, index)))

            projected

        Products.product (project (Array.map Matrix.copy left)) (Matrix.transpose (project (timesGamma geometry right)))
        |> GeneralEigenvalues.realParts
        |> Option.defaultWith Geometry.singular

    /// The asymptotic tests held their level from 400 rows at 35 degrees of freedom (docs/paper.md).
    let private reliableRows (df: int) : int = max 400 (400 * df / 35)

    /// Algorithm 2: draws from the sample itself, and rescales each draw's UΓ so that the hypothesis holds.
    let test (options: BootstrapOptions) (hypothesis: Hypothesis) : Result<Robustness, SemError> =
        Refusal.catch (fun () ->
            let subject = Hypothesis.subjectFor "The robustness test" Feature.Robustness hypothesis
            Draws.requireValid options
            Draws.requireMemory options (3.0 * Subject.footprint subject true)

            let eigenvalues, df, count =
                hypothesis.Evidence.Eigenvalues false, hypothesis.DegreesOfFreedom, subject.Null.Count

            if not (Array.last eigenvalues > 1e-10 * eigenvalues[0]) then
                Refuse.With(
                    ErrorKind.Data,
                    "The robustness tests need {0} positive eigenvalues, and so more than {0} distinct rows; there are {1} rows.",
                    df,
                    count
                )

            let createTrial () =
                Subject.trial subject subject.Null.Intake.Samples false

            let draws =
                Draws.map options createTrial (normalizedSpectrum (normalizers (createTrial ())) >> deviations)

            // One eigenvalue is always equal to itself, so the tests that ignore scale have nothing to reject.
            let result (index: int) (observed: float) =
                if df = 1 && index <> 1 then
                    EigenvalueTest(0.0, 1.0)
                else
                    EigenvalueTest(observed, Draws.exceeding observed (draws.Results |> Array.map (Array.item index)))

            let warnings =
                [
                    yield! Draws.warnings draws

                    if count < reliableRows df then
                        Text.Format(
                            "The tests of asymptotic robustness are not reliable below about {0:N0} rows, and there are {1:N0}.",
                            reliableRows df,
                            count
                        )

                    if df > 1 then
                        "The test of Satorra-Bentler consistency rejected far too seldom in simulations of up to 2,000 rows, so its failing to reject says little."
                ]

            Robustness(options, Array.mapi result (deviations eigenvalues), draws.Results.Length, warnings))
