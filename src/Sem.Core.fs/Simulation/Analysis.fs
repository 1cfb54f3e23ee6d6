namespace SemFunctional.Core

/// What is fitted to a population or to each of its samples: one model, or a restricted model within it.
[<NoEquality; NoComparison>]
type internal Analysis =
    {
        Model: Model
        Options: FitOptions
        /// The restricted model, and what it holds equal across groups beyond the options.
        Restricted: (Model * GroupEqual) option
        Restriction: Restriction option
    }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Analysis =
    /// Fits the population's groups, clusters and weights as such. Where one model of a pair states intercepts, both get means.
    let settle (population: Population) (analysis: Analysis) : Analysis =
        let options = analysis.Options

        let statesIntercept (model: Model) =
            model.Specification.Relations
            |> Array.exists (fun relation -> relation.Operator = Operator.Intercept)

        if population.GroupCount = 1 && options.Group.IsSome then
            Refuse.With(ErrorKind.Option, "The population has one group, so there is no column to group by.")

        if
            population.GroupCount = 1
            && (options.GroupEqual <> GroupEqual.None
                || analysis.Restricted |> Option.exists (snd >> (<>) GroupEqual.None))
        then
            Refuse.With(ErrorKind.Option, "The population has one group, so nothing can be held equal across groups.")

        if FitOptions.hasDesign options then
            Refuse.With(
                ErrorKind.Option,
                "A study takes its clusters and weights from the population, not from columns."
            )

        if analysis.Restriction.IsSome && analysis.Restricted.IsNone then
            Refuse.With(ErrorKind.Option, "A restriction belongs to a nested test, and there is no restricted model.")

        { analysis with
            Options =
                { options with
                    Group = if population.GroupCount > 1 then Some Population.GroupColumn else None
                    Sampling =
                        {
                            Cluster = population.Scheme.Clustering |> Option.map (fun _ -> Population.ClusterColumn)
                            Stratum = None
                            Weight = population.Scheme.Favoured |> Option.map (fun _ -> Population.WeightColumn)
                        }
                    Means =
                        options.Means
                        || statesIntercept analysis.Model
                        || analysis.Restricted |> Option.exists (fst >> statesIntercept)
                }
        }

    /// The hypothesis, from a way to fit a model, and the fits behind it.
    let hypothesis (fit: FitOptions -> Model -> Fit) (analysis: Analysis) : Hypothesis * Fit list =
        let full = fit analysis.Options analysis.Model

        match analysis.Restricted with
        | None -> Refusal.unwrap (Hypothesis.ofFit full), [ full ]
        | Some(model, equal) ->
            let restricted = fit { analysis.Options with GroupEqual = analysis.Options.GroupEqual ||| equal } model

            if restricted.DegreesOfFreedom < full.DegreesOfFreedom then
                Refuse.With(
                    ErrorKind.NotNested,
                    "The restricted model has {0} degrees of freedom, fewer than the full model's {1}. Swap them.",
                    restricted.DegreesOfFreedom,
                    full.DegreesOfFreedom
                )

            Refusal.unwrap (Hypothesis.nested analysis.Restriction restricted full), [ restricted; full ]

    let ofData (data: Dataset) (analysis: Analysis) : Hypothesis * Fit list =
        hypothesis (fun options model -> Refusal.unwrap (Fit.estimate options data model)) analysis
