/// Writes out `q1-q20` among the terms of a statement. lavaan has no such thing, and a hyphen means nothing else there.
module internal SemFunctional.Core.NameRanges

let private isBorder (token: Token) : bool =
    token.Kind = TokenKind.End || Token.isRelation token || Token.isSymbol "+" token

/// A range is a whole term, without spaces, of three or more numbered names. So `x1-x2` and `a - b` stay mistakes.
let private namesAt (tokens: Token[]) (index: int) : string[] option =
    match tokens[index .. index + 3] with
    | [| first; hyphen; last; next |] when
        (index = 0 || isBorder tokens[index - 1])
        && Token.isName first
        && Token.isSymbol "-" hyphen
        && Token.isName last
        && not (hyphen.FollowsSpace || last.FollowsSpace)
        && isBorder next
        ->
        ColumnRange.numbered first.Text last.Text |> Option.filter (fun names -> names.Length > 2)
    | _ -> None

let expand (statement: Statement) : Statement =
    let tokens, written = statement.Tokens, ResizeArray<Token>()
    let mutable index = 0

    while index < tokens.Length do
        match namesAt tokens index with
        | Some names ->
            Limits.require "variables in a range" Limits.Variables (int64 names.Length)
            Limits.require "parameters in the model" Limits.TableRows (int64 written.Count / 2L)

            for name in names do
                written.Add { tokens[index] with Text = name }
                written.Add { tokens[index + 1] with Text = "+" }

            written.RemoveAt(written.Count - 1)
            index <- index + 3
        | None ->
            written.Add tokens[index]
            index <- index + 1

    Statement(written.ToArray())
