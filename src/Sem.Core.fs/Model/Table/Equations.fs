/// Turns constraints and definitions into expressions over a table's rows, with definitions written out.
module internal SemFunctional.Core.Equations

open System
open System.Collections.Generic

/// Definitions share their trees, so the size that evaluation meets is counted, not stored.
[<NoEquality; NoComparison>]
type private Measured = { Body: Expression<int>; Depth: int; Size: int }

let private leaf (body: Expression<int>) : Measured = { Body = body; Depth = 0; Size = 1 }

let private definedName (definition: Equation) : string =
    match definition.Left with
    | Expression.Variable label -> label.Name
    | _ -> Refuse.At(ErrorKind.Model, definition.Position, "The left of ':=' must be one new name.")

let refuseRowNumber (position: SourcePosition option) (label: string) : 'T =
    Refuse.At(
        ErrorKind.Model,
        position,
        "lavaan's automatic labels, such as '{0}', are not supported. Label the parameter yourself, as in a*x.",
        label
    )

[<Sealed>]
type private Resolver(rows: TableRow[], definitions: Equation[]) =
    let names = RowNames rows
    let written = Dictionary<string, Equation>()
    let resolved = Dictionary<string, Measured>()
    let underway = ResizeArray<string>()

    do
        for definition in definitions do
            let name = definedName definition

            if (names.TryFind name).IsSome then
                Refuse.At(
                    ErrorKind.Model,
                    definition.Position,
                    "'{0}' is already a label, so ':=' cannot define it. A constraint is written with '=='.",
                    name
                )
            elif not (written.TryAdd(name, definition)) then
                Refuse.At(ErrorKind.Model, definition.Position, "'{0}' is defined twice.", name)

    let refuseUnknown (label: LabelUse) : Measured =
        let advice =
            if Array.exists (fun (row: TableRow) -> row.Lhs = label.Name || row.Rhs = label.Name) rows then
                " It is a variable; label a parameter as in a*x, and use that label."
            else
                match Spelling.suggest (Seq.append (names.Candidates label.Name) written.Keys) label.Name with
                | "" -> Text.Format(" Label one as in {0}*x.", label.Name)
                | suggestion -> suggestion

        if RowNames.IsRowNumber label.Name then
            refuseRowNumber label.At label.Name
        else
            Refuse.At(ErrorKind.Model, label.At, "No parameter has the label '{0}'.{1}", label.Name, advice)

    let node (position: SourcePosition option) (body: Expression<int>) (depth: int) (size: int) =
        Arithmetic.requireDepth position (depth + 1)

        if size >= Limits.ExpressionSize then
            Refuse.At(
                ErrorKind.Limit,
                position,
                "The expression is too long with its definitions written out: the limit is {0:N0} terms and operators.",
                Limits.ExpressionSize
            )

        { Body = body; Depth = depth + 1; Size = size + 1 }

    member this.Expand(position: SourcePosition option, depth: int, expression: Expression<LabelUse>) : Measured =
        Arithmetic.requireDepth position depth

        match expression with
        | Expression.Number value -> leaf (Expression.Number value)
        | Expression.Variable label ->
            match names.TryFind label.Name with
            | Some row -> leaf (Expression.Variable row)
            | None when written.ContainsKey label.Name -> this.Define(label, depth + 1)
            | None when label.Name = "pi" -> leaf (Expression.Number Math.PI)
            | None -> refuseUnknown label
        | Expression.Unary(unary, argument) ->
            let inner = this.Expand(position, depth + 1, argument)
            node position (Expression.Unary(unary, inner.Body)) inner.Depth inner.Size
        | Expression.Binary(binary, left, right) ->
            let x = this.Expand(position, depth + 1, left)
            let y = this.Expand(position, depth + 1, right)
            node position (Expression.Binary(binary, x.Body, y.Body)) (max x.Depth y.Depth) (x.Size + y.Size)

    member this.Define(label: LabelUse, depth: int) : Measured =
        if underway.Contains label.Name then
            let cycle = Seq.skip (underway.IndexOf label.Name) underway

            Refuse.At(
                ErrorKind.Model,
                label.At,
                "'{0}' is defined in terms of itself, by way of {1}.",
                label.Name,
                Text.List cycle
            )

        if not (resolved.ContainsKey label.Name) then
            let definition = written[label.Name]
            underway.Add label.Name
            resolved[label.Name] <- this.Expand(definition.Position, depth, definition.Right)
            underway.RemoveAt(underway.Count - 1)

        resolved[label.Name]

/// The constraints and the inequalities, each as left − right, and the definitions.
let resolve (specification: Specification) (rows: TableRow[]) : RowExpression[] * RowExpression[] * RowExpression[] =
    let resolver = Resolver(rows, specification.Definitions)
    let total = ref 0L

    let fixedValues =
        rows
        |> Array.map (fun row ->
            match row.Status with
            | Status.Fixed value -> value
            | _ -> nan)

    let finish (name: string) (equation: Equation) (expanded: Measured) : RowExpression =
        total.Value <- total.Value + int64 expanded.Size
        Limits.require "terms and operators in constraints and definitions" Limits.TotalExpressionSize total.Value

        {
            Name = name
            Text = equation.Text
            Body = expanded.Body
            Position = equation.Position
        }

    let define (definition: Equation) =
        let name = definedName definition
        finish name definition (resolver.Define({ Name = name; At = definition.Position }, 0))

    let restrict (holds: float -> bool) (equation: Equation) =
        let difference =
            resolver.Expand(
                equation.Position,
                0,
                Expression.Binary(BinaryFunction.Subtract, equation.Left, equation.Right)
            )

        let mentioned = Expression.variables difference.Body

        if mentioned.IsEmpty then
            Refuse.At(ErrorKind.Model, equation.Position, "The constraint '{0}' names no parameter.", equation.Text)
        elif
            List.forall (fun row -> rows[row].Status.IsFixed) mentioned
            && not (holds (Expression.evaluate fixedValues difference.Body))
        then
            Refuse.At(
                ErrorKind.Model,
                equation.Position,
                "The constraint '{0}' cannot hold, because all its parameters are fixed. Free a first loading with NA*.",
                equation.Text
            )

        finish equation.Text equation difference

    let definitions = Array.map define specification.Definitions

    Array.map (restrict (fun gap -> abs gap < 1e-10)) specification.Constraints,
    Array.map (restrict (fun gap -> gap >= 0.0)) specification.Inequalities,
    definitions
