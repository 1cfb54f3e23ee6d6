/// Codes a predictor of words as dummies: `y ~ school` becomes a regression on `school[B]`, `school[C]` and so on.
module internal SemFunctional.Core.Dummies

open System

let private nameOf (column: Column) (level: Answer) : string =
    Text.Format("{0}[{1}]", column.Name, level.Shown)

let private dummy (column: Column) (levels: Answer[]) (level: Answer) : Column =
    let indicator (value: float) =
        if Double.IsNaN value then nan
        elif value = level.Code then 1.0
        else 0.0

    { Column.ofNumbers (nameOf column level) (Array.map indicator column.Values) with
        Notes = column.Notes
        Coding = { Column.plainCoding with Levels = levels |> Array.map _.Shown }
    }

/// A column of words alone, or one with a stated reference. Words among numbers are more likely mistakes.
let isNominal (column: Column) : bool =
    column.Coding.Reference.IsSome
    || column.Coding.HasWords
       && column.Coding.Numbers.IsNone
       && column.Labels.Values
          |> Seq.forall (fun word -> Double.IsNaN(Answers.numberOf (word.Replace(',', '.'))))

/// The levels in the usable rows: in the source's order, else words by the alphabet and numbers by size.
let private levelsOf (isUsable: int -> bool) (column: Column) : Answer[] =
    { column with
        Values = column.Values |> Array.mapi (fun row value -> if isUsable row then value else nan)
    }
    |> Answers.distinct
    |> Array.sortBy (fun level ->
        Array.IndexOf(column.Coding.Levels, level.Shown),
        (if Double.IsNaN level.Number then infinity else level.Number),
        Answers.key level.Shown,
        level.Shown)

/// A dummy for each level but the reference, which is the first unless one was chosen.
let ofColumn (isUsable: int -> bool) (column: Column) : Column[] =
    let levels = levelsOf isUsable column

    let refuse (cause: string) : Answer =
        Refuse.With(ErrorKind.Data, "Column '{0}' cannot be coded as dummies: {1}", column.Name, cause)

    let spelledAlike =
        levels
        |> Array.groupBy (_.Shown >> Answers.key)
        |> Array.map snd
        |> Array.tryFind (fun same -> same.Length > 1)

    let reference =
        match column.Coding.Reference, spelledAlike with
        | _ when levels.Length < 2 -> refuse "the usable rows hold fewer than two of its values."
        | _ when levels.Length > Limits.Categories ->
            refuse (
                Text.Format(
                    "it has {0} different values, such as {1}, and the limit is {2}.",
                    levels.Length,
                    Text.Quote levels[0].Shown,
                    Limits.Categories
                )
            )
        | _, Some same ->
            refuse (
                Text.Format(
                    "its values {0} are written alike but for letter case or spaces. Spell them alike, or tell them apart.",
                    Text.List(same |> Array.map (_.Shown >> Text.Quote))
                )
            )
        | Some code, _ ->
            levels
            |> Array.tryFind (fun level -> level.Code = code)
            |> Option.defaultWith (fun () ->
                refuse (
                    Text.Format(
                        "no usable row holds its reference level {0}. Choose another with {1}.",
                        Text.Quote(Column.textOf column code),
                        Term.Reference
                    )
                ))
        | None, _ -> levels[0]

    [|
        for level in levels do
            if level.Code <> reference.Code then
                let plain = dummy column levels level

                { plain with
                    Coding = { plain.Coding with Contrast = Some(column.Name, reference.Shown) }
                }
    |]

/// The variables behind a name: itself, or the two of a product.
let private partsOf (names: string[]) (name: string) : string list =
    match Specification.factorsOf name with
    | Some(left, right) when (Selection.tryFind names name).IsNone -> [ left; right ]
    | _ -> [ name ]

/// The column and the level in a name such as `school[B]`, unless the data have a column of that name.
let sourceOf (columns: Column[]) (name: string) : (Column * string) option =
    let names = Column.names columns

    if name.EndsWith ']' && (Selection.tryFind names name).IsNone then
        seq { 1 .. name.Length - 2 }
        |> Seq.filter (fun i -> name[i] = '[')
        |> Seq.tryPick (fun i ->
            Selection.tryFind names (name.Substring(0, i))
            |> Option.map (fun place -> columns[place], name.Substring(i + 1, name.Length - i - 2)))
    else
        None

