namespace SemFunctional.Core

open System.Collections.Generic

/// A model's variables by the part that they play, each kind in lavaan's order.
[<NoEquality; NoComparison>]
type internal Roles =
    {
        Observed: string[]
        Latent: string[]
        /// Which side of a covariance each variable takes. Latent variables rank first.
        Rank: Dictionary<string, int>
        /// Observed predictors of which the model says nothing else.
        Covariates: string[]
        /// Latent variables that no path points to.
        ExogenousLatents: string[]
        /// Outcomes that neither predict nor indicate anything, latent ones first.
        PureOutcomes: string[]
    }

module internal Roles =
    let private distinct (names: seq<string>) : string[] =
        let seen = HashSet<string>()
        names |> Seq.filter (fun name -> name <> "" && seen.Add name) |> Array.ofSeq

    let private without (excluded: string[] list) (names: string[]) : string[] =
        let set = HashSet<string>(Array.concat excluded)
        Array.filter (fun name -> not (set.Contains name)) names

    let private among (included: string[]) (names: string[]) : string[] =
        Array.filter (HashSet<string> included).Contains names

    let private names (side: Relation -> string) (operator: Operator) (relations: Relation[]) : string[] =
        relations
        |> Array.filter (fun relation -> relation.Operator = operator)
        |> Array.map side
        |> distinct

    /// The variables that have a moment of their own stated.
    let private withMoments (relations: Relation[]) : string[] =
        Array.concat
            [
                names _.Lhs Operator.Covariance relations
                names _.Rhs Operator.Covariance relations
                names _.Lhs Operator.Intercept relations
                names _.Lhs Operator.Threshold relations
                names _.Lhs Operator.Scale relations
            ]

    /// A covariance names the variable of lower rank first.
    let orient (rank: Dictionary<string, int>) (relation: Relation) : Relation =
        if relation.Operator = Operator.Covariance && rank[relation.Lhs] > rank[relation.Rhs] then
            { relation with Lhs = relation.Rhs; Rhs = relation.Lhs }
        else
            relation

    let assign (specification: Specification) : Roles =
        let relations = specification.Relations
        let outcomes = names _.Lhs Operator.Regression relations
        let predictors = names _.Rhs Operator.Regression relations

        // A phantom, f =~ 0, counts as its own indicator, so that it covaries with nothing by default.
        let indicators =
            names (fun loading -> if loading.Rhs = "" then loading.Lhs else loading.Rhs) Operator.Loading relations

        let latent =
            match specification.Compilation with
            | Some compilation -> compilation.Latent
            | None -> names _.Lhs Operator.Loading relations

        let observedIn (stated: Relation[]) =
            match specification.Compilation with
            | Some compilation -> compilation.Observed
            | None ->
                Array.concat [ indicators; outcomes; predictors; withMoments stated ]
                |> distinct
                |> without [ latent ]

        let rank = Dictionary<string, int>()

        for name in Array.append latent (observedIn relations) do
            rank[name] <- rank.Count

        Limits.require "variables in the model" Limits.Variables (int64 rank.Count)

        // lavaan's final order is that of the covariances as turned round.
        let observed = observedIn (Array.map (orient rank) relations)
        let pureOutcomes = without [ predictors; indicators ] outcomes

        // A product is no more exogenous than its factors.
        let hasCausedFactor (name: string) =
            Specification.factorsOf name
            |> Option.exists (fun (left, right) -> (without [ indicators; outcomes ] [| left; right |]).Length < 2)

        {
            Observed = observed
            Latent = latent
            Rank = rank
            Covariates =
                without [ latent; indicators; outcomes; withMoments relations ] predictors
                |> Array.filter (hasCausedFactor >> not)
            ExogenousLatents = without [ indicators; outcomes ] latent
            PureOutcomes = Array.append (among pureOutcomes latent) (among observed pureOutcomes)
        }

    let isLatent (roles: Roles) (name: string) : bool = roles.Rank[name] < roles.Latent.Length
