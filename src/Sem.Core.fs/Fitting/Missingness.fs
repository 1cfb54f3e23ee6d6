namespace SemFunctional.Core

/// Which values one group of a FIML or pairwise fit lacks.
[<Sealed>]
type Missingness internal (label: string, variables: string[], patterns: (int[] * int)[]) =
    /// The group's label.
    member _.Group: string = label

    /// Each set of variables that some rows lack, with the number of those rows. The commonest comes first.
    member _.Patterns: (string list * int) list =
        [ for absent, count in patterns -> [ for j in absent -> variables[j] ], count ]

    /// The share of rows that have both variables of each pair, in the order of `Fit.Variables`. A new array each time.
    member _.Coverage: float[,] =
        let counts, total = Coverage.jointCounts variables.Length patterns, Array.sumBy snd patterns
        Array2D.init variables.Length variables.Length (fun i j -> counts[i, j] / float total)

    /// The number of patterns.
    override this.ToString() : string =
        Text.Format("{0} pattern(s) of missing values", this.Patterns.Length)
