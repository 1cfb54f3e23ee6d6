/// What conditioning on the covariates does to the options, the rows and the parameter table.
module internal SemFunctional.Core.Conditioning

open System

/// The options in force for a model with these covariates. Conditioning fixes them, and without any it does nothing.
let settle (covariates: string[]) (options: FitOptions) : FitOptions =
    if not options.Shaping.ConditionalCovariates then
        options
    elif covariates.Length > 0 && not (FitOptions.isOrdinal options) then
        Refuse.With(
            ErrorKind.Option,
            "Conditioning on covariates ({0}) goes with ordinal items only ({1}). For continuous variables, ML gives the same estimates without it.",
            Term.ConditionalCovariates,
            Term.Ordered
        )
    else
        { options with
            Shaping =
                { options.Shaping with
                    ConditionalCovariates = covariates.Length > 0
                    FixedCovariates = false
                }
        }

/// The rows that have all the covariates and some other variable.
let select (isCovariate: bool[]) (selection: Selection) : Selection =
    let covariates, responses = Array.partition (Array.get isCovariate) [| 0 .. isCovariate.Length - 1 |]

    let isUsable (row: int) =
        let has (column: int) =
            not (Double.IsNaN selection.Columns[column].Values[row])

        Array.forall has covariates && Array.exists has responses

    let kept = selection.Groups |> Array.map (fun (label, rows) -> label, Array.filter isUsable rows)
    let count = Array.sumBy (fun (_: string, rows: int[]) -> rows.Length)

    { selection with
        Groups = kept
        Dropped = selection.Dropped + count selection.Groups - count kept
        Conditioned = covariates
    }

/// The table with the covariates' moments fixed at those of the samples, whose variables have these names. They reach
/// only standardized estimates and R². Their divisor is n, and n − 1 with a lavaan call.
let withMoments
    (options: FitOptions)
    (names: string[])
    (samples: GroupSample[])
    (table: ParameterTable)
    : ParameterTable =
    let fill (row: TableRow) =
        if ParameterTable.isConditionedMoment table row then
            let sample, place = samples[row.Group], Array.IndexOf(names, row.Lhs)
            let (means, covariance), count = sample.Description.Value, float sample.Count
            let stretch = if options.Conventions.Called.IsSome then count / (count - 1.0) else 1.0

            if row.Operator = Operator.Intercept then
                { row with Status = Status.Fixed means[place] }
            else
                { row with
                    Status = Status.Fixed(stretch * covariance[place, Array.IndexOf(names, row.Rhs)])
                }
        else
            row

    { table with Rows = Array.map fill table.Rows }
