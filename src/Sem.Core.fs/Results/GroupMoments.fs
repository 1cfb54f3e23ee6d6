namespace SemFunctional.Core

/// One group's observed variables: their moments in the sample and under the model, in the order of `Fit.Variables`.
[<Sealed>]
type GroupMoments internal (group: int, hasMeans: bool, sample: float[] * Matrix, implied: float[] * Matrix) =
    let rows (matrix: Matrix) =
        List.init matrix.Rows (fun i -> List.ofArray (Matrix.row i matrix))

    let means (values: float[]) =
        if hasMeans then List.ofArray values else []

    member internal _.Sample: float[] * Matrix = sample
    member internal _.Implied: float[] * Matrix = implied

    /// The group, from 1.
    member _.Group: int = group + 1
    /// Empty where means are not modelled.
    member _.SampleMeans: float list = means (fst sample)
    /// Empty where means are not modelled.
    member _.ImpliedMeans: float list = means (fst implied)
    /// S as the estimator fits it: with divisor n for ML, and n − 1 for least squares. NaN for a pair that no row has.
    member _.SampleCovariance: float list list = rows (snd sample)
    /// Σ(θ̂)
    member _.ImpliedCovariance: float list list = rows (snd implied)

    /// The sample's correlations less the implied ones; NaN for a pair that no row has, or a variable whose implied variance is not positive.
    member _.ResidualCorrelations: float list list =
        let correlation (matrix: Matrix) i j =
            matrix[i, j] / sqrt matrix[i, i] / sqrt matrix[j, j]

        let size = (snd sample).Rows

        Matrix.init size size (fun i j ->
            if i = j then
                0.0
            else
                correlation (snd sample) (max i j) (min i j) - correlation (snd implied) (max i j) (min i j))
        |> rows

    /// The group and its size.
    override this.ToString() : string =
        Text.Format("Moments of {0} variables in group {1}", this.SampleCovariance.Length, this.Group)

/// Sample and implied moments.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module GroupMoments =
    /// A model implies the covariances that the data lack, too.
    let private impliedIn (solution: Solution) (group: int) (sample: GroupSample) : (float[] * Matrix) option =
        match sample.Layout, sample.Continuous, solution.Blueprint.Path with
        | None, Some layout, Some model ->
            let structure = PathStructure.create model
            structure.Evaluate(structure.ThetaOf solution.Values) |> ignore
            Some(Layout.means layout (structure.Implied group), Layout.covariance layout (structure.Implied group))
        | _ -> sample.Describe solution.Implied[group]

    /// None where the moments are not means and covariances of variables.
    let internal ofSolution (solution: Solution) : GroupMoments[] option =
        let ofGroup (group: int) (sample: GroupSample) =
            let target = Array.copy sample.Vector

            if solution.IsUnbiased then
                Divisor.unbias sample sample.Vector target

            (sample.Describe target, impliedIn solution group sample)
            ||> Option.map2 (fun observed implied -> GroupMoments(group, sample.HasMeans, observed, implied))

        let groups = Array.mapi ofGroup solution.Intake.Samples
        if Array.forall Option.isSome groups then Some(Array.map Option.get groups) else None

    /// The root mean square of the residuals, each in the sample's standard deviations. Means count where modelled,
    /// but as in lavaan not beside ordinal items.
    let internal srmr (group: GroupSample) (moments: GroupMoments) : float =
        let (sampleMeans, sample), (impliedMeans, implied) = moments.Sample, moments.Implied

        let layout =
            {
                Variables = sample.Rows
                HasMeans = group.Continuous |> Option.exists _.HasMeans
            }

        let residuals =
            Array.map3
                (fun observed fitted unit -> (observed - fitted) / unit)
                (Layout.pack layout sampleMeans sample)
                (Layout.pack layout impliedMeans implied)
                (Layout.units layout sample)
            |> Array.filter (System.Double.IsNaN >> not)

        sqrt (Products.inner residuals residuals / float residuals.Length)

    /// The moments of each group.
    let ofFit (fit: Fit) : Result<GroupMoments list, SemError> =
        Refusal.catch (fun () ->
            match ofSolution (Reportable.converged "implied moments" fit) with
            | Some groups -> List.ofArray groups
            | None -> Refuse.With(ErrorKind.Option, "These moments are not declared as the covariances of variables."))
