namespace SemFunctional.Core

open System
open System.Collections.Generic
open System.Globalization

/// What tells one parameter of a group from the others.
[<Struct; NoComparison>]
type internal ParameterKey = ParameterKey of left: string * operator: Operator * right: string

/// Checks a model's relations, and joins those that speak of the same parameter.
module internal StatedParameters =
    let key (relation: Relation) : ParameterKey =
        ParameterKey(relation.Lhs, relation.Operator, relation.Rhs)

    let describe (relation: Relation) : string =
        Operator.describe relation.Lhs relation.Operator relation.Rhs

    let thresholdName (number: int) : string =
        "t" + number.ToString CultureInfo.InvariantCulture

    let private isThreshold (categories: int) (name: string) : bool =
        match Int32.TryParse(name.AsSpan 1, NumberStyles.None, CultureInfo.InvariantCulture) with
        | true, number -> number >= 1 && number < categories && name = thresholdName number
        | _ -> false

    let refuse (relation: Relation) (cause: string) : 'T =
        Refuse.At(ErrorKind.Model, relation.RhsPosition, "'{0}': {1}", describe relation, cause)

    let private check (groups: int) (categories: string -> int option) (relation: Relation) : unit =
        let isDiagonal = relation.Lhs = relation.Rhs
        let entries = relation.Modifiers.Length

        if entries <> 1 && entries <> groups then
            let actual =
                if groups = 1 then
                    "the data are not split into groups"
                else
                    Text.Format("there are {0} groups", groups)

            refuse relation (Text.Format("c() has {0} entries, one for each group, but {1}.", entries, actual))

        match relation.Operator, categories relation.Lhs with
        | Operator.Loading, _ when isDiagonal -> refuse relation "a factor cannot load on itself."
        | Operator.Regression, _ when isDiagonal -> refuse relation "a variable cannot be regressed on itself."
        | Operator.Threshold, None ->
            refuse
                relation
                (Text.Format(
                    "only ordinal variables have thresholds, and '{0}' is not declared as ordered.",
                    relation.Lhs
                ))
        | Operator.Scale, None ->
            refuse
                relation
                (Text.Format(
                    "only ordinal variables have scale factors, and '{0}' is not declared as ordered.",
                    relation.Lhs
                ))
        | Operator.Scale, _ when not isDiagonal -> refuse relation "a scale factor has the same variable on both sides."
        | Operator.Threshold, Some count when not (isThreshold count relation.Rhs) ->
            let valid =
                if count = 2 then
                    "its only threshold is t1"
                else
                    "its thresholds are t1 to " + thresholdName (count - 1)

            refuse relation (Text.Format("'{0}' has {1} categories, so {2}.", relation.Lhs, count, valid))
        | _ -> ()

    /// Each stated parameter once, in order of first mention. `f =~ 0` only declares a latent variable.
    let collect (groups: int) (categories: string -> int option) (roles: Roles) (relations: Relation[]) : Relation[] =
        let stated = ResizeArray<Relation>()
        let places = Dictionary<ParameterKey, int>(HashIdentity.Structural)

        for written in relations do
            check groups categories written
            let relation = Roles.orient roles.Rank written

            match places.TryGetValue(key relation) with
            | true, place ->
                let merge = Modifiers.mergeAll (fun () -> describe written) written.RhsPosition

                stated[place] <-
                    { stated[place] with
                        Modifiers = merge stated[place].Modifiers relation.Modifiers
                    }
            | _ when relation.Operator = Operator.Loading && relation.Rhs = "" -> ()
            | _ ->
                places[key relation] <- stated.Count
                stated.Add relation

        for relation in stated do
            if
                relation.Operator = Operator.Regression
                && places.ContainsKey(ParameterKey(relation.Rhs, Operator.Loading, relation.Lhs))
            then
                Text.Format(
                    "the same path is stated as the loading '{0} =~ {1}'. Keep one of them.",
                    relation.Rhs,
                    relation.Lhs
                )
                |> refuse relation

        stated.ToArray()
