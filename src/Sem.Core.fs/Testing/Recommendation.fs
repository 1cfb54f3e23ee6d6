namespace SemFunctional.Core

/// The one test to report where no bootstrap has chosen, and why.
[<Sealed>]
type Recommendation internal (advice: Advice) =
    /// The method.
    member _.Method: PValueMethod = advice.Test
    /// Why, as a sentence for the user.
    member _.Reason: string = advice.Why
    /// Where the method is SemFunctional's own, the published one to report beside it.
    member _.Published: PValueMethod option = advice.Beside
    /// Why the method may not hold its level in a design like this one.
    member _.Warnings: string list = advice.Doubts

    /// The method and the reason.
    override this.ToString() : string =
        Text.Format("{0}: {1}", this.Method, this.Reason)

/// Chooses a default test.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Recommendation =
    /// The test advised for this estimator, kind of data and hypothesis. The advice may change between versions.
    let forHypothesis (hypothesis: Hypothesis) : Recommendation =
        Recommendation(Advice.choose hypothesis.DegreesOfFreedom hypothesis.Subject)

    /// The test of penalized eigenvalues that suits the hypothesis.
    let internal penalized (hypothesis: Hypothesis) : PValueMethod =
        Advice.penalized hypothesis.DegreesOfFreedom hypothesis.Subject

    /// A last guard: a warning where the leading p-value and all the other robust ones lie far on opposite sides of 5%.
    let internal disagreement (leading: float) (others: float list) : string option =
        if others.IsEmpty then
            None
        elif leading >= 0.05 && List.max others < 1e-3 || leading < 1e-3 && List.min others >= 0.2 then
            Some(
                Text.Format(
                    "The leading p-value, {0:G2}, and those of the other robust tests, {1:G2} to {2:G2}, disagree wildly. Trust none of them until you know why: look for outliers, and for estimates on a boundary.",
                    leading,
                    List.min others,
                    List.max others
                )
            )
        else
            None

    /// That guard, against `sb`, `ss` and `all` as far as they can be computed.
    let internal guard (leading: TestResult) (hypothesis: Hypothesis) : string option =
        [ PValueMethod.satorraBentler; PValueMethod.scaledAndShifted; PValueMethod.all ]
        |> List.filter (fun method -> method.Name <> leading.Method.Name)
        |> List.choose (fun method -> Hypothesis.test method hypothesis |> Result.toOption)
        |> List.map _.PValue
        |> disagreement leading.PValue
