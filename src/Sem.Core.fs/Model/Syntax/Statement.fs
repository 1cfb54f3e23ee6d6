namespace SemFunctional.Core

open System.Text

/// The tokens of one statement, read from left to right. The last is `TokenKind.End`.
[<Sealed>]
type internal Statement(tokens: Token[]) =
    let mutable index = 0

    member _.Tokens: Token[] = tokens
    member _.Index: int = index
    member _.Current: Token = tokens[index]
    member _.Next: Token = tokens[min (index + 1) (tokens.Length - 1)]
    member _.AtEnd: bool = index = tokens.Length - 1

    member this.Take() : Token =
        let token = tokens[index]

        if not this.AtEnd then
            index <- index + 1

        token

    member _.Sees(symbol: string) : bool =
        tokens[index].Kind = TokenKind.Symbol && tokens[index].Text = symbol

    /// Whether a name and an opening parenthesis come next.
    member this.SeesCall: bool =
        this.Current.Kind = TokenKind.Name && this.Next.Kind = TokenKind.Symbol && this.Next.Text = "("

    /// Moves past the symbol, if it comes next.
    member this.Skip(symbol: string) : bool =
        let seen = this.Sees symbol

        if seen then
            index <- index + 1

        seen

    member this.Expected<'T>(what: string) : 'T =
        let found = if this.AtEnd then "the statement ends" else Text.Format("found '{0}'", this.Current.Text)
        let place = if index = 0 then "" else Text.Format(" after '{0}'", tokens[index - 1].Text)
        Refuse.At(ErrorKind.Syntax, Some this.Current.At, "Expected {0}{1}, but {2}.", what, place, found)

    member this.Require(symbol: string) : unit =
        if not (this.Skip symbol) then
            this.Expected("'" + symbol + "'")

    /// The statement on one line, from the given token on.
    member _.TextFrom(first: int) : string =
        let text = StringBuilder()

        for at in first .. tokens.Length - 2 do
            let space = if at > first && tokens[at].FollowsSpace then " " else ""
            let mark = if tokens[at].Kind = TokenKind.Backticked then "`" else ""
            text.Append(space).Append(mark).Append(tokens[at].Text).Append(mark) |> ignore

        text.ToString()

module internal Statements =
    let private isBreak (token: Token) : bool =
        token.Kind = TokenKind.LineEnd || Token.isSymbol ";" token

    let private isOperator (token: Token) : bool =
        token.Kind = TokenKind.Symbol || Token.isRelation token

    /// Whether an operator at the end of one line, or at the start of the next, joins them.
    let private joins (last: Token) (first: Token) : bool =
        (isOperator last && last.Text <> ")") || (isOperator first && first.Text <> "(")

    /// A statement ends at a semicolon, and at a line end unless it goes on. It never has two relations.
    let split (tokens: Token[]) : ResizeArray<Statement> =
        let statements = ResizeArray<Statement>()
        let pending = ResizeArray<Token>()

        let finish () =
            if pending.Count > 0 then
                let last = pending[pending.Count - 1]
                let after = { last.At with Column = last.At.Column + last.Text.Length }
                pending.Add { last with Kind = TokenKind.End; Text = ""; At = after }
                statements.Add(Statement(pending.ToArray()))
                pending.Clear()

        let mutable start = 0
        let mutable hasRelation = false

        for stop in 0 .. tokens.Length do
            if stop = tokens.Length || isBreak tokens[stop] then
                let line = Array.sub tokens start (stop - start)

                if line.Length > 0 then
                    let lineHasRelation = Array.exists Token.isRelation line

                    let goesOn =
                        pending.Count > 0
                        && joins pending[pending.Count - 1] line[0]
                        && not (hasRelation && lineHasRelation)

                    if not goesOn then
                        finish ()

                    hasRelation <- lineHasRelation || (goesOn && hasRelation)
                    pending.AddRange line

                if stop = tokens.Length || tokens[stop].Kind <> TokenKind.LineEnd then
                    finish ()

                start <- stop + 1

        statements
