/// lavaan's model syntax. docs/syntax.md describes it.
module internal SemFunctional.Core.Parser

let private refuse (token: Token) (message: string) : 'T =
    Refuse.At(ErrorKind.Syntax, Some token.At, "{0}", message)

/// Names the lavaan syntax that we lack, and the operators of other programs.
let private refuseUnsupported (tokens: Token[]) : unit =
    for index in 0 .. tokens.Length - 2 do
        let token = tokens[index]
        let before = if index > 0 then tokens[index - 1].Text else ""

        if token.Kind = TokenKind.Symbol then
            match token.Text, before.ToLowerInvariant() with
            | "<~", _ -> refuse token "Composites (the operator '<~') are not supported."
            | ("<" | ">" | "<-"), _ when token.Text <> "<-" || tokens[index + 1].Kind = TokenKind.Number ->
                refuse
                    token
                    (Text.Format("Inequality constraints (the operator '{0}') are not supported.", token.Text[0]))
            | ":", "level" when index = 1 -> refuse tokens[0] "Multilevel models ('level:') are not supported."
            | ":", ("group" | "block" | "class") when index = 1 ->
                Text.Format("'{0}:' blocks are not supported. State one model, and let c() vary it by group.", before)
                |> refuse tokens[0]
            | ":", _ when index > 0 && Token.isName tokens[index + 1] ->
                Text.Format(
                    "Interaction terms ('{0}:{1}') are not supported. Add the product to the data as a column.",
                    before,
                    tokens[index + 1].Text
                )
                |> refuse token
            | "<-", _ ->
                refuse token "'<-' may only assign the whole model, as in model <- '...'. A regression is y ~ x."
            | "=", "~" -> refuse token "'~=' is not an operator. Did you mean '=~'?"
            | "=", _ ->
                refuse
                    token
                    "'=' is not an operator. Use '=~' for loadings, '==' for a constraint or ':=' for a definition."
            | "%", _ -> refuse token "Operators with '%' are not supported."
            | _ -> ()

let private refuseWithoutRelation (statement: Statement) : 'T =
    let isMplus (token: Token) =
        token.Kind = TokenKind.Name
        && Array.contains (token.Text.ToUpperInvariant()) [| "BY"; "ON"; "WITH" |]

    let advice =
        if Array.exists isMplus statement.Tokens then
            "Mplus's BY, ON and WITH are written =~, ~ and ~~."
        else
            "If it continues the line above, a '+' is missing."

    let text = statement.TextFrom 0
    let shown = if text.Length > 60 then text.Substring(0, 60) + "..." else text
    refuse statement.Current (Text.Format("'{0}' has no operator such as =~, ~ or ~~. {1}", shown, advice))

let private requireEnd (expected: string) (statement: Statement) : unit =
    if Token.isRelation statement.Current then
        Text.Format(
            "'{0}' is a second operator in one statement. Start a new line, or use ';'.",
            statement.Current.Text
        )
        |> refuse statement.Current
    elif not statement.AtEnd then
        statement.Expected expected

let private leftNames (statement: Statement) : ResizeArray<Token> =
    let name () =
        if statement.SeesCall && statement.Current.Text = "efa" then
            Modifiers.refuseCall statement.Current
        elif statement.SeesCall || Token.isSymbol "*" statement.Next then
            refuse statement.Current "Values and labels belong on the right of the operator."
        elif Token.isName statement.Current then
            statement.Take()
        else
            statement.Expected "a variable's name"

    let names = ResizeArray [ name () ]

    while statement.Skip "+" do
        names.Add(name ())

    if not (Token.isRelation statement.Current) then
        statement.Expected "'+' or an operator"

    names

/// Whether the next token is a term's variable (or its 1) and no modifier.
let private seesTarget (statement: Statement) : bool =
    match statement.Next with
    | { Kind = TokenKind.Symbol; Text = "*" | "?" | "/" | "^" | "**" | "(" } -> false
    | _ -> Token.isName statement.Current || statement.Current.Kind = TokenKind.Number

