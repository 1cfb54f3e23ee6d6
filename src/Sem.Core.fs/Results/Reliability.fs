namespace SemFunctional.Core

/// How well one factor's indicators measure it, in one group. Values are None where a variance is negative.
[<Sealed>]
type Reliability
    internal (factor: string, group: int, omega: float option, keyedOmega: float option, extracted: float option) =
    /// The factor.
    member _.Factor: string = factor
    /// The group, from 1.
    member _.Group: int = group + 1
    /// The share of the variance of the indicators' sum that is due to the factor.
    member _.Omega: float option = omega
    /// Omega with the indicators of negative loading reversed; None unless the loadings differ in sign.
    member _.KeyedOmega: float option = keyedOmega
    /// The mean of the squared standardized loadings.
    member _.AverageVarianceExtracted: float option = extracted

    /// The factor, its omega and its average variance extracted.
    override this.ToString() : string =
        Text.Format(
            "{0}: omega {1}, AVE {2}",
            this.Factor,
            Text.Optional this.Omega,
            Text.Optional this.AverageVarianceExtracted
        )

/// Omega and the average variance extracted.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Reliability =
    /// ω = (k′λ)²·φ / k′Σk, for the sum of the indicators with weights k.
    let private omega (variance: float) (implied: Matrix) (loadings: float[]) (keys: float[]) : float =
        pown (Products.inner keys loadings) 2 * variance
        / Products.inner keys (Products.applied implied keys)

    /// The mean of λᵢ²·φ / Σᵢᵢ.
    let private averageVarianceExtracted (variance: float) (implied: Matrix) (loadings: float[]) : float =
        loadings
        |> Array.mapi (fun i loading -> loading * loading * variance / implied[i, i])
        |> Array.average

    let private ofFactor (point: PathPoint) (group: int) (factor: string) (rows: int[]) : Reliability =
        let indicators = rows |> Array.map (fun row -> point.Model.Cells[row].Value.Target)
        let loadings, all = Array.map (Array.get point.Values) rows, point.State(group).Covariance
        let implied = Matrix.init rows.Length rows.Length (fun i j -> all[indicators[i], indicators[j]])
        let variance = point.Variance(group, point.Number factor)

        let isProper =
            variance > 0.0 && indicators |> Array.forall (fun i -> point.ResidualVariance(group, i) >= 0.0)

        let proper value =
            if isProper then Reportable.finite value else None

        let signs = loadings |> Array.map (fun loading -> if loading < 0.0 then -1.0 else 1.0)

        Reliability(
            factor,
            group,
            proper (omega variance implied loadings (Array.create rows.Length 1.0)),
            (if Array.min signs < Array.max signs then
                 proper (omega variance implied loadings signs)
             else
                 None),
            proper (averageVarianceExtracted variance implied loadings)
        )

    /// One for each factor with two or more indicators, group after group. A loading fixed at zero makes no indicator.
    let ofFit (fit: Fit) : Result<Reliability list, SemError> =
        Refusal.catch (fun () ->
            let point = Reportable.converged "reliabilities" fit |> PathPoint.atEstimates "reliabilities"
            let table = point.Model.Table

            let byFactor =
                [| 0 .. table.Rows.Length - 1 |]
                |> Array.filter (fun row -> table.Rows[row].Operator = Operator.Loading && point.Values[row] <> 0.0)
                |> Array.groupBy (fun row -> table.Rows[row].Group, table.Rows[row].Lhs)

            [
                for (group, factor), rows in byFactor do
                    if rows.Length > 1 then
                        ofFactor point group factor rows
            ])
