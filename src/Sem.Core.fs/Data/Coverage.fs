module internal SemFunctional.Core.Coverage

/// The number of rows that have both variables of each pair, from each set of missing variables and its number of rows.
let jointCounts (variables: int) (patterns: (int[] * int)[]) : Matrix =
    let counts = Matrix(variables, variables)

    for absent, count in patterns do
        let present = Array.create variables 1.0

        for j in absent do
            present[j] <- 0.0

        Matrix.addOuter counts (float count) present

    counts
