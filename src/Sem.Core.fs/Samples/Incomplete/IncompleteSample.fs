namespace SemFunctional.Core

/// Rows of continuous variables, some with missing values.
module internal Incomplete =
    let kind: DataKind =
        {
            Name = "incomplete rows (FIML)"
            HasRows = true
            Structure = PathStructure.create
            Features =
                fun estimator -> if estimator = Estimator.ML then Some(Feature.Score :: Support.fromRows) else None
        }

/// A group of rows of continuous variables, some with missing values.
[<Sealed>]
type internal IncompleteSample(label: string, saturated: Saturated) =
    inherit GroupSample(Incomplete.kind, label, saturated.Rows.Values.Rows)

    let layout = saturated.Rows.Layout
    let covariance = Layout.covariance layout saturated.Moments
    /// Scores leave out the weights. The expected information takes them from the patterns' shares.
    let units = PatternRows.unweighted saturated.Rows

    override _.Layout = Some layout
    override _.Vector = saturated.Moments
    override _.Units = Layout.units layout covariance
    override _.Description = Some(Layout.means layout saturated.Moments, covariance)
    override _.CreateMoments() = IncompleteMoments saturated
    override _.RowOrder = Some saturated.Rows.Order

    override _.Columns = Some(fun () -> PatternRows.toColumns saturated.Rows)
    override _.Patterns = PatternRows.runs saturated.Rows
    override _.SaturatedLogLikelihood = Saturated.logLikelihood saturated

    override _.Casewise =
        Some(fun moments ->
            let derivatives = PatternDerivatives(units, moments)

            {
                Expected = fun () -> derivatives.Information false
                Scores = fun first block -> derivatives.Scores(first, block)
            })

    override _.FirstRescaled = layout.Offset

    /// H⁻¹ times each row's score at σ, with H the expected information there. The saturated estimates play no part.
    override this.Votes implied =
        let derivatives, scores = PatternDerivatives(units, implied), Matrix(this.Count, layout.Count)

        let information =
            Cholesky.tryFactor (derivatives.Information false) |> Option.defaultWith Objective.singular

        derivatives.Scores(0, scores)
        Matrix.scale (sqrt (float this.Count)) scores

        {
            Departures = Products.product scores (Cholesky.inverse information)
            Variances = None
        }

    override _.Surrogate =
        Some
            {
                Continuous = layout
                Places = Array.init layout.Count id
                Convert = id
                IsQuadratic = false
                WeighsAtImplied = false
            }

    override _.UnderNull(implied, recolour) =
        IncompleteSample(label, SavaleiYuan.underNull recolour saturated implied)
