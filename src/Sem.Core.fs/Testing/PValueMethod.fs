namespace SemFunctional.Core

open System
open System.Globalization

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Law =
    | Standard
    | SatorraBentler
    | ScaledAndShifted
    | MeanAndVariance
    | CorrectedScaledAndShifted
    | CorrectedMeanAndVariance
    | ScaledF
    | All
    | Blocks of blocks: int
    | Cuts of ranks: int[]
    | Jenks of classes: int
    | PenalizedBlocks of penalized: int
    | PenalizedAll
    | PenalizedLine of damping: float
    | Oracle of weights: float[]
    | Browne
    | LeaveOneOut
    /// Stands for the method that the recommendation chooses.
    | Recommended
    | Custom of probability: (float -> float[] -> float)

/// The statistic that a method takes.
[<RequireQualifiedAccess>]
type internal Basis =
    /// The estimator's own.
    | Own
    | Rls
    | Score

/// A way from a statistic and the eigenvalues of UΓ to a p-value. Two are equal where they are the same method with the
/// same numbers and suffixes, however they were spelt. Custom ones need the same name and the same function.
[<Sealed>]
type PValueMethod internal (stem: string, law: Law, unbiased: bool, basis: Basis, spelling: string option) =
    let suffix =
        match basis with
        | Basis.Own -> ""
        | Basis.Rls -> "_rls"
        | Basis.Score -> "_score"

    internal new(stem: string, law: Law) = PValueMethod(stem, law, false, Basis.Own, None)
    member internal _.Stem: string = stem
    member internal _.Law: Law = law
    member internal _.Unbiased: bool = unbiased
    member internal _.Basis: Basis = basis

    /// The same method under another name.
    member internal _.Called(name: string) : PValueMethod =
        PValueMethod(stem, law, unbiased, basis, Some name)

    /// The name, such as `peba4_rls`; as it was written, where it was parsed.
    member val Name: string = defaultArg spelling (stem + (if unbiased then "_ug" else "") + suffix)

    /// The name.
    override this.ToString() : string = this.Name

    /// Whether the other is the same method.
    member _.Equals(other: PValueMethod) : bool =
        // The stem holds a method's numbers, but for an oracle's weights and a caller's function.
        not (obj.ReferenceEquals(other, null))
        && stem = other.Stem
        && unbiased = other.Unbiased
        && basis = other.Basis
        && match law, other.Law with
           | Law.Oracle own, Law.Oracle others -> Linq.Enumerable.SequenceEqual(own, others)
           | Law.Custom own, Law.Custom others -> obj.Equals(own, others)
           | own, others -> not (own.IsCustom || others.IsCustom)

    /// Whether the other is the same method.
    override this.Equals(other: obj) : bool =
        match other with
        | :? PValueMethod as method -> this.Equals method
        | _ -> false

    /// The same for equal methods.
    override _.GetHashCode() : int =
        HashCode.Combine(stem, unbiased, suffix)

    interface IEquatable<PValueMethod> with
        member this.Equals(other: PValueMethod) : bool = this.Equals other