/// The dummy that a model spells out.
let private spelledOut (columns: Column[]) (name: string) : Column option =
    sourceOf columns name
    |> Option.bind (fun (column, shown) ->
        let levels = Answers.distinct column
        levels |> Array.tryFind (fun level -> level.Shown = shown) |> Option.map (dummy column levels))

/// The relation once for each dummy, or pair of dummies in a product, that its predictor stands for.
let private expand (names: string[]) (coded: Map<string, Column[]>) (relation: Relation) : Relation[] =
    let standsFor (part: string) =
        coded.TryFind part
        |> Option.fold (fun _ dummies -> Array.map (fun (each: Column) -> each.Name) dummies) [| part |]

    let terms =
        partsOf names relation.Rhs
        |> List.map standsFor
        |> List.reduce (fun left right -> Array.allPairs left right |> Array.map (fun (a, b) -> a + ":" + b))

    let isForOne (modifier: Modifier) =
        modifier.Label.IsSome
        || not (List.contains modifier.Setting [ Setting.Unspecified; Setting.Free; Setting.Fixed 0.0 ])

    if terms.Length > 1 && Array.exists isForOne relation.Modifiers then
        Refuse.At(
            ErrorKind.Model,
            relation.RhsPosition,
            "'{0}' stands for {1} dummies, so it cannot take one label or value other than 0. Write them out, as in `{2}`.",
            relation.Rhs,
            terms.Length,
            terms[0]
        )

    terms |> Array.map (fun term -> { relation with Rhs = term })

/// The model with dummies for its nominal predictors, and the data with their columns. With `dropsIncomplete`, only
/// the levels of complete rows count. A column that `isOrdered` is no nominal one.
let apply
    (dropsIncomplete: bool)
    (isOrdered: int -> bool)
    (specification: Specification)
    (columns: Column[])
    : Specification * Column[] =
    let names, latent = Column.names columns, TableBuilder.latentNames specification

    let sides (wanted: Relation -> string list) =
        specification.Relations
        |> Seq.collect wanted
        |> Seq.distinct
        |> Seq.collect (partsOf names)
        |> Seq.except (Array.append latent [| "" |])
        |> Array.ofSeq

    let predictors = sides (fun each -> if each.Operator = Operator.Regression then [ each.Rhs ] else [])

    let others =
        sides (fun each ->
            match each.Operator with
            | Operator.Named -> []
            | Operator.Regression
            | Operator.Threshold -> [ each.Lhs ]
            | _ -> [ each.Lhs; each.Rhs ])

    let all = Array.distinct (Array.append predictors others)

    let used =
        all
        |> Array.choose (fun name -> Selection.tryFind names name |> Option.map (fun place -> name, place))

    let isUsable (row: int) =
        not dropsIncomplete
        || used |> Array.forall (fun (_, place) -> not (Double.IsNaN columns[place].Values[row]))

    let coded =
        Map
            [
                for name, place in used do
                    if not (Array.contains name others) then
                        if isNominal columns[place] && not (isOrdered place) then
                            name, ofColumn isUsable columns[place]
                    elif columns[place].Coding.Reference.IsSome then
                        Refuse.At<string * Column[]>(
                            ErrorKind.Model,
                            Specification.positionOf name specification,
                            "'{0}' has a reference level, so it is coded as dummies and can stand only on the right of '~'.",
                            name
                        )
            ]

    let added =
        Seq.append (Seq.concat coded.Values) (Array.choose (spelledOut columns) all)
        |> Seq.distinctBy _.Name
        |> Array.ofSeq

    for column in added do
        if Array.contains column.Name names then
            Refuse.With(
                ErrorKind.Data,
                "The data have a column '{0}', which is the name of a dummy. Rename it.",
                column.Name
            )

    let rewrite =
        Array.collect (fun (each: Relation) ->
            if each.Operator = Operator.Regression then expand names coded each else [| each |])

    let widen (compilation: Compilation) =
        { compilation with
            Kernel = None
            Observed =
                compilation.Observed
                |> Array.collect (fun name -> if coded.ContainsKey name then Column.names coded[name] else [| name |])
        }

    (if coded.IsEmpty then
         specification
     else
         { specification with
             Relations = rewrite specification.Relations
             GroupBlocks = specification.GroupBlocks |> Array.map (fun (name, block) -> name, rewrite block)
             Compilation = Option.map widen specification.Compilation
         }),
    Array.append columns added
