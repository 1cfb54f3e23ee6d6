/// Finds the minimum: from a good start, and from others where that fails.
module internal SemFunctional.Core.Search

open System

[<Literal>]
let private IterationLimit = 500

/// The decrement at which a detour stops.
[<Literal>]
let DetourTolerance = 1e-10

/// Makes a start usable: raises free variances until F is defined, then solves for intercepts and thresholds, which are linear.
let settle (model: PathModel) (objective: Objective) (guess: Guess) : float[] =
    let coordinates = objective.Structure.Coordinates
    let theta = objective.Structure.ThetaOf guess.Values

    let isVariance (row: TableRow) =
        row.Operator = Operator.Covariance && row.Lhs = row.Rhs

    let variances =
        [| 0 .. theta.Length - 1 |] |> Array.filter (fun j -> isVariance model.Table.Rows[coordinates[j]])

    let locations = objective.Structure.Locations

    let rec isDefined (round: int) =
        if not (Double.IsNaN(objective.Value theta)) then
            true
        else
            for j in variances do
                theta[j] <- 2.0 * max theta[j] (0.1 * guess.Units[coordinates[j]])

            round < 40 && isDefined (round + 1)

    if isDefined 0 && locations.Length > 0 then
        Locations.solve objective (ArrowMatrix objective.Sharing) locations theta

    theta

/// The markers to exchange, and the model and its guess with them exchanged. None where they are the strongest already.
let withStrongestMarkers (model: PathModel) (samples: GroupSample[]) : ((int * int) list * PathModel * Guess) option =
    match MarkerSwap.swaps model (Starts.guess model samples false) with
    | [] -> None
    | swaps ->
        let variant = MarkerSwap.swapped model swaps
        Some(swaps, variant, Starts.guess variant samples false)

/// Fits the model with each factor's strongest indicator as its marker, in at most so many steps, to whatever moments the
/// objective then has. The result is in the model's own coordinates. None where the markers are the strongest already.
let detour
    (model: PathModel)
    (samples: GroupSample[])
    (objectiveOf: PathModel -> Objective)
    (objective: Objective)
    : (int -> Minimum) option =
    match withStrongestMarkers model samples with
    | None -> None
    | Some(swaps, variant, guess) ->
        let easier = objectiveOf variant
        let newton = Newton easier

        Some(fun limit ->
            Problem.prepare easier |> ignore
            let minimum = newton.Minimize(settle variant easier guess, DetourTolerance, limit)

            { minimum with
                Theta = objective.Structure.ThetaOf(MarkerSwap.restore model swaps easier.Structure.Values)
            })

/// Starts for a path model, best first. `objectiveOf` builds an objective for a variant of it on the same moments.
let pathStarts
    (model: PathModel)
    (samples: GroupSample[])
    (objectiveOf: PathModel -> Objective)
    (objective: Objective)
    : seq<float[]> =
    seq {
        yield settle model objective (Starts.guess model samples false)

        for fit in Option.toList (detour model samples objectiveOf objective) do
            yield (fit 100).Theta

        yield settle model objective (Starts.guess model samples true)
    }

/// The first minimum that is converged and admissible, unless an earlier one is lower; else the best of all.
let best (attempts: seq<Minimum * bool * 'Context>) : (Minimum * 'Context) option =
    let rank (minimum: Minimum) =
        not minimum.Converged, (if Double.IsNaN minimum.Value then infinity else minimum.Value)
    // Rounding error does not unseat an earlier attempt.
    let improves (held: Minimum) (minimum: Minimum) =
        rank { minimum with Value = minimum.Value + 1e-10 * abs minimum.Value } < rank held

    use cursor = attempts.GetEnumerator()

    let rec advance (held: (Minimum * 'Context) option) =
        if cursor.MoveNext() then
            let minimum, admissible, context = cursor.Current

            let kept =
                if held |> Option.forall (fun (old, _) -> improves old minimum) then
                    Some(minimum, context)
                else
                    held

            if minimum.Converged && admissible then kept else advance kept
        else
            held

    advance None

let private attempt (objective: Objective) (context: 'Context) (start: float[]) : Minimum * bool * 'Context =
    let newton = Newton objective
    let minimum = Boundaries.examine newton (newton.Minimize(start, Newton.Precise, IterationLimit))
    minimum, minimum.Converged && objective.Structure.Faults().IsEmpty, context

let unconstrained (objective: Objective) (starts: seq<float[]>) : Minimum =
    starts |> Seq.map (attempt objective ()) |> best |> Option.get |> fst

/// The problem on the surface a(θ) = 0, in the coordinates of a chart.
let onChart (equations: RowExpression[]) (chart: Chart) (problem: Problem) : Problem =
    { problem with
        Structure = fun () -> ConstrainedStructure(problem.Structure(), equations, chart)
    }

/// Minimizes subject to nonlinear constraints. A search that stops at the edge of its chart goes on in a new one.
let constrained (equations: RowExpression[]) (problem: Problem) (starts: seq<float[]>) : (Minimum * Problem) option =
    let inner = problem.Structure()

    let rec attempts (charts: int) (start: float[]) : seq<Minimum * bool * Problem> =
        seq {
            match Constraints.chartNear equations inner start with
            | Some chart ->
                let restricted = onChart equations chart problem
                let objective = Problem.objective restricted

                let minimum, _, _ as result =
                    attempt objective restricted (Array.map (Array.get chart.Anchor) chart.Free)

                yield result

                if charts > 1 && not minimum.Converged then
                    yield! attempts (charts - 1) (inner.ThetaOf objective.Structure.Values)
            | None -> ()
        }

    starts |> Seq.collect (attempts 4) |> best