/// The p-value methods. Most give P(Σ wⱼZⱼ² > T) for weights w made from λ.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module PValueMethod =
    /// `std`: the usual χ² test.
    let standard: PValueMethod = PValueMethod("std", Law.Standard)

    /// `sb`: every weight is the mean eigenvalue.
    let satorraBentler: PValueMethod = PValueMethod("sb", Law.SatorraBentler)

    /// `ss`: the scaled and shifted statistic.
    let scaledAndShifted: PValueMethod = PValueMethod("ss", Law.ScaledAndShifted)

    /// `mv`: Satterthwaite's χ² with matched mean and variance.
    let meanAndVariance: PValueMethod = PValueMethod("mv", Law.MeanAndVariance)

    /// `sf`: a scaled F with three matched moments.
    let scaledF: PValueMethod = PValueMethod("sf", Law.ScaledF)

    /// `all`: the eigenvalues themselves.
    let all: PValueMethod = PValueMethod("all", Law.All)

    /// `pall`: the eigenvalues, halfway to their mean.
    let penalizedAll: PValueMethod = PValueMethod("pall", Law.PenalizedAll)

    /// `browne`: Browne's residual test, which has a statistic of its own.
    let browne: PValueMethod = PValueMethod("browne", Law.Browne)

    /// `loo`: the leave-one-out test, which is SemFunctional's own and has a statistic of its own.
    let leaveOneOut: PValueMethod = PValueMethod("loo", Law.LeaveOneOut)

    /// `recommended`: whichever method `Recommendation.forHypothesis` chooses. That may change between versions.
    let recommended: PValueMethod = PValueMethod("recommended", Law.Recommended)

    /// `ssc`: `ss` with Hayakawa's unbiased estimate of Σλ².
    let correctedScaledAndShifted: PValueMethod = PValueMethod("ssc", Law.CorrectedScaledAndShifted)

    /// `mvc`: `mv` with Hayakawa's unbiased estimate of Σλ².
    let correctedMeanAndVariance: PValueMethod = PValueMethod("mvc", Law.CorrectedMeanAndVariance)

    /// `ebaK`: means over K consecutive blocks.
    let blocks (count: int) : PValueMethod =
        PValueMethod(Text.Format("eba{0}", count), Law.Blocks count)

    /// `pebaK`: means over K consecutive blocks, halfway to the overall mean.
    let penalizedBlocks (count: int) : PValueMethod =
        PValueMethod(Text.Format("peba{0}", count), Law.PenalizedBlocks count)

    /// `jenksK`: means over the K blocks with the least within-block sum of squares.
    let jenks (count: int) : PValueMethod =
        PValueMethod(Text.Format("jenks{0}", count), Law.Jenks count)

    /// `polsG`: the least-squares line through the eigenvalues, with its slope divided by G.
    let penalizedLine (damping: float) : PValueMethod =
        PValueMethod(Text.Format("pols{0}", damping), Law.PenalizedLine damping)

    /// `cuts:3:10`: means over blocks that begin at rank 1 and at each of these ranks.
    let cuts (ranks: seq<int>) : PValueMethod =
        let ranks = Array.ofSeq ranks
        PValueMethod("cuts:" + String.Join(":", ranks), Law.Cuts ranks)

    /// `oracle`: weights that the caller knows, one for each degree of freedom.
    let oracle (weights: seq<float>) : PValueMethod =
        PValueMethod("oracle", Law.Oracle(Array.ofSeq weights))

    /// A function of the statistic and the eigenvalues, descending. A bootstrap calls it from several threads.
    let custom (name: string) (probability: float -> float[] -> float) : PValueMethod =
        PValueMethod(name, Law.Custom probability)

    /// `_ug`: with eigenvalues from the unbiased estimate of Γ.
    let withUnbiasedGamma (method: PValueMethod) : PValueMethod =
        PValueMethod(method.Stem, method.Law, true, method.Basis, None)

    /// `_rls`: with the reweighted least-squares statistic in place of ML's.
    let withRls (method: PValueMethod) : PValueMethod =
        PValueMethod(method.Stem, method.Law, method.Unbiased, Basis.Rls, None)

    /// `_score`: for FIML, with the score statistic and the eigenvalues that go with it.
    let withScore (method: PValueMethod) : PValueMethod =
        PValueMethod(method.Stem, method.Law, method.Unbiased, Basis.Score, None)

    let private named: (string * PValueMethod) list =
        [
            for method in
                [ standard; satorraBentler; scaledAndShifted; meanAndVariance; scaledF; all; penalizedAll; browne ] do
                method.Name, method
            for method in [ correctedScaledAndShifted; correctedMeanAndVariance; leaveOneOut; recommended ] do
                method.Name, method
            "efull", all
            "ehalf", blocks 2
        ]

    let private parseStem (oracleWeights: float[] option) (stem: string) : PValueMethod option =
        let whole (text: string) =
            match Int32.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture) with
            | true, value -> Some value
            | _ -> None

        let real (text: string) =
            match Double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture) with
            | true, value -> Some value
            | _ -> None

        let ranks (text: string) =
            let parts = text.Split ':' |> Array.map whole
            if Array.forall Option.isSome parts then Some(Array.choose id parts) else None

        let after (prefix: string) (read: string -> PValueMethod option) =
            if stem.StartsWith(prefix, StringComparison.Ordinal) then
                read (stem.Substring prefix.Length)
            else
                None

        if stem = "oracle" && oracleWeights.IsNone then
            Refuse.With(ErrorKind.Option, "The test 'oracle' needs the weights to use ({0}).", Term.OracleWeights)

        List.tryPick
            id
            [
                named |> List.tryFind (fst >> (=) stem) |> Option.map snd
                (if stem = "oracle" then Option.map oracle oracleWeights else None)
                after "eba" (whole >> Option.map blocks)
                after "peba" (whole >> Option.map penalizedBlocks)
                after "jenks" (whole >> Option.map jenks)
                after "pols" (real >> Option.map penalizedLine)
                after "cuts:" (ranks >> Option.map cuts)
            ]

    let internal parseWith (oracleWeights: float[] option) (name: string) : PValueMethod =
        let spelling = name.Trim()
        let parts = spelling.ToLowerInvariant().Split '_' |> List.ofArray

        let suffixes =
            match parts.Tail with
            | []
            | [ "ml" ] -> Some(false, Basis.Own)
            | [ "rls" ] -> Some(false, Basis.Rls)
            | [ "score" ] -> Some(false, Basis.Score)
            | [ "ug" ]
            | [ "ug"; "ml" ] -> Some(true, Basis.Own)
            | [ "ug"; "rls" ] -> Some(true, Basis.Rls)
            | _ -> None

        match parseStem oracleWeights parts.Head, suffixes with
        | Some method, Some(unbiased, basis) -> PValueMethod(method.Stem, method.Law, unbiased, basis, Some spelling)
        | Some _, None ->
            Refuse.With(
                ErrorKind.Option,
                "There is no test '{0}'. The suffixes are _ug, then _rls or _ml; or _score.",
                spelling
            )
        | None, _ ->
            Refuse.With(
                ErrorKind.Option,
                "There is no test '{0}'.{1} The tests are recommended, loo, std, sb, ss, ssc, mv, mvc, sf, all, pall, ebaK, pebaK, jenksK, polsG, cuts:3:10, oracle and browne, with a number for K or G.",
                spelling,
                Spelling.suggest
                    (List.map fst named @ [ "eba2"; "eba4"; "peba2"; "peba4"; "jenks2"; "pols2" ])
                    parts.Head
            )

    /// Reads a name such as `sb`, `eba2`, `cuts:3:10` or `peba4_ug_rls`.
    let parse (name: string) : Result<PValueMethod, SemError> =
        Refusal.catch (fun () -> parseWith None name)

    /// As `parse`, with the weights to use if the name is `oracle`.
    let parseWithOracle (weights: seq<float>) (name: string) : Result<PValueMethod, SemError> =
        Refusal.catch (fun () -> parseWith (Some(Array.ofSeq weights)) name)
