namespace SemFunctional.Core

/// One group's rows. A column holds an item's codes from 0, or a continuous variable, with NaN for a missing value.
[<NoEquality; NoComparison>]
type internal OrdinalRows = { Columns: float[][]; Weights: float[] }

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Margin =
    | Item of item: Item
    /// An item, where there are covariates to condition on.
    | Regressed of probit: Probit
    | Measure of measure: Measure
    | Covariate

/// Each variable's margin.
[<NoEquality; NoComparison>]
type internal FirstStep = { Rows: Regressors; Margins: Margin[] }

/// Thresholds, means, slopes and covariances by two steps: the margins, then each pair with its margins held fixed.
/// Each moment comes from the rows that have its variables.
module internal TwoStep =
    /// The error has the variables that stand in the way: by an empty category, by being constant or by the covariates.
    let margins (layout: OrdinalLayout) (data: OrdinalRows) : Result<FirstStep, int[]> =
        let margin (rows: Regressors) (i: int) (column: float[]) =
            if layout.Place i >= 0 then
                Some Margin.Covariate
            elif layout.Categories[i] = 0 then
                Margins.measure rows column |> Option.map Margin.Measure
            elif layout.Covariates.Length = 0 then
                Margins.item rows.Weights layout.Categories[i] column |> Option.map Margin.Item
            else
                Margins.item rows.Weights layout.Categories[i] column
                |> Option.bind (Probit.estimate rows)
                |> Option.map Margin.Regressed

        match Regressors.create data.Weights (Array.map (Array.get data.Columns) layout.Covariates) with
        | None -> Error layout.Covariates
        | Some rows ->
            let all = Array.mapi (margin rows) data.Columns

            match layout.Responses |> Array.filter (fun i -> all[i].IsNone) with
            | [||] -> Ok { Rows = rows; Margins = Array.map Option.get all }
            | failed -> Error failed

    /// One estimate for each moment; None for a correlation of ±1.
    let estimates (layout: OrdinalLayout) (first: FirstStep) : Estimate option[] =
        let rows, margins = first.Rows, first.Margins

        let probits =
            margins
            |> Array.map (fun margin ->
                lazy
                    (match margin with
                     | Margin.Item item -> Some(Probit.ofItem rows item)
                     | Margin.Regressed probit -> Some probit
                     | _ -> None))

        let polyserial (item: int) (measure: Measure) =
            probits[item].Value
            |> Option.bind (fun probit -> Polyserial.estimate rows probit measure)
            |> Option.map (Margins.rescale measure)

        let covariance (i: int) (j: int) =
            match margins[i], margins[j] with
            | Margin.Item left, Margin.Item right -> Polychoric.estimate rows.Weights left right
            | Margin.Regressed left, Margin.Regressed right -> ConditionalPolychoric.estimate rows left right
            | Margin.Measure measure, _ when i = j -> Some(Margins.variance measure)
            | Margin.Measure left, Margin.Measure right ->
                Polyserial.pearson rows left right |> Option.map (Margins.rescale left >> Margins.rescale right)
            | Margin.Measure measure, _ -> polyserial j measure
            | _, Margin.Measure measure -> polyserial i measure
            | _ -> None

        let own (i: int) (moment: OrdinalMoment) =
            match margins[i], moment with
            | Margin.Item item, OrdinalMoment.Threshold(_, cut) -> Some(Margins.threshold item cut)
            | Margin.Regressed probit, OrdinalMoment.Threshold(_, cut) ->
                Some(Probit.combination probit (Probit.threshold rows probit cut))
            | Margin.Regressed probit, OrdinalMoment.Slope(_, j) ->
                Some(Probit.combination probit (Probit.slope rows probit (layout.Place j)))
            | Margin.Measure measure, OrdinalMoment.Mean _ -> Some(Margins.intercept rows measure)
            | Margin.Measure measure, OrdinalMoment.Slope(_, j) -> Some(Margins.slope rows measure (layout.Place j))
            | _ -> None

        layout.Moments
        |> Array.map (fun moment ->
            match moment with
            | OrdinalMoment.Threshold(i, _)
            | OrdinalMoment.Mean i
            | OrdinalMoment.Slope(i, _) -> own i moment
            | OrdinalMoment.Covariance(i, j) -> covariance i j)

    /// Both steps. None where some moment has no estimate.
    let tryAll (layout: OrdinalLayout) (data: OrdinalRows) : Estimate[] option =
        margins layout data
        |> Result.toOption
        |> Option.map (estimates layout)
        |> Option.filter (Array.forall Option.isSome)
        |> Option.map (Array.map Option.get)
