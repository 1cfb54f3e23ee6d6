namespace SemFunctional.Core

/// One way to run Algorithm 1. Without candidates it has the paper's three.
[<NoEquality; NoComparison>]
type internal Selector = { Name: string; Among: PValueMethod list option; By: Distance }

/// A Monte Carlo study as its author states it. An `oracle` method without weights gets each cell's eigenvalues.
[<NoEquality; NoComparison>]
type internal Design =
    {
        Population: Population
        Analysis: Analysis
        Distributions: (string * Distribution)[]
        /// Each is one size for all groups, or one for each.
        SampleSizes: int[][]
        Tests: PValueMethod[]
        Selectors: Selector[]
        Robustness: bool
        DrawCount: int
        MasterSeed: int64
    }

/// One distribution at one sample size.
[<NoEquality; NoComparison>]
type internal StudyCell =
    {
        Distribution: string
        Sizes: int[]
        Sampler: Sampler
        /// The population's eigenvalues and its discrepancy F₀, where they are known.
        Oracle: (float[] * float) option
        CellSeed: int64
    }

/// A design that has been checked, with all that its replications share.
[<NoEquality; NoComparison>]
type internal Study =
    {
        /// Its selectors have their candidates. Without draws it has neither selectors nor robustness tests.
        Design: Design
        Cells: StudyCell[]
        DegreesOfFreedom: int
        /// The names of a replication's p-values, in order.
        Columns: string[]
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Study =
    let private wantsOracle (method: PValueMethod) : bool =
        match method.Law with
        | Law.Oracle [||] -> true
        | _ -> false

    /// The method as it applies in one cell.
    let inCell (cell: StudyCell) (method: PValueMethod) : PValueMethod =
        if wantsOracle method then
            PValueMethod(
                method.Stem,
                Law.Oracle(fst cell.Oracle.Value),
                method.Unbiased,
                method.Basis,
                Some method.Name
            )
        else
            method

    let private requireDistinct (what: string) (names: string[]) : unit =
        if names.Length = 0 then
            Refuse.With(ErrorKind.Option, "A study needs at least one {0}.", what)

        for name, count in Array.countBy id names do
            if count > 1 then
                Refuse.With(ErrorKind.Option, "The study has the {0} '{1}' twice.", what, name)

    let private columns (design: Design) : string[] =
        [|
            for test in design.Tests -> test.Name
            if design.Selectors.Length > 0 then
                yield "bollenStine"
            for selector in design.Selectors -> selector.Name
            if design.Robustness then
                yield! [ "satorraBentler"; "asymptotic"; "asymptoticAsPublished" ]
        |]

    /// From the cell's name and sizes, not its place, so that adding or reordering cells changes no other.
    let private cellSeed (seed: int64) (distribution: string) (sizes: int[]) : int64 =
        Seq.concat [ Seq.map int distribution; Seq.singleton 0; Seq.ofArray sizes ]
        |> Seq.fold Seeds.derive seed

    /// The hypothesis in a large normal sample. What fails there is a fault of the design, not bad luck.
    let private pilot (design: Design) (methods: PValueMethod[]) : Hypothesis =
        let sampler = Refusal.unwrap (Sampler.create Distribution.normal design.Population)
        let rows = design.SampleSizes |> Array.concat |> Array.fold max 2000

        let rec attempt (left: int) =
            let data = Refusal.unwrap (Sampler.draw [ rows ] (int64 left) sampler)

            Refusal.unwrap (
                Plan.check design.Analysis.Options data methods (design.Selectors.Length > 0) design.Robustness
            )

            match Refusal.catch (fun () -> fst (Analysis.ofData data design.Analysis)) with
            | Ok hypothesis -> hypothesis
            | Error error when error.Kind = ErrorKind.Cancelled -> Refusal.unwrap (Error error)
            | Error _ when left > 1 -> attempt (left - 1)
            | Error error ->
                raise (
                    RefusalException(
                        SemError(
                            error.Kind,
                            Text.Format(
                                "The study's analysis fails on {0:N0} normal rows from its population. {1}",
                                rows,
                                error.Wording
                            ),
                            error.Position
                        )
                    )
                )

        attempt 3

    /// Past this many variables, Γ is large enough that eigenvalues are found only if a test needs them.
    [<Literal>]
    let private OracleVariables = 30

    let private cellsOf (design: Design) (needsOracle: bool) (name: string, distribution: Distribution) : StudyCell[] =
        let named (result: Result<'T, SemError>) : 'T =
            match result with
            | Error error when error.Kind <> ErrorKind.Cancelled ->
                Refuse.With(error.Kind, "Distribution '{0}': {1}", name, error.Wording)
            | _ -> Refusal.unwrap result

        let sampler = named (Sampler.create distribution design.Population)

        if sampler.DrawsIncompleteRows && design.Analysis.Options.Missing <> Missing.Fiml then
            Refuse.With(
                ErrorKind.Option,
                "Distribution '{0}': the model holds in the population's incomplete rows only as FIML sees them. Analyse the samples by FIML too, or make the population from the complete rows (listwise).",
                name
            )

        let oracle (sizes: int[]) =
            let find () =
                Refusal.catch (fun () -> Oracle.find sampler sizes design.Analysis)

            if needsOracle then
                Some(named (find ()))
            elif design.Analysis.Model.ObservedVariables.Length <= OracleVariables then
                Result.toOption (find ())
            else
                None

        let shares (sizes: int[]) =
            sizes |> Array.map (fun size -> float size / Array.sumBy float sizes)

        let oracles =
            design.SampleSizes
            |> Array.distinctBy shares
            |> Array.map (fun sizes -> shares sizes, oracle sizes)
            |> Map.ofArray

        design.SampleSizes
        |> Array.map (fun sizes ->
            {
                Distribution = name
                Sizes = sizes
                Sampler = sampler
                Oracle = oracles[shares sizes]
                CellSeed = cellSeed design.MasterSeed name sizes
            })

    /// Checks everything that can be checked before the first replication.
    let prepare (stated: Design) : Result<Study, SemError> =
        Refusal.catch (fun () ->
            let draws = stated.DrawCount <> 0

            if draws then
                Draws.requireValid { BootstrapOptions.defaults with Draws = stated.DrawCount }

            let design =
                { stated with
                    Analysis = Analysis.settle stated.Population stated.Analysis
                    SampleSizes = stated.SampleSizes |> Array.map (Sampler.groupSizes stated.Population)
                    Selectors = if draws then stated.Selectors else [||]
                    Robustness = draws && stated.Robustness
                }

            requireDistinct "distribution" (Array.map fst design.Distributions)

            requireDistinct
                "sample size"
                (design.SampleSizes |> Array.map (fun sizes -> System.String.Join("+", sizes)))

            requireDistinct "test" (columns design)
            let variables = design.Analysis.Model.ObservedVariables.Length

            for size in Array.concat design.SampleSizes do
                if size <= variables then
                    Refuse.With(
                        ErrorKind.Option,
                        "The sample size {0} is too small: {1} variables need at least {2} rows.",
                        size,
                        variables,
                        variables + 1
                    )

            let candidatesIn (selectors: Selector[]) =
                selectors |> Array.collect (fun selector -> Array.ofList (defaultArg selector.Among []))

            let methods = Array.append design.Tests (candidatesIn design.Selectors)
            let hypothesis = pilot design methods
            let df = hypothesis.DegreesOfFreedom
            let cells = design.Distributions |> Array.collect (cellsOf design (Array.exists wantsOracle methods))
            methods |> Array.iter (inCell cells[0] >> Hypothesis.require hypothesis)

            let complete (selector: Selector) =
                let options =
                    { BootstrapOptions.defaults with
                        Candidates = selector.Among
                        Distance = selector.By
                    }

                { selector with Among = Some(Bootstrap.candidatesFor df options) }

            {
                Design = { design with Selectors = Array.map complete design.Selectors }
                Cells = cells
                DegreesOfFreedom = df
                Columns = columns design
            })
