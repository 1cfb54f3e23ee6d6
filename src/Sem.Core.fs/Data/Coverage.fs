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

/// The pairs among these variables that no row has, in words.
let gaps (names: string[]) (counts: Matrix) : string list =
    [
        for i in 0 .. names.Length - 1 do
            for j in i + 1 .. names.Length - 1 do
                if counts[i, j] = 0.0 then
                    Text.Format("'{0}' with '{1}'", names[i], names[j])
    ]
