namespace SemFunctional.Core

open System

/// How far a sample of p-values is from the uniform law.
[<Sealed>]
type Distance internal (name: string, level: float option, measure: float[] -> float) =
    member internal _.Level: float option = level

    /// From the p-values in ascending order.
    member internal _.Of(sorted: float[]) : float = measure sorted

    /// The name: `ks`, `ad`, `cvm`, or `level:` and the level.
    member _.Name: string = name

    /// The name.
    override _.ToString() : string = name

/// The distances that the selector can minimize.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Distance =
    /// D = sup |F̂(x) − x|, as in Algorithm 1.
    let kolmogorovSmirnov: Distance =
        let measure (p: float[]) =
            let count = float p.Length

            p
            |> Array.mapi (fun i value -> max (float (i + 1) / count - value) (value - float i / count))
            |> Array.max

        Distance("ks", None, measure)

    /// A² = B ∫ (F̂(x) − x)² / (x(1 − x)) dx, which stresses the tails.
    let andersonDarling: Distance =
        let measure (p: float[]) =
            let count = float p.Length
            // A p-value that rounded to 0 or 1 counts as the nearest double that did not.
            let term i =
                float (2 * i + 1) * (log (max p[i] 1e-300) + log (max (1.0 - p[p.Length - 1 - i]) 1e-16))

            -count - Array.sum (Array.init p.Length term) / count

        Distance("ad", None, measure)

    /// W² = B ∫ (F̂(x) − x)² dx.
    let cramerVonMises: Distance =
        let measure (p: float[]) =
            let count = float p.Length

            1.0 / (12.0 * count)
            + (p |> Array.mapi (fun i value -> pown (value - (float i + 0.5) / count) 2) |> Array.sum)

        Distance("cvm", None, measure)

    /// |F̂(α) − α|: the error of the rejection rate at one level.
    let atLevel (level: float) : Distance =
        let measure (p: float[]) =
            abs (float (p |> Array.filter (fun value -> value < level)).Length / float p.Length - level)

        Distance(Text.Format("level:{0}", level), Some level, measure)

    /// Reads `ks`, `ad`, `cvm`, or `level:0.05`.
    let parse (name: string) : Result<Distance, SemError> =
        Refusal.catch (fun () ->
            let level (text: string) =
                match
                    Double.TryParse(text, Globalization.NumberStyles.Float, Globalization.CultureInfo.InvariantCulture)
                with
                | true, value when value > 0.0 && value < 1.0 -> atLevel value
                | _ ->
                    Refuse.With(
                        ErrorKind.Option,
                        "The level in the distance '{0}' must be a number between 0 and 1.",
                        name
                    )

            match name.Trim().ToLowerInvariant().Split ':' with
            | [| "ks" |] -> kolmogorovSmirnov
            | [| "ad" |] -> andersonDarling
            | [| "cvm" |] -> cramerVonMises
            | [| "level"; text |] -> level text
            | _ ->
                Refuse.With(
                    ErrorKind.Option,
                    "There is no distance '{0}'. The distances are ks, ad, cvm and level:0.05, with any level.",
                    name
                ))
