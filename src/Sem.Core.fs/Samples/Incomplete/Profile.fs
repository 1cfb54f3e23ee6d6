/// From a model's moments to those of all the rows' variables. The moments of auxiliary variables are free, so their
/// maximum is the fit of Graham's (2003) saturated correlates.
module internal SemFunctional.Core.Profile

open System

[<Literal>]
let private StepLimit = 60

/// The joint moments with the model's variables as in `current`, and the others regressed on them as in `source`.
let private regressed (scope: Scope) (current: float[]) (source: float[]) : float[] option =
    Completion.withMargin scope.Joint [| 0 .. scope.Own.Variables - 1 |] current source
    |> Option.map (fun joint ->
        scope.Kept |> Array.iter (fun place -> joint[place] <- current[place])
        joint)

/// EM, in which only that regression moves.
let private byExpectation (saturated: Saturated) (start: float[]) : float[] option =
    let maximize (current: float[]) (expected: float[]) =
        regressed saturated.Scope current expected
        |> Option.defaultWith (fun () -> Array.create current.Length nan)

    match Saturated.iterate maximize saturated.Rows start with
    | joint, true -> Some joint
    | _ -> None

/// Newton's method. Where the model's variables have gaps, EM would hold the values that fill them, and those would
/// bound the covariances of the auxiliary variables. Here each point is filled anew.
let private byNewton (saturated: Saturated) (start: float[]) : float[] option =
    let scope, rows = saturated.Scope, saturated.Rows
    let free, known = scope.Nuisance, Array.append scope.Kept scope.Nuisance
    let expectation, gradient = Expectation scope.Joint.Variables, Array.zeroCreate scope.Joint.Count

    let moved (joint: float[]) (step: float[]) (length: float) =
        let target = Array.copy joint
        free |> Array.iteri (fun k place -> target[place] <- joint[place] - length * step[k])
        Completion.find scope.Joint scope.Cliques known target

    let rec descend (remaining: int) (joint: float[]) =
        let deviance, derivatives = expectation.Deviance(rows, joint), lazy (PatternDerivatives(rows, joint))

        let curvature (isObserved: bool) =
            Cholesky.tryFactor (Matrix.columns free (Matrix.rows free (derivatives.Value.Information isObserved)))

        let advance (upper: Matrix) =
            expectation.Gradient gradient
            let slope = free |> Array.map (fun place -> 0.5 * gradient[place])
            let step = Array.copy slope
            Cholesky.solve upper step

            // After a step this short the error is its square.
            if Products.inner slope step < 1e-12 then
                moved joint step 1.0
            else
                seq { 0..30 }
                |> Seq.choose (fun halvings -> moved joint step (0.5 ** float halvings))
                |> Seq.tryFind (fun next -> expectation.Deviance(rows, next) <= deviance + 1e-12)
                |> Option.bind (descend (remaining - 1))

        if remaining = 0 || Double.IsNaN deviance then
            None
        else
            curvature true |> Option.orElseWith (fun () -> curvature false) |> Option.bind advance

    descend StepLimit start

/// The joint moments of greatest likelihood that have these as the sample's. None where there is no maximum.
let extend (saturated: Saturated) (moments: float[]) : float[] option =
    let scope = saturated.Scope

    let filled () =
        let target = Array.copy saturated.Moments
        scope.Kept |> Array.iteri (fun k place -> target[place] <- moments[k])

        let cliques =
            scope.Cliques
            |> Array.map (Array.filter (fun j -> j < scope.Own.Variables))
            |> Array.filter (Array.isEmpty >> not)

        if scope.HasGaps then
            Completion.find scope.Joint cliques scope.Kept target
        else
            Some target

    if scope.IsWhole then
        Some moments
    elif scope.Nuisance.Length = 0 then
        filled ()
    else
        filled ()
        |> Option.bind (fun own -> regressed scope own saturated.Moments)
        |> Option.bind ((if scope.HasGaps then byNewton else byExpectation) saturated)
