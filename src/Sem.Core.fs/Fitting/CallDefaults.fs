/// What a model gets unstated under each of lavaan's functions, and what a call says in vain.
module internal SemFunctional.Core.CallDefaults

let private switches: (string * Automatic) list =
    [
        "auto.fix.first", Automatic.FirstLoading
        "auto.fix.single", Automatic.SingleIndicator
        "auto.var", Automatic.Variances
        "auto.cov.lv.x", Automatic.LatentCovariances
        "auto.cov.y", Automatic.OutcomeCovariances
        "auto.th", Automatic.Thresholds
        "auto.delta", Automatic.Scales
        "int.ov.free", Automatic.ObservedIntercepts
        "int.lv.free", Automatic.LatentIntercepts
    ]

/// `cfa()`, `sem()` and `growth()` set the switches themselves, whatever the call says.
let automatic (call: LavaanCall) (arguments: CallArguments) : Automatic =
    let stated =
        switches
        |> List.filter (fst >> arguments.IsOn)
        |> List.fold (fun all (_, switch) -> all ||| switch) Automatic.None

    match call.Function with
    | "lavaan" -> stated
    | "growth" -> Automatic.Growth &&& ~~~Automatic.Covariates
    | _ -> Automatic.Sem &&& ~~~Automatic.Covariates

/// What a call says that has no effect, or may not mean what it seems to.
let warnings (specification: Specification) : string list =
    [
        for call in Option.toList specification.Call do
            let arguments = CallArguments call

            match arguments.Find "model" with
            | Some(CallValue.Code name) when name = call.Assigned || call.Assigned = "" -> ()
            | _ ->
                Text.Format(
                    "The call does not name the model '{0}' that stands before it. It was applied to that one.",
                    call.Assigned
                )

            for name, switch in switches do
                if arguments.Truth name |> Option.exists ((<>) ((automatic call arguments).HasFlag switch)) then
                    Text.Format(
                        "{0}() sets {1} itself, as it does in lavaan, so that argument has no effect.",
                        call.Function,
                        name
                    )
    ]
