/// A model is locally identified where Δ has full rank. Rank at one random point is its rank almost everywhere.
module internal SemFunctional.Core.Identification

open System

/// The values moved away from zero by a random share of their units, so that no coincidence among them hides rank.
let genericPoint (values: float[]) (units: float[]) (share: float) : float[] =
    let random = RandomStream 1L

    Array.map2
        (fun (value: float) unit -> value + Math.CopySign(share * unit * (0.3 + 0.7 * random.Uniform()), value))
        values
        units

/// The coordinates that can change together without changing σ. The objective must be at a point where F is defined.
let undetermined (tolerance: float) (objective: Objective) : int list =
    let size = objective.Structure.Dimension
    let information = Matrix(size, size)
    objective.Gradient(Array.zeroCreate size)
    objective.Information information
    Cholesky.dependentRows tolerance information |> List.map (Array.get objective.Structure.Coordinates)

/// Refuses a model that no data could identify. `describe` names a row of the structure's values.
let require (describe: int -> string) (objective: Objective) (candidates: seq<float[]>) : unit =
    let moments = objective.Groups |> Array.sumBy _.Target.Length
    let parameters = objective.Structure.Dimension

    let involved =
        match candidates |> Seq.tryFind (objective.Value >> Double.IsNaN >> not) with
        | Some _ -> undetermined 1e-11 objective
        | None -> []

    let names =
        if involved.IsEmpty then
            ""
        else
            Text.Format(
                " These can change together without changing the implied moments: {0}.",
                Text.List(List.map describe involved)
            )

    if parameters > moments then
        Refuse.With(
            ErrorKind.NotIdentified,
            "The model is not identified: it has {0} free parameters, and the data have only {1} moments.{2}",
            parameters,
            moments,
            names
        )
    elif not involved.IsEmpty then
        let locations = Array.map (Array.get objective.Structure.Coordinates) objective.Structure.Locations

        let advice =
            if involved |> List.forall (fun row -> Array.contains row locations) then
                "Fix a factor's mean, as in 'f ~ 0*1', or its indicators' intercepts, as in 'x1 + x2 ~ 0*1'."
            else
                "Fix or constrain some of them; each factor needs a fixed loading or variance."

        Refuse.With(ErrorKind.NotIdentified, "The model is not identified.{0} {1}", names, advice)

/// Refuses estimates at which these data leave parameters undetermined, although other data would not.
let requireAtEstimates (describe: int -> string) (objective: Objective) : unit =
    match undetermined 1e-13 objective with
    | [] -> ()
    | involved ->
        Refuse.With(
            ErrorKind.NotIdentified,
            "The model is not identified by these data: at the estimates, {0} can change without changing the fit.",
            Text.List(List.map describe involved)
        )
