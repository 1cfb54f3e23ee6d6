namespace SemFunctional.Core

open System
open MathNet.Numerics.RootFinding

/// A variable's skewness and excess kurtosis.
[<Struct>]
type internal Shape = { Skewness: float; Kurtosis: float }

/// Fleishman's cubic −c + bZ + cZ² + dZ³ of a standard normal Z, with mean 0 and variance 1.
[<Struct>]
type internal Fleishman = { B: float; C: float; D: float }

module internal Roots =
    /// Where f changes sign between neighbours of an even grid, in order from `first` to `last`.
    let onGrid (steps: int) (first: float) (last: float) (f: float -> float) : seq<float> =
        Seq.init (steps + 1) (fun i -> first + (last - first) * float i / float steps)
        |> Seq.map (fun x -> x, f x)
        |> Seq.pairwise
        |> Seq.choose (fun ((a, atA), (b, atB)) ->
            if atA = 0.0 then
                Some a
            elif atB = 0.0 then
                Some b
            elif atA * atB < 0.0 then
                Some(Bisection.FindRoot(Func<float, float> f, min a b, max a b, 1e-13, 200))
            else
                None)

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Fleishman =
    let apply (cubic: Fleishman) (z: float) : float =
        -cubic.C + z * (cubic.B + z * (cubic.C + z * cubic.D))

    /// The coefficients of the Hermite polynomials He₀ … He₃.
    let hermite (cubic: Fleishman) : float[] =
        [| 0.0; cubic.B + 3.0 * cubic.D; cubic.C; cubic.D |]

    let skewness ({ B = b; C = c; D = d }: Fleishman) : float =
        2.0 * c * (b * b + 24.0 * b * d + 105.0 * d * d + 2.0)

    let kurtosis ({ B = b; C = c; D = d }: Fleishman) : float =
        24.0
        * (b * d
           + c * c * (1.0 + b * b + 28.0 * b * d)
           + d * d * (12.0 + 48.0 * b * d + 141.0 * c * c + 225.0 * d * d))

    /// Unit variance is the sphere (b + 3d)² + 2c² + 6d² = 1. This is its point at a latitude and a longitude.
    let private onSphere (u: float, v: float) : Fleishman =
        let d = cos u * sin v / sqrt 6.0
        { B = cos u * cos v - 3.0 * d; C = sin u / sqrt 2.0; D = d }

    /// Points with this skewness on some meridians of the half where b + 3d ≥ 0. The other half has the same laws.
    let private contour (meridians: int) (target: float) : (float * float)[] =
        [|
            for step in 0..meridians do
                let v = Math.PI * (float step / float meridians - 0.5)

                for u in Roots.onGrid 60 (-Math.PI / 2.0) (Math.PI / 2.0) (fun u -> skewness (onSphere (u, v)) - target) do
                    u, v
        |]

    let rec private newton (shape: Shape) (steps: int) (u: float, v: float) : Fleishman option =
        let error point =
            skewness (onSphere point) - shape.Skewness, kurtosis (onSphere point) - shape.Kurtosis

        let h = 1e-7
        let (s, k), (su, ku), (sv, kv) = error (u, v), error (u + h, v), error (u, v + h)

        if abs s + abs k < 1e-12 then
            Some(onSphere (u, v))
        elif steps = 0 then
            None
        else
            let scale = h / ((su - s) * (kv - k) - (sv - s) * (ku - k))
            newton shape (steps - 1) (u - scale * (s * kv - k * sv), v - scale * (k * su - s * ku))

    let private refuse (variable: string) (shape: Shape) : 'T =
        let reach = contour 2000 shape.Skewness |> Array.map (onSphere >> kurtosis)

        if reach.Length = 0 then
            let grid = [ for step in 0..400 -> Math.PI * (float step / 400.0 - 0.5) ]

            Refuse.With(
                ErrorKind.Option,
                "Vale–Maurelli data cannot have skewness {0} ('{1}'): the limit is ±{2:F2}.",
                shape.Skewness,
                variable,
                floor (100.0 * (Seq.allPairs grid grid |> Seq.map (onSphere >> skewness) |> Seq.max)) / 100.0
            )
        else
            Refuse.With(
                ErrorKind.Option,
                "Vale–Maurelli data cannot have excess kurtosis {0} with skewness {1} ('{2}'): at that skewness the kurtosis must be at least {3:F3} and at most {4:F3}.",
                shape.Kurtosis,
                shape.Skewness,
                variable,
                ceil (1000.0 * Array.min reach) / 1000.0,
                floor (1000.0 * Array.max reach) / 1000.0
            )

    /// Of the cubics with this shape, the one most correlated with Z.
    let solve (variable: string) (shape: Shape) : Fleishman =
        let rising (cubic: Fleishman) =
            if cubic.B + 3.0 * cubic.D < 0.0 then { cubic with B = -cubic.B; D = -cubic.D } else cubic

        if shape.Skewness = 0.0 && shape.Kurtosis = 0.0 then
            { B = 1.0; C = 0.0; D = 0.0 }
        else
            match contour 60 shape.Skewness |> Array.choose (newton shape 60) with
            | [||] -> refuse variable shape
            | roots -> roots |> Array.map rising |> Array.maxBy (fun cubic -> cubic.B + 3.0 * cubic.D)

    /// The correlation of two cubics whose normals have correlation ρ (Vale and Maurelli 1983).
    let correlation (first: Fleishman) (second: Fleishman) (rho: float) : float =
        let linear = (first.B + 3.0 * first.D) * (second.B + 3.0 * second.D)
        rho * (linear + rho * (2.0 * first.C * second.C + rho * 6.0 * first.D * second.D))

    /// The ρ nearest 0 that gives two cubics the target correlation.
    let intermediate (first: Fleishman) (second: Fleishman) (target: float) : float option =
        let towards (limit: float) =
            Roots.onGrid 20 0.0 limit (fun rho -> correlation first second rho - target) |> Seq.tryHead

        let side = if target < 0.0 then -1.0 else 1.0
        towards side |> Option.orElseWith (fun () -> towards -side)
