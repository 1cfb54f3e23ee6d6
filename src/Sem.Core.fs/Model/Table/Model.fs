namespace SemFunctional.Core

/// A structural equation model, not yet fitted.
[<Sealed>]
type Model internal (specification: Specification) =
    member internal _.Specification: Specification = specification

    /// The variables that the data must supply.
    member _.ObservedVariables: string list = List.ofArray (TableBuilder.observedNames specification)

    /// The factors.
    member _.LatentVariables: string list = List.ofArray (TableBuilder.latentNames specification)

    /// The variables.
    override this.ToString() : string =
        Text.Format("Model of {0}", Text.List(this.LatentVariables @ this.ObservedVariables))

/// Builds models.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Model =
    /// Reads a model in lavaan's syntax, alone or as an R assignment with the call that fits it.
    let parse (text: string) : Result<Model, SemError> =
        Refusal.catch (fun () -> Model(Parser.parse text))
