namespace SemFunctional.Core

/// One bootstrap test of a statement about the eigenvalues.
[<Sealed>]
type EigenvalueTest internal (statistic: float, pValue: float) =
    /// h(λ̂), which is zero where the statement holds.
    member _.Statistic: float = statistic
    /// The share of draws in which h is larger.
    member _.PValue: float = pValue

    /// The p-value.
    override this.ToString() : string = Text.Format("p = {0:G4}", this.PValue)

/// The tests of Algorithm 2.
[<Sealed>]
type Robustness internal (options: BootstrapOptions, tests: EigenvalueTest[], used: int, warnings: string list) =
    /// That all eigenvalues are equal, so that the Satorra–Bentler test is consistent: h = d·log mean(λ) − Σ log λ.
    /// It holds its level on normal data, and rejects too often on heavy tails.
    member _.EqualEigenvalues: EigenvalueTest = tests[2]
    /// The same with the paper's h, from the largest and smallest λ. With many degrees of freedom it seldom rejects.
    member _.SatorraBentler: EigenvalueTest = tests[0]
    /// That all eigenvalues are 1, so that the usual test is asymptotically right: h = Σ(λ − log λ − 1).
    member _.Asymptotic: EigenvalueTest = tests[1]
    /// The same with the paper's h, which cannot see eigenvalues that are equal but not 1: it is `EqualEigenvalues`.
    member _.AsymptoticAsPublished: EigenvalueTest = tests[2]
    /// The seed.
    member _.Seed: int64 = options.Seed
    /// The number of draws asked for.
    member _.Requested: int = options.Draws
    /// The number that converged and were used.
    member _.Used: int = used
    /// What the user should know about these tests.
    member _.Warnings: string list = warnings

    /// The two main tests.
    override this.ToString() : string =
        Text.Format(
            "Satorra-Bentler consistency: {0}; asymptotic robustness: {1}",
            this.EqualEigenvalues,
            this.Asymptotic
        )

/// Tests of Satorra–Bentler consistency and of asymptotic robustness.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Robustness =
    /// The asymptotic tests held their level from 400 rows at 35 degrees of freedom (docs/paper.md).
    let private reliableRows (df: int) : int = max 400 (400 * df / 35)

    /// The published test of consistency came near its level at these degrees of freedom, and not at 35 (docs/paper.md).
    [<Literal>]
    let private FewDegreesOfFreedom = 8

    /// Where a result is of the kind that misled in simulations.
    let internal cautions (df: int) (rows: int) (equalEigenvalues: float) (satorraBentler: float) : string list =
        [
            if rows < reliableRows df then
                Text.Format(
                    "The tests of equal eigenvalues and of asymptotic robustness are not reliable below about {0:N0} rows, and there are {1:N0}.",
                    reliableRows df,
                    rows
                )

            if equalEigenvalues < 0.05 then
                "The test of equal eigenvalues rejects Satorra-Bentler consistency, but heavy tails alone can cause that. In simulations it rejected 15% to 85% of samples of t data, whose eigenvalues are equal."

            if satorraBentler >= 0.05 && df > FewDegreesOfFreedom then
                "The published test of Satorra-Bentler consistency rejected far too seldom in simulations with 35 degrees of freedom, so its failing to reject says little."
        ]

    /// Algorithm 2: draws from the sample itself, and rescales each draw's UΓ so that the hypothesis holds.
    let test (options: BootstrapOptions) (hypothesis: Hypothesis) : Result<Robustness, SemError> =
        Refusal.catch (fun () ->
            let subject = Hypothesis.subjectFor "The robustness test" Feature.Robustness hypothesis
            Draws.requireValid options
            let moments = subject.Null.Implied |> Array.sumBy _.Length

            Draws.requireMemory
                options
                (3.0
                 * max
                     (Subject.footprint subject true)
                     (Footprint.spectrum 0 moments (if subject.Nested.IsSome then 0 else moments)))

            let eigenvalues, df, count =
                hypothesis.Evidence.Eigenvalues false, hypothesis.DegreesOfFreedom, subject.Null.Count

            if not (Array.last eigenvalues > 1e-10 * eigenvalues[0]) then
                Refuse.With(
                    ErrorKind.Data,
                    "The robustness tests need {0} positive eigenvalues, and so more than {0} distinct rows; there are {1} rows.",
                    df,
                    count
                )

            let tests, draws = EigenvalueBootstrap.run options subject eigenvalues

            // One eigenvalue is always equal to itself, so the tests that ignore scale have nothing to reject.
            let result (index: int) (observed: float, pValue: float) =
                if eigenvalues.Length = 1 && index <> 1 then
                    EigenvalueTest(0.0, 1.0)
                else
                    EigenvalueTest(observed, pValue)

            let results = Array.mapi result tests
            let warnings = Draws.warnings draws @ cautions df count results[2].PValue results[0].PValue
            Robustness(options, results, draws.Results.Length, warnings))
