namespace SemFunctional.Core

/// constant + Σ coefficient · variable
[<NoComparison>]
type internal Affine = { Constant: float; Terms: Map<int, float> }

module internal Affine =
    let constant (value: float) : Affine = { Constant = value; Terms = Map.empty }

    let variable (index: int) : Affine =
        { Constant = 0.0; Terms = Map [ index, 1.0 ] }

    /// left + factor · right. What cancels to rounding error is dropped.
    let add (left: Affine) (factor: float) (right: Affine) : Affine =
        let sum (a: float) (b: float) =
            if abs (a + b) <= 1e-12 * abs a then 0.0 else a + b

        let addTerm (terms: Map<int, float>) (index: int) (coefficient: float) =
            match sum (defaultArg (terms.TryFind index) 0.0) (factor * coefficient) with
            | 0.0 -> terms.Remove index
            | total -> terms.Add(index, total)

        {
            Constant = sum left.Constant (factor * right.Constant)
            Terms = Map.fold addTerm left.Terms right.Terms
        }

    let scale (factor: float) (form: Affine) : Affine = add (constant 0.0) factor form

    let substitute (index: int) (replacement: Affine) (form: Affine) : Affine =
        match form.Terms.TryFind index with
        | Some coefficient -> add { form with Terms = form.Terms.Remove index } coefficient replacement
        | None -> form

    /// None where the expression is not linear.
    let rec ofExpression (ofRow: int -> Affine option) (expression: Expression<int>) : Affine option =
        let folded (simple: Expression<int>) =
            Some(constant (Expression.evaluate [||] simple))

        match expression with
        | Expression.Number value -> Some(constant value)
        | Expression.Variable row -> ofRow row
        | Expression.Unary(unary, argument) ->
            match unary, ofExpression ofRow argument with
            | UnaryFunction.Negate, form -> Option.map (scale -1.0) form
            | _, Some form when form.Terms.IsEmpty -> folded (Expression.Unary(unary, Expression.Number form.Constant))
            | _ -> None
        | Expression.Binary(binary, left, right) ->
            match binary, ofExpression ofRow left, ofExpression ofRow right with
            | BinaryFunction.Add, Some a, Some b -> Some(add a 1.0 b)
            | BinaryFunction.Subtract, Some a, Some b -> Some(add a -1.0 b)
            | BinaryFunction.Multiply, Some a, Some b when a.Terms.IsEmpty -> Some(scale a.Constant b)
            | BinaryFunction.Multiply, Some a, Some b when b.Terms.IsEmpty -> Some(scale b.Constant a)
            | BinaryFunction.Divide, Some a, Some b when b.Terms.IsEmpty -> Some(scale (1.0 / b.Constant) a)
            | BinaryFunction.Power, Some a, Some b when a.Terms.IsEmpty && b.Terms.IsEmpty ->
                Some(constant (a.Constant ** b.Constant))
            | _ -> None

/// The rows of a parameter table as functions of θ, with the linear constraints solved and eliminated.
[<NoEquality; NoComparison>]
type internal ParameterMap =
    {
        /// For each coordinate of θ, a row that equals it.
        Coordinates: int[]
        Constants: float[]
        /// For each row, coordinates with their coefficients. Formulas and derived rows have none.
        Terms: struct (int * float)[][]
        Nonlinear: RowExpression[]
        Warnings: string list
    }

module internal ParameterMap =
    let private ofRow (free: Affine[]) (row: TableRow) : Affine option =
        match row.Status with
        | Status.Fixed value -> Some(Affine.constant value)
        | Status.Free index -> Some free[index]
        | Status.Formula _
        | Status.Derived -> None

    /// Solves form = 0 for its largest term, the last of equals, and substitutes that everywhere.
    let private eliminate (free: Affine[]) (form: Affine) : Affine[] =
        let pivot, coefficient = form.Terms |> Map.toList |> List.rev |> List.maxBy (snd >> abs)
        let solution = Affine.scale (-1.0 / coefficient) { form with Terms = form.Terms.Remove pivot }
        Array.map (Affine.substitute pivot solution) free

    let create (table: ParameterTable) : ParameterMap =
        let impose (free: Affine[], nonlinear, warnings) (equation: RowExpression) =
            let refuse (cause: string) =
                Refuse.At(ErrorKind.Model, equation.Position, "The constraint '{0}' {1}.", equation.Name, cause)

            match Affine.ofExpression (fun row -> ofRow free table.Rows[row]) equation.Body with
            | None -> free, equation :: nonlinear, warnings
            | Some form when not (Seq.forall System.Double.IsFinite (Seq.append [ form.Constant ] form.Terms.Values)) ->
                refuse "has no finite value"
            | Some form when not form.Terms.IsEmpty -> eliminate free form, nonlinear, warnings
            | Some form when form.Constant <> 0.0 -> refuse "contradicts the model's fixed values or other constraints"
            | Some _ ->
                let note =
                    Text.Format("The constraint '{0}' already holds, and adds no degree of freedom.", equation.Name)

                free, nonlinear, note :: warnings

        let free, nonlinear, warnings =
            Array.fold impose (Array.init table.FreeCount Affine.variable, [], []) table.Constraints

        let firstRow = Array.zeroCreate table.FreeCount

        for row in table.Rows.Length - 1 .. -1 .. 0 do
            match table.Rows[row].Status with
            | Status.Free index -> firstRow[index] <- row
            | _ -> ()

        let remaining =
            [| 0 .. table.FreeCount - 1 |] |> Array.filter (fun index -> free[index].Terms.ContainsKey index)

        let coordinate = Array.zeroCreate table.FreeCount
        remaining |> Array.iteri (fun position index -> coordinate[index] <- position)
        let forms = table.Rows |> Array.map (ofRow free >> Option.defaultValue (Affine.constant 0.0))

        {
            Coordinates = Array.map (Array.get firstRow) remaining
            Constants = forms |> Array.map _.Constant
            Terms =
                forms
                |> Array.map (fun form -> [| for term in form.Terms -> struct (coordinate[term.Key], term.Value) |])
            Nonlinear = Array.ofList (List.rev nonlinear)
            Warnings = List.rev warnings
        }
