/// Reads the R code after a model as text. Constants are evaluated, and nothing is run.
module internal SemFunctional.Core.CallText

open System
open System.Collections.Generic
open System.Globalization

let fitters: string list = [ "cfa"; "sem"; "growth"; "lavaan" ]

/// Functions that only show a fit, and so may follow its call.
let private printers: string list =
    [
        "summary"
        "print"
        "coef"
        "fitted"
        "resid"
        "residuals"
        "fitmeasures"
        "parameterestimates"
        "standardizedsolution"
        "modindices"
        "modificationindices"
        "inspect"
        "lavinspect"
        "lavresiduals"
        "partable"
        "sempaths"
        "library"
    ]

/// A stretch of code. In `Shape`, comments are blank and the insides of strings are underscores.
[<NoEquality; NoComparison>]
type private Stretch = { Source: ModelText; Shape: string; From: int; Until: int }

let private shapeOf (code: Stretch) : string =
    code.Shape.Substring(code.From, code.Until - code.From)

let private placeOf (code: Stretch) : SourcePosition =
    code.Source.Positions[min code.From (code.Shape.Length - 1)]

let private refuse (code: Stretch) (message: string) : 'T =
    Refuse.At(ErrorKind.Syntax, Some(placeOf code), "{0}", message)

/// The part between two offsets, without the space around it.
let private part (first: int) (next: int) (code: Stretch) : Stretch =
    let text = code.Shape.AsSpan(code.From + first, next - first)
    let start = code.From + next - text.TrimStart().Length
    { code with From = start; Until = start + text.Trim().Length }

let private from (first: int) (code: Stretch) : Stretch =
    part first (code.Until - code.From) code

/// The code from an index on. The console's prompts are blank too.
let private mask (source: ModelText) (start: int) : Stretch =
    let shape = source.Plain.ToCharArray()
    let mutable closer = ' '
    let mutable opened = start

    for i in start .. shape.Length - 1 do
        let letter = source.Plain[i]

        if closer = '\n' then
            if letter = '\n' then closer <- ' ' else shape[i] <- ' '
        elif closer <> ' ' then
            if letter = closer && source.Plain[i - 1] <> '\\' then closer <- ' ' else shape[i] <- '_'
        elif letter = '#' then
            closer <- '\n'
            shape[i] <- ' '
        elif letter = '\'' || letter = '"' then
            closer <- letter
            opened <- i
        elif (letter = '>' || letter = '+') && source.Plain[i - 1] = '\n' then
            shape[i] <- ' '

    let code = { Source = source; Shape = String shape; From = start; Until = shape.Length }

    if closer <> ' ' && closer <> '\n' then
        refuse { code with From = opened } "This quote is not closed."

    code

/// The parts between separators that stand outside all brackets, but for empty ones.
let private split (isSeparator: int -> bool) (code: Stretch) : Stretch list =
    let parts, opened = ResizeArray<Stretch>(), Stack<int>()
    let mutable start = code.From

    for i in code.From .. code.Until - 1 do
        if "([{".Contains code.Shape[i] then
            opened.Push i
        elif ")]}".Contains code.Shape[i] then
            if opened.Count = 0 then
                refuse { code with From = i } "This bracket closes nothing."

            opened.Pop() |> ignore
        elif opened.Count = 0 && isSeparator i then
            parts.Add(part (start - code.From) (i - code.From) code)
            start <- i + 1

    if opened.Count > 0 then
        refuse { code with From = opened.Peek() } "This bracket is not closed."

    parts.Add(from (start - code.From) code)
    parts |> Seq.filter (fun piece -> piece.Until > piece.From) |> List.ofSeq

let private nameLength (text: string) : int =
    text
    |> Seq.takeWhile (fun letter -> Char.IsLetterOrDigit letter || letter = '.' || letter = '_')
    |> Seq.length

/// The name and the value of `name = value`, or of `name <- value`; else no name, and all of the code.
let private binding (code: Stretch) : string * Stretch =
    let text = shapeOf code
    let length = nameLength text
    let rest = from length code

    let starts (symbol: string) =
        length > 0 && (shapeOf rest).StartsWith(symbol, StringComparison.Ordinal)

    if starts "<-" then text.Substring(0, length), from 2 rest
    elif starts "=" && not (starts "==") then text.Substring(0, length), from 1 rest
    else "", code

/// The function and the arguments, where the code is one call and nothing more.
let private application (code: Stretch) : (string * Stretch list) option =
    let prefix = "lavaan::"

    let own =
        if (shapeOf code).StartsWith(prefix, StringComparison.Ordinal) then
            from prefix.Length code
        else
            code

    let length = nameLength (shapeOf own)
    let rest = from length own
    let text = shapeOf rest

    let depths =
        text
        |> Seq.scan
            (fun depth letter ->
                depth
                + (if letter = '(' then 1
                   elif letter = ')' then -1
                   else 0))
            0

    if
        length > 0
        && text.StartsWith '('
        && (depths |> Seq.skip 1 |> Seq.tryFindIndex ((=) 0)) = Some(text.Length - 1)
    then
        Some((shapeOf own).Substring(0, length), part 1 (text.Length - 1) rest |> split (fun i -> code.Shape[i] = ','))
    else
        None

