namespace SemFunctional.Core

open System.Collections.Generic

/// A model's variables by the part that they play, each kind in lavaan's order.
[<NoEquality; NoComparison>]
type internal Roles =
    {
        Observed: string[]
        Latent: string[]
        /// Each variable's place, latent ones first.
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

    let assign (specification: Specification) : Roles =
        let names (side: Relation -> string) (operators: Operator list) =
            specification.Relations
            |> Seq.filter (fun relation -> List.exists (fun operator -> operator = relation.Operator) operators)
            |> Seq.map side
            |> distinct

        let factors = names _.Lhs [ Operator.Loading ]
        let indicators = names _.Rhs [ Operator.Loading ]
        let outcomes = names _.Lhs [ Operator.Regression ]
        let predictors = names _.Rhs [ Operator.Regression ]

        let others =
            Array.concat
                [
                    names _.Lhs [ Operator.Covariance ]
                    names _.Rhs [ Operator.Covariance ]
                    names _.Lhs [ Operator.Intercept ]
                    names _.Lhs [ Operator.Threshold; Operator.Scale ]
                ]

        let observed, latent =
            match specification.Compilation with
            | Some compilation -> compilation.Observed, compilation.Latent
            | None -> Array.concat [ indicators; outcomes; predictors; others ] |> distinct |> without [ factors ], factors

        Limits.require "variables in the model" Limits.Variables (int64 (observed.Length + latent.Length))
        let rank = Dictionary<string, int>()

        for name in Array.append latent observed do
            rank[name] <- rank.Count

        let pureOutcomes = without [ predictors; indicators ] outcomes

        {
            Observed = observed
            Latent = latent
            Rank = rank
            Covariates = without [ latent; indicators; outcomes; others ] predictors
            ExogenousLatents = without [ indicators; outcomes ] latent
            PureOutcomes = Array.append (among pureOutcomes latent) (among observed pureOutcomes)
        }

    let isLatent (roles: Roles) (name: string) : bool = roles.Rank[name] < roles.Latent.Length
