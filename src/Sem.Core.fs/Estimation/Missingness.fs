namespace SemFunctional.Core

/// Which values one group of a FIML fit lacks.
[<Sealed>]
type Missingness internal (label: string, variables: string[], rows: PatternRows) =
    /// The group's label.
    member _.Group: string = label

    /// Each set of variables that some rows lack, with the number of those rows. The commonest comes first.
    member _.Patterns: (string list * int) list =
        [ for pattern in rows.Patterns -> [ for j in pattern.Absent -> variables[j] ], pattern.Count ]

    /// The share of rows that have both variables of each pair, in the order of `Fit.Variables`. A new array each time.
    member _.Coverage: float[,] =
        let counts = PatternRows.jointCounts rows
        Array2D.init variables.Length variables.Length (fun i j -> counts[i, j] / float rows.Values.Rows)
