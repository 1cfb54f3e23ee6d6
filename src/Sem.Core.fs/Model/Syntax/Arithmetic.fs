/// Reads arithmetic with R's precedence: `^` (from the right), then signs, then `*` and `/`, then `+` and `-`.
module internal SemFunctional.Core.Arithmetic

open System
open System.Globalization

let unaryFunction (name: string) : UnaryFunction option =
    match name with
    | "exp" -> Some UnaryFunction.Exp
    | "log" -> Some UnaryFunction.Log
    | "sqrt" -> Some UnaryFunction.Sqrt
    | "sin" -> Some UnaryFunction.Sin
    | "cos" -> Some UnaryFunction.Cos
    | "abs" -> Some UnaryFunction.Abs
    | _ -> None

let requireDepth (position: SourcePosition option) (depth: int) : unit =
    if depth > Limits.ExpressionDepth then
        Refuse.At(
            ErrorKind.Limit,
            position,
            "The expression is nested too deeply: the limit is {0} levels.",
            Limits.ExpressionDepth
        )

/// Operands joined by an operation or its inverse. A short chain associates to the left, as written.
/// A long one is halved, by a − b + c = a − (b − c), so that its depth is logarithmic.
let private chain
    (direct: BinaryFunction)
    (inverse: BinaryFunction)
    (operands: ResizeArray<bool * Expression<LabelUse>>)
    : Expression<LabelUse> =
    let rec join (first: int) (count: int) =
        if count = 1 then
            snd operands[first]
        else
            let leftCount = if count <= 4 then count - 1 else count / 2
            let operation = if fst operands[first] = fst operands[first + leftCount] then direct else inverse
            Expression.Binary(operation, join first leftCount, join (first + leftCount) (count - leftCount))

    join 0 operands.Count

/// Each operand, with whether the inverse symbol stands before it.
let private operands
    (direct: string)
    (inverse: string)
    (operand: unit -> Expression<LabelUse>)
    (statement: Statement)
    : ResizeArray<bool * Expression<LabelUse>> =
    let found = ResizeArray()
    found.Add((false, operand ()))

    while statement.Sees direct || statement.Sees inverse do
        let inverted = statement.Take().Text = inverse
        found.Add((inverted, operand ()))

    found

let number (token: Token) : float =
    let value = Double.Parse(token.Text, NumberStyles.Float, CultureInfo.InvariantCulture)

    if not (Double.IsFinite value) then
        Refuse.At(ErrorKind.Syntax, Some token.At, "The number {0} is too large.", token.Text)

    value

let rec private sum (depth: int) (statement: Statement) : Expression<LabelUse> =
    operands "+" "-" (fun () -> product "*" depth statement) statement
    |> chain BinaryFunction.Add BinaryFunction.Subtract

and private product (times: string) (depth: int) (statement: Statement) : Expression<LabelUse> =
    operands times "/" (fun () -> signed depth statement) statement
    |> chain BinaryFunction.Multiply BinaryFunction.Divide

and private signed (depth: int) (statement: Statement) : Expression<LabelUse> =
    requireDepth (Some statement.Current.At) depth

    if statement.Skip "-" then
        Expression.Unary(UnaryFunction.Negate, signed (depth + 1) statement)
    elif statement.Skip "+" then
        signed (depth + 1) statement
    else
        let root = atom depth statement

        if statement.Skip "^" || statement.Skip "**" then
            Expression.Binary(BinaryFunction.Power, root, signed (depth + 1) statement)
        else
            root

and private atom (depth: int) (statement: Statement) : Expression<LabelUse> =
    let token = statement.Current

    if statement.SeesCall then
        match unaryFunction (statement.Take().Text) with
        | Some unary -> Expression.Unary(unary, atom depth statement)
        | None ->
            Refuse.At(
                ErrorKind.Syntax,
                Some token.At,
                "The function {0}() is not supported. The functions are exp, log, sqrt, sin, cos and abs.",
                token.Text
            )
    elif statement.Skip "(" then
        let inner = sum (depth + 1) statement
        statement.Require ")"
        inner
    elif token.Kind = TokenKind.Number then
        Expression.Number(number (statement.Take()))
    elif Token.isName token then
        Expression.Variable { Name = statement.Take().Text; At = Some token.At }
    else
        statement.Expected "a number or a name"

let expression (statement: Statement) : Expression<LabelUse> = sum 0 statement

let rec private withoutLabels (expression: Expression<LabelUse>) : Expression<int> =
    match expression with
    | Expression.Number value -> Expression.Number value
    | Expression.Variable { Name = "pi" } -> Expression.Number Math.PI
    | Expression.Variable label ->
        Refuse.At(
            ErrorKind.Syntax,
            label.At,
            "A fixed or starting value must be a number, but this one uses '{0}'. Relate labels with '=='.",
            label.Name
        )
    | Expression.Unary(unary, argument) -> Expression.Unary(unary, withoutLabels argument)
    | Expression.Binary(binary, left, right) -> Expression.Binary(binary, withoutLabels left, withoutLabels right)

let requireFinite (at: SourcePosition) (value: float) : float =
    if Double.IsFinite value then
        value
    else
        Refuse.At(ErrorKind.Syntax, Some at, "This value is not a finite number.")

let private valueOf (read: Statement -> Expression<LabelUse>) (statement: Statement) : float =
    let at = statement.Current.At
    read statement |> withoutLabels |> Expression.evaluate [||] |> requireFinite at

/// Arithmetic without labels.
let constant (statement: Statement) : float = valueOf expression statement

/// A constant that stops at `*`, `+` and `-`, as in `1/3*x`.
let coefficient (statement: Statement) : float = valueOf (product "/" 0) statement
