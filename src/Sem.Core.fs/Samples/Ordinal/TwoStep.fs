namespace SemFunctional.Core

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Margin =
    | Item of item: Item
    | Measure of measure: Measure

/// Thresholds, means and covariances by two steps: the margins, then each pair with its margins held fixed.
module internal TwoStep =
    /// A column holds an item's codes from 0, or a continuous variable. None where a category is empty or a column constant.
    let margins (layout: OrdinalLayout) (columns: float[][]) : Margin[] option =
        let margin (categories: int) (column: float[]) =
            if categories = 0 then
                Margins.measure column |> Option.map Margin.Measure
            else
                Margins.item categories (Array.map int column) |> Option.map Margin.Item

        let all = Array.map2 margin layout.Categories columns
        if Array.forall Option.isSome all then Some(Array.map Option.get all) else None

    let private covariance (first: Margin) (second: Margin) : Estimate option =
        match first, second with
        | Margin.Item left, Margin.Item right -> Polychoric.estimate left right
        | Margin.Item item, Margin.Measure measure
        | Margin.Measure measure, Margin.Item item ->
            Polyserial.estimate item measure |> Option.map (Margins.rescale measure)
        | Margin.Measure left, Margin.Measure right ->
            Polyserial.pearson left right |> Option.map (Margins.rescale left >> Margins.rescale right)

    /// One estimate for each moment; None for a correlation of ±1.
    let estimates (layout: OrdinalLayout) (margins: Margin[]) : Estimate option[] =
        let locations (margin: Margin) =
            match margin with
            | Margin.Item item -> Array.init (item.Categories - 1) (fun cut -> Margins.threshold item (cut + 1))
            | Margin.Measure measure -> [| Margins.mean measure |]

        let own = Array.map locations margins

        layout.Moments
        |> Array.map (function
            | OrdinalMoment.Threshold(i, cut) -> Some(own[i][cut - 1])
            | OrdinalMoment.Mean i -> Some(own[i][0])
            | OrdinalMoment.Covariance(i, j) ->
                match margins[i] with
                | Margin.Measure measure when i = j -> Some(Margins.variance measure)
                | _ -> covariance margins[i] margins[j])

    /// Each row's departure from the implied moments. For items it is a scoring step from those moments, since the
    /// sample's own estimates are biased and their variances too small where cells are sparse. Moments of continuous
    /// variables, and implied ones that no items could have, keep the sample's estimates.
    let votes (layout: OrdinalLayout) (margins: Margin[]) (sample: Estimate[]) (count: int) (implied: float[]) : Votes =
        let atImplied (margin: Margin) (cuts: float[]) =
            match margin with
            | Margin.Item item ->
                Some(Margins.withThresholds cuts item) |> Option.filter (_.Shares >> Array.forall ((<) 1e-9))
            | Margin.Measure _ -> None

        let items = Array.map2 atImplied margins (layout.Thresholds implied)

        let step (moment: OrdinalMoment) (value: float) =
            match moment with
            | OrdinalMoment.Threshold(i, cut) ->
                items[i]
                |> Option.map (fun item ->
                    let below = Normal.below item.Cuts[cut]
                    Margins.threshold item cut, below * (1.0 - below) / (item.Heights[cut] * item.Heights[cut]))
            | OrdinalMoment.Covariance(i, j) when abs value < 0.995 ->
                Option.map2 (fun first second -> Polychoric.stepFrom first second value) items[i] items[j]
            | _ -> None

        let departures, variances = Matrix(count, implied.Length), Array.zeroCreate implied.Length

        for k in 0 .. implied.Length - 1 do
            let found = step layout.Moments[k] implied[k]
            let estimate = found |> Option.fold (fun _ -> fst) sample[k]
            let influences = Array.init count estimate.Influence
            variances[k] <- found |> Option.fold (fun _ -> snd) (Products.inner influences influences / float count)

            for row in 0 .. count - 1 do
                departures[row, k] <- estimate.Value - implied[k] + influences[row]

        { Departures = departures; Variances = Some variances }
