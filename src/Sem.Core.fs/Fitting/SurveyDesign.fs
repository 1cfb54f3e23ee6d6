namespace SemFunctional.Core

/// How the rows of a fit were sampled.
[<Sealed>]
type SurveyDesign internal (selection: Selection) =
    let design, rows = selection.Design, Array.collect snd selection.Groups

    /// The number of clusters with rows in the fit. None where no column names any.
    member _.Clusters: int option = design.Clusters |> Option.map (fun _ -> DesignIntake.unitCount design rows)

    /// The number of strata. None where no column names any.
    member _.Strata: int option =
        design.Strata |> Option.map (fun column -> (Array.distinctBy (Array.get column.Values) rows).Length)

    /// Kish's (Σw)²/Σw²: about as many rows of equal weight as these are worth. None without weights.
    member _.EffectiveSampleSize: float option =
        SampleDesign.weightsOf design rows
        |> Option.map (fun weights -> pown (float rows.Length) 2 / Products.inner weights weights)

    /// Whether groups share clusters or strata, and so are not taken as independent.
    member _.JoinsGroups: bool = DesignIntake.isJoint selection

    /// The parts that the design has.
    override this.ToString() : string =
        [
            this.Clusters |> Option.map (fun count -> Text.Format("{0:N0} clusters", count))
            this.Strata |> Option.map (fun count -> Text.Format("{0:N0} strata", count))
            this.EffectiveSampleSize |> Option.map (fun size -> Text.Format("effective n = {0:F1}", size))
        ]
        |> List.choose id
        |> String.concat ", "
