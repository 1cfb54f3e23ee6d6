namespace SemFunctional.Core

/// A law of variables with means 0, variances 1 and given correlations.
[<NoEquality; NoComparison>]
type internal Generator =
    {
        /// Fills one row.
        Draw: RandomStream -> float[] -> unit
        /// The expected product of two, three or four variables, by their numbers. None where fourth moments are infinite
        /// or values are missing.
        Moment: (int[] -> float) option
    }

/// Moments of polynomials in correlated normals, by the diagram formula.
module internal Diagrams =
    let private factorial: float[] = [| 1.0; 1.0; 2.0; 6.0 |]

    /// The multigraphs on `size` points with all degrees from 1 to 3: their edges, degrees and number of pairings.
    let private enumerate (size: int) : ((int * int)[] * int[] * float)[] =
        let pairs =
            [|
                for i in 0 .. size - 1 do
                    for j in 0 .. i - 1 -> i, j
            |]

        [|
            for code in 0 .. pown 4 pairs.Length - 1 do
                let counts = Array.init pairs.Length (fun place -> code / pown 4 place % 4)
                let edges = Array.map2 Array.create counts pairs |> Array.concat

                let degrees =
                    Array.init size (fun point ->
                        edges |> Array.sumBy (fun (i, j) -> if i = point || j = point then 1 else 0))

                let product = Array.fold (fun sofar count -> sofar * factorial[count]) 1.0

                if degrees |> Array.forall (fun degree -> degree >= 1 && degree <= 3) then
                    edges, degrees, product degrees / product counts
        |]

    /// E ∏ fᵢ(Zᵢ) for centred cubics fᵢ, given by their Hermite coefficients.
    let moment (hermite: float[][]) (correlations: Matrix) : int[] -> float =
        let diagrams = lazy (Array.init 5 enumerate)

        fun variables ->
            let mutable sum = 0.0

            for edges, degrees, pairings in diagrams.Value[variables.Length] do
                let mutable term = pairings

                for i, j in edges do
                    term <- term * correlations[variables[i], variables[j]]

                for point in 0 .. degrees.Length - 1 do
                    term <- term * hermite[variables[point]][degrees[point]]

                sum <- sum + term

            sum

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Generator =
    /// A with AA′ = R. It exists, since a population's covariances are positive definite.
    let private lowerRoot (correlations: Matrix) : Matrix =
        Matrix.transpose (Cholesky.tryFactor correlations).Value

    /// row ← A·x for independent x. The sums run in one order on every processor.
    let private mix (root: Matrix) (source: int -> float) (row: float[]) : unit =
        for j in 0 .. row.Length - 1 do
            row[j] <- source j

        for i in row.Length - 1 .. -1 .. 0 do
            let mutable sum = 0.0

            for j in 0..i do
                sum <- sum + root[i, j] * row[j]

            row[i] <- sum

    /// Isserlis's theorem, with the fourth moments times a factor.
    let private elliptical (r: Matrix) (factor: float) (variables: int[]) : float =
        match variables with
        | [| i; j |] -> r[i, j]
        | [| i; j; k; l |] -> factor * (r[i, j] * r[k, l] + r[i, k] * r[j, l] + r[i, l] * r[j, k])
        | _ -> 0.0

    let private normal (correlations: Matrix) : Generator =
        let root = lowerRoot correlations

        {
            Draw = fun random -> mix root (fun _ -> random.Normal())
            Moment = Some(elliptical correlations 1.0)
        }

    /// A normal row, with each entry transformed. The transform may draw what the whole row shares.
    let private transformed
        (correlations: Matrix)
        (transform: RandomStream -> int -> float -> float)
        : RandomStream -> float[] -> unit =
        let draw = (normal correlations).Draw

        fun random row ->
            draw random row
            let entry = transform random

            for j in 0 .. row.Length - 1 do
                row[j] <- entry j row[j]

    /// Z·√((ν − 2)/χ²_ν)
    let private studentT (df: float) (correlations: Matrix) : Generator =
        if not (df > 2.0 && df < infinity) then
            Refuse.With(
                ErrorKind.Option,
                "Multivariate t data have covariances only with more than 2 degrees of freedom, not {0}.",
                df
            )

        let rescale (random: RandomStream) =
            let scale = sqrt ((df - 2.0) / (2.0 * Pearson.gamma (df / 2.0) random))
            fun (_: int) (z: float) -> scale * z

        {
            Draw = transformed correlations rescale
            Moment = if df > 4.0 then Some(elliptical correlations ((df - 2.0) / (df - 4.0))) else None
        }

    let private valeMaurelli (names: string[]) (shapes: Shape[]) (correlations: Matrix) : Generator =
        let solved =
            Array.zip shapes names
            |> Array.distinctBy fst
            |> Array.map (fun (shape, name) -> shape, Fleishman.solve name shape)
            |> dict

        let cubics = shapes |> Array.map (fun shape -> solved[shape])

        let between (i: int) (j: int) =
            Fleishman.intermediate cubics[i] cubics[j] correlations[i, j]
            |> Option.defaultWith (fun () ->
                let reach =
                    [ for step in -1000 .. 1000 -> Fleishman.correlation cubics[i] cubics[j] (float step / 1000.0) ]

                Refuse.With(
                    ErrorKind.Option,
                    "With these skewnesses and kurtoses, Vale–Maurelli data can correlate '{0}' and '{1}' only from {2:F3} to {3:F3}, and the population asks for {4:F3}.",
                    names[j],
                    names[i],
                    List.min reach,
                    List.max reach,
                    correlations[i, j]
                ))

        let intermediate = Matrix.init names.Length names.Length (fun i j -> if j < i then between i j else 1.0)
        Matrix.mirror intermediate

        if (Cholesky.tryFactor intermediate).IsNone then
            Refuse.With(
                ErrorKind.Option,
                "Vale–Maurelli data cannot have these shapes with the population's correlations: the normals behind them would need a correlation matrix with the eigenvalue {0:G3}, and the limit is 0. Ask for less skewness or kurtosis, or use the independent generator.",
                (fst (Decompositions.symmetricEigen intermediate))[0]
            )

        {
            Draw = transformed intermediate (fun _ j z -> Fleishman.apply cubics[j] z)
            Moment = Some(Diagrams.moment (Array.map Fleishman.hermite cubics) intermediate)
        }

    /// Y = AX (Foldnes and Olsson 2016). Cumulants add: the k-th of Yᵢ is Σⱼ aᵢⱼᵏ times that of Xⱼ.
    let private independent (names: string[]) (shapes: Shape[]) (correlations: Matrix) : Generator =
        let root = lowerRoot correlations

        let cumulants (order: int) (targets: float[]) =
            let found = Array.zeroCreate<float> targets.Length

            for i in 0 .. found.Length - 1 do
                let earlier = Seq.sum (Seq.init i (fun j -> pown root[i, j] order * found[j]))
                found[i] <- (targets[i] - earlier) / pown root[i, i] order

            found

        let third, fourth =
            cumulants 3 (shapes |> Array.map _.Skewness), cumulants 4 (shapes |> Array.map _.Kurtosis)

        let sampler (i: int) =
            let shape = { Skewness = third[i]; Kurtosis = fourth[i] }

            if not (Pearson.isPossible shape) then
                Refuse.With(
                    ErrorKind.Option,
                    "The independent generator cannot give '{0}' excess kurtosis {1} with skewness {2}: given the variables before it, the kurtosis must exceed {3:F3}.",
                    names[i],
                    shapes[i].Kurtosis,
                    shapes[i].Skewness,
                    shapes[i].Kurtosis + pown root[i, i] 4 * (third[i] * third[i] - 2.0 - fourth[i])
                )

            Pearson.sampler shape

        let samplers = Array.init names.Length sampler

        let cumulant (variables: int[]) =
            (if variables.Length = 3 then third else fourth)
            |> Array.mapi (fun j own -> variables |> Array.fold (fun product i -> product * root[i, j]) own)
            |> Array.sum

        {
            Draw = fun random -> mix root (fun j -> samplers[j]random)
            Moment =
                Some(fun variables ->
                    elliptical correlations 1.0 variables + (if variables.Length > 2 then cumulant variables else 0.0))
        }

    let private shapesIn (population: Population) (shapes: Shapes) : Shape[] =
        let all = Array.create population.Names.Length shapes.Rest

        for variable, given in shapes.Named |> Array.groupBy (fst >> Population.indexOf population) do
            if given.Length > 1 then
                Refuse.With(
                    ErrorKind.Option,
                    "'{0}' is given a skewness and kurtosis twice.",
                    population.Names[variable]
                )

            all[variable] <- snd given[0]

        if not (all |> Array.forall (fun shape -> System.Double.IsFinite(shape.Skewness + shape.Kurtosis))) then
            Refuse.With(ErrorKind.Option, "Skewness and kurtosis must be finite numbers.")

        all

    let private resampled (population: Population) (group: int) : Generator =
        if population.HasIncompleteRows && not population.Deletions.IsEmpty then
            Refuse.With(
                ErrorKind.Option,
                "The rows to resample have missing values of their own, and with more deleted the model would no longer hold in them exactly. Delete none, or make the population from the complete rows (listwise)."
            )

        let columns = Resampling.standardScores population group

        {
            Draw = Resampling.draw columns
            Moment = if population.HasIncompleteRows then None else Some(Resampling.productMoment columns)
        }

    let create (distribution: Distribution) (population: Population) (group: int) : Generator =
        let correlations = Matrix.correlations population.Groups[group].Covariance

        match distribution.Family with
        | Family.Normal -> normal correlations
        | Family.StudentT df -> studentT df correlations
        | Family.ValeMaurelli shapes -> valeMaurelli population.Names (shapesIn population shapes) correlations
        | Family.IndependentGenerator shapes -> independent population.Names (shapesIn population shapes) correlations
        | Family.Resampled -> resampled population group