let private number (text: string) : float option =
    match Double.TryParse(text.Trim().TrimEnd 'L', NumberStyles.Float, CultureInfo.InvariantCulture) with
    | true, value when Double.IsFinite value -> Some value
    | _ -> None

/// A number, or a range such as `1:9`.
let private numbers (text: string) : CallValue option =
    match text.Split ':' |> Array.map number with
    | [| Some only |] -> Some(CallValue.Numbers [ only ])
    | [| Some first; Some last |] when abs (last - first) <= float Limits.Variables ->
        let step = if last < first then -1.0 else 1.0
        Some(CallValue.Numbers(List.init (int (abs (last - first)) + 1) (fun k -> first + step * float k)))
    | _ -> None

/// Texts, or numbers as R would turn them into texts.
let texts (value: CallValue) : string list option =
    match value with
    | CallValue.Texts all -> Some all
    | CallValue.Numbers all -> Some(all |> List.map (fun each -> Text.Format("{0}", each)))
    | _ -> None

let private allTexts (values: CallValue list) : string list list option =
    let known = List.choose texts values
    if known.Length = values.Length then Some known else None

/// `c(…)`
let private concatenate (values: CallValue list) : CallValue option =
    let numeric (value: CallValue) =
        match value with
        | CallValue.Numbers all -> Some all
        | _ -> None

    match values, List.choose numeric values with
    | [], _ -> Some CallValue.Null
    | [ only ], _ when not only.IsCode -> Some only
    | _, known when known.Length = values.Length -> Some(CallValue.Numbers(List.concat known))
    | _ -> allTexts values |> Option.map (List.concat >> CallValue.Texts)

/// `paste(…)`, which recycles its shorter arguments.
let private paste (separator: string) (arguments: (string * CallValue) list) : CallValue option =
    let joined (between: string) =
        allTexts
            [
                for key, value in arguments do
                    if key = "" then
                        value
            ]
        |> Option.filter (fun parts -> not parts.IsEmpty)
        |> Option.map (fun parts ->
            let columns = List.map Array.ofList parts

            List.init (columns |> List.map Array.length |> List.max) (fun k ->
                columns |> List.map (fun column -> column[k % column.Length]) |> String.concat between)
            |> CallValue.Texts)

    match arguments |> List.filter (fun (key, _) -> key <> "") with
    | [] -> joined separator
    | [ "sep", CallValue.Texts [ between ] ] -> joined between
    | _ -> None

let rec private evaluate (depth: int) (code: Stretch) : CallValue =
    let text, typed = shapeOf code, code.Source.Typed.Substring(code.From, code.Until - code.From)

    let values (arguments: Stretch list) =
        [ for key, value in List.map binding arguments -> key, evaluate (depth + 1) value ]

    let isString = text.Length >= 2 && "'\"".Contains text[0] && text.IndexOf(text[0], 1) = text.Length - 1

    match text with
    | "TRUE"
    | "T" -> CallValue.Truth true
    | "FALSE"
    | "F" -> CallValue.Truth false
    | "NULL" -> CallValue.Null
    | _ when isString -> CallValue.Texts [ typed.Substring(1, typed.Length - 2) ]
    | _ ->
        match (if depth < 3 then application code else None) with
        | Some(("c" | "list"), arguments) -> concatenate (List.map snd (values arguments))
        | Some("paste0", arguments) -> paste "" (values arguments)
        | Some("paste", arguments) -> paste " " (values arguments)
        | _ -> numbers text
        |> Option.defaultValue (CallValue.Code typed)

/// Whether the next line of code after an index looks like a call that fits a model.
let follows (text: string) (index: int) : bool =
    let rec nextLine (start: int) =
        let stop = text.IndexOf('\n', start)
        let line = text.Substring(start, (if stop < 0 then text.Length else stop) - start).Trim()
        if stop >= 0 && (line = "" || line[0] = '#') then nextLine (stop + 1) else line

    let line = nextLine index
    fitters |> List.exists (fun name -> line.Contains(name + "(", StringComparison.Ordinal))

/// The call in the code after a model's closing quote, if there is one.
let read (source: ModelText) (start: int) (assigned: string) : LavaanCall option =
    let code = mask source start

    let endsStatement (i: int) =
        code.Shape[i] = ';'
        || (code.Shape[i] = '\n' && not (code.Shape.AsSpan(0, i).TrimEnd(' ').EndsWith("<-".AsSpan())))

    let argument (written: Stretch) =
        let key, value = binding written
        { Key = key; Given = evaluate 0 value; Place = placeOf written }

    let take (found: LavaanCall option) (statement: Stretch) =
        match application (snd (binding statement)), found with
        | Some(name, arguments), None when List.contains name fitters ->
            Some
                {
                    Function = name
                    Passed = List.map argument arguments
                    Assigned = assigned
                    CalledAt = placeOf statement
                }
        | Some(name, _), Some _ when List.contains name fitters ->
            refuse statement "This is a second call that fits a model. Give each call a file of its own."
        | Some(name, _), _ when List.contains (name.ToLowerInvariant()) printers -> found
        | _ ->
            refuse
                statement
                "There is more after the quote that ends the model. It may be followed by one call of cfa(), sem(), growth() or lavaan(), and by no other R code."

    split endsStatement code |> List.fold take None
