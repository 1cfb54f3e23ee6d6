namespace SemFunctional.Core

open System

/// Any moment structure θ ↦ σ(θ), as a function of the caller's. The function must be safe to call from several threads.
[<NoEquality; NoComparison>]
type MomentModel =
    internal
        {
            Names: string[]
            Start: float[]
            Sigma: float[] -> float[]
            Derivatives: (float[] -> float[,]) option
            /// The variables, and whether their means lead σ.
            Over: (string[] * bool) option
        }

/// Builds moment structures from functions.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module MomentModel =
    /// From each parameter's name and starting value, and σ(θ). The function returns `nan` where σ is undefined.
    let create (parameters: seq<string * float>) (sigma: float[] -> float[]) : MomentModel =
        let names, start = Array.unzip (Array.ofSeq parameters)
        { Names = names; Start = start; Sigma = sigma; Derivatives = None; Over = None }

    /// Supplies Δ = ∂σ/∂θ′, a row for each moment. Without it, central differences are used.
    let withJacobian (jacobian: float[] -> float[,]) (model: MomentModel) : MomentModel =
        { model with Derivatives = Some jacobian }

    /// Declares σ to be vech Σ of these variables: the lower triangle, column after column.
    let overCovariances (variables: seq<string>) (model: MomentModel) : MomentModel =
        { model with Over = Some(Array.ofSeq variables, false) }

    /// Declares σ to be the means of these variables, then vech Σ.
    let overMeansAndCovariances (variables: seq<string>) (model: MomentModel) : MomentModel =
        { model with Over = Some(Array.ofSeq variables, true) }

    /// For each moment in our order, with the variables taken in `order`, its place in the caller's σ.
    let internal places (order: int[]) (means: bool) : int[] =
        let size = order.Length
        let offset = if means then size else 0

        [|
            yield! Array.take offset order

            for i in 0 .. size - 1 do
                for j in 0..i do
                    let row, column = max order[i] order[j], min order[i] order[j]
                    offset + column * size - Vech.length column + row
        |]

/// Evaluates a caller's σ(θ).
[<Sealed>]
type internal FunctionStructure(model: MomentModel, places: int[]) =
    inherit MomentStructure()

    let coordinates = [| 0 .. model.Start.Length - 1 |]
    let current = Array.copy model.Start
    let implied = Array.zeroCreate<float> places.Length

    let sigma (theta: float[]) =
        let moments = model.Sigma(Array.copy theta)

        if isNull moments || moments.Length <> places.Length then
            let returned = if isNull moments then 0 else moments.Length
            Refuse.With(ErrorKind.Model, "σ(θ) returned {0} moments, but the data have {1}.", returned, places.Length)

        moments

    /// Central where σ is defined on both sides, else one-sided.
    let difference (k: int) =
        let step = 6e-6 * max (abs current[k]) (if model.Start[k] = 0.0 then 1.0 else 0.1 * abs model.Start[k])

        let side (offset: float) =
            let moments = sigma (Array.updateAt k (current[k] + offset) current)
            if Array.forall Double.IsFinite moments then offset, moments else 0.0, sigma current

        let (up, above), (down, below) = side step, side -step
        Array.map2 (fun a b -> (a - b) / (up - down)) above below

    let sharing = Sharing.complete 1 coordinates.Length

    override _.Coordinates = coordinates
    override _.Sharing = sharing
    override _.Values = current
    override _.ValueJacobian() = Matrix.identity current.Length
    override _.Implied _ = implied
    override _.Faults() = []

    override _.Evaluate theta =
        theta.CopyTo(current, 0)
        let moments = sigma theta
        places |> Array.iteri (fun i place -> implied[i] <- moments[place])
        Array.forall Double.IsFinite implied

    override _.Jacobian(_, target) =
        let supplied = model.Derivatives |> Option.map (fun jacobian -> jacobian (Array.copy current))

        if
            supplied
            |> Option.exists (fun d -> isNull d || d.GetLength 0 <> places.Length || d.GetLength 1 <> current.Length)
        then
            Refuse.With(
                ErrorKind.Model,
                "The Jacobian must have {0} rows and {1} columns.",
                places.Length,
                current.Length
            )

        for k in coordinates do
            let column =
                match supplied with
                | Some derivatives -> Array.init places.Length (fun i -> derivatives[i, k])
                | None -> difference k

            places |> Array.iteri (fun i place -> target[k, i] <- column[place])
