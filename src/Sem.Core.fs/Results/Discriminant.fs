namespace SemFunctional.Core

/// The heterotrait–monotrait ratio of two factors in one group. Near 1, their indicators hardly tell them apart.
[<Sealed>]
type Htmt internal (first: string, second: string, group: int, arithmetic: float option, geometric: float option) =
    /// One factor.
    member _.First: string = first
    /// The other.
    member _.Second: string = second
    /// The group, from 1.
    member _.Group: int = group + 1
    /// The ratio of arithmetic means of absolute correlations (Henseler, Ringle and Sarstedt 2015).
    member _.Arithmetic: float option = arithmetic
    /// HTMT2, the ratio of geometric means (Roemer, Schuberth and Henseler 2021).
    member _.Geometric: float option = geometric

    /// The factors and their ratios.
    override this.ToString() : string =
        Text.Format(
            "{0} and {1}: HTMT {2}, HTMT2 {3}",
            this.First,
            this.Second,
            Text.Optional this.Arithmetic,
            Text.Optional this.Geometric
        )

/// Discriminant validity.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Htmt =
    /// The mean correlation across two sets of indicators, over the root of the product of the means within each.
    let private ratio (mean: float[] -> float) (correlations: Matrix) (left: int[]) (right: int[]) : float option =
        let between (rows: int[]) (columns: int[]) =
            Array.allPairs rows columns
            |> Array.filter (fun (i, j) -> i <> j)
            |> Array.map (fun (i, j) -> abs correlations[i, j])
            |> mean

        Reportable.finite (between left right / sqrt (between left left * between right right))

    let private ofGroup (model: PathModel) (group: int) (sample: GroupSample) : Htmt list =
        let correlations = Matrix.correlations (snd (sample.Describe sample.Vector).Value)
        let observed = Array.map (Array.get model.Variables) model.Order

        let factors =
            model.Table.Rows
            |> Array.filter (fun row ->
                row.Group = group && row.Operator = Operator.Loading && row.Status <> Status.Fixed 0.0)
            |> Array.groupBy _.Lhs
            |> Array.map (fun (name, rows) ->
                name, rows |> Array.choose (fun row -> Array.tryFindIndex ((=) row.Rhs) observed))
            |> Array.filter (fun (_, indicators) -> indicators.Length > 1)

        let geometric (values: float[]) = exp (Array.averageBy log values)

        [
            for place, (first, left) in Array.indexed factors do
                for second, right in Array.skip (place + 1) factors do
                    if not (left |> Array.exists (fun i -> Array.contains i right)) then
                        Htmt(
                            first,
                            second,
                            group,
                            ratio Array.average correlations left right,
                            ratio geometric correlations left right
                        )
        ]

    /// One for each pair of factors that have two or more observed indicators and share none, group after group.
    /// It rests on the sample's correlations: polychoric ones for ordinal items, and the saturated model's with FIML.
    let ofFit (fit: Fit) : Result<Htmt list, SemError> =
        Refusal.catch (fun () ->
            let model = Reportable.pathModel "heterotrait-monotrait ratios" fit.Solution
            List.concat (Array.mapi (ofGroup model) fit.Solution.Intake.Samples))