/// A term's modifiers and its variable.
let private term (statement: Statement) : Modifier[] * Token =
    let parts = ResizeArray<Modifier[]>()

    while not (seesTarget statement) do
        let start = statement.Current

        if statement.AtEnd || Token.isRelation start then
            statement.Expected "a variable's name"
        elif
            Token.isSymbol "-" start
            && Token.isName statement.Next
            && (Arithmetic.unaryFunction statement.Next.Text).IsNone
        then
            refuse start "A name cannot be negated here. Fix a value as in -1*x, or relate labels as in a == -b."

        Arithmetic.requireDepth (Some start.At) parts.Count
        let part = Modifiers.read statement

        if statement.Skip "?" then
            parts.Add(Array.map (Modifiers.asStart start.At) part)
        elif statement.Skip "*" then
            match part, (if parts.Count > 0 then parts[parts.Count - 1] else [||]) with
            // 2*3*x is arithmetic.
            | [| { Setting = Setting.Fixed factor } |], [| { Setting = Setting.Fixed value } |] ->
                parts[parts.Count - 1] <- [| Modifiers.fixedAt (Arithmetic.requireFinite start.At (value * factor)) |]
            | _ -> parts.Add part
        elif start.Kind = TokenKind.Quoted then
            refuse start "Quotes mark a label, as in \"a\"*x. Put an unusual name of a variable in backticks."
        else
            statement.Expected "'*' and a variable's name"

    let target = statement.Take()
    let merge = Modifiers.mergeAll (fun () -> target.Text) (Some target.At)
    Seq.fold merge [| Modifiers.unspecified |] parts, target

let private operatorOf (token: Token) : Operator =
    match token.Text with
    | "=~" -> Operator.Loading
    | "~" -> Operator.Regression
    | "~~" -> Operator.Covariance
    | "|" -> Operator.Threshold
    | _ -> Operator.Scale

let private relation (operator: Operator) (modifiers: Modifier[]) (left: Token) (right: Token) : Relation =
    let stated =
        {
            Lhs = left.Text
            Operator = operator
            Rhs = right.Text
            Modifiers = modifiers
            LhsPosition = Some left.At
            RhsPosition = Some right.At
        }

    if right.Kind <> TokenKind.Number then
        stated
    else
        match operator, Arithmetic.number right with
        | Operator.Regression, 1.0 -> { stated with Operator = Operator.Intercept; Rhs = "" }
        | Operator.Regression, 0.0 ->
            let atZero =
                Modifiers.mergeAll (fun () -> left.Text + " ~ 1") stated.RhsPosition [| Modifiers.fixedAt 0.0 |]

            { stated with
                Operator = Operator.Intercept
                Rhs = ""
                Modifiers = atZero modifiers
            }
        | Operator.Loading, 0.0 -> { stated with Rhs = "" }
        | _ ->
            let example = if operator = Operator.Regression then "*1 for an intercept" else "*x"

            Text.Format(
                "Expected a variable's name, but found {0}. A value is fixed as in {0}{1}.",
                right.Text,
                example
            )
            |> refuse right

let private addRelations (relations: ResizeArray<Relation>) (statement: Statement) : unit =
    let names = leftNames statement
    let operator = operatorOf (statement.Take())
    let terms = ResizeArray()

    while terms.Count = 0 || statement.Sees "+" do
        // A continued line may have its plus on both sides of the break.
        while statement.Skip "+" do
            ()

        terms.Add(term statement)

    if statement.Sees "-" then
        refuse
            statement.Current
            "Terms are joined by '+'. Write a negative value as in + -1*x, and a name with a hyphen in backticks."
    elif statement.Sees "," then
        refuse statement.Current "Unexpected comma. Terms are joined by '+', and numbers have a decimal point."

    requireEnd "'+'" statement

    Limits.require
        "parameters in the model"
        Limits.TableRows
        (int64 relations.Count + int64 names.Count * int64 terms.Count)

    for left in names do
        for modifiers, right in terms do
            relations.Add(relation operator modifiers left right)

/// A constraint keeps its whole text, and a definition that of its right side.
let private equation (isDefinition: bool) (statement: Statement) : Equation =
    let first = statement.Current

    if isDefinition && not (Token.isName first && Token.isRelation statement.Next) then
        refuse first "The left of ':=' must be one new name."

    let left = Arithmetic.expression statement

    if not (Token.isRelation (statement.Current)) then
        statement.Expected "an operator"

    statement.Take() |> ignore
    let text = statement.TextFrom(if isDefinition then statement.Index else 0)
    let right = Arithmetic.expression statement
    requireEnd "an arithmetic operator" statement
    { Left = left; Right = right; Text = text; Position = Some first.At }

let parse (text: string) : Specification =
    let relations = ResizeArray<Relation>()
    let constraints = ResizeArray<Equation>()
    let definitions = ResizeArray<Equation>()

    for statement in Statements.split (Lexer.tokenize text) do
        refuseUnsupported statement.Tokens

        match Array.tryFind Token.isRelation statement.Tokens with
        | None -> refuseWithoutRelation statement
        | Some { Text = "==" } -> constraints.Add(equation false statement)
        | Some { Text = ":=" } -> definitions.Add(equation true statement)
        | Some _ -> addRelations relations statement

    if relations.Count = 0 then
        Refuse.With(ErrorKind.Syntax, "The model is empty: it has no statement with =~, ~ or ~~ outside comments.")

    {
        Relations = relations.ToArray()
        Constraints = constraints.ToArray()
        Definitions = definitions.ToArray()
        Compilation = None
    }
