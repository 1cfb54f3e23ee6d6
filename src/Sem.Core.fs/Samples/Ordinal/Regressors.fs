namespace SemFunctional.Core

/// What the moments of one group share: the rows' weights, and the covariates that the moments are conditional on.
[<NoEquality; NoComparison>]
type internal Regressors =
    {
        /// They average 1.
        Weights: float[]
        /// The covariates as standard scores. There may be none.
        Columns: float[][]
        Means: float[]
        Deviations: float[]
        Correlations: Matrix
    }

    member this.Count: int = this.Weights.Length

module internal Regressors =
    /// The weighted mean over all rows. A row without weight is not looked at.
    let inline mean (weights: float[]) ([<InlineIfLambda>] value: int -> float) : float =
        let mutable sum = 0.0

        for row in 0 .. weights.Length - 1 do
            if weights[row] > 0.0 then
                sum <- sum + weights[row] * value row

        sum / float weights.Length

    /// The mean products of these columns.
    let meanProducts (weights: float[]) (columns: float[][]) : Matrix =
        let product (left: float[]) (right: float[]) =
            mean weights (fun row -> left[row] * right[row])

        let result =
            Matrix.init columns.Length columns.Length (fun i j -> if j <= i then product columns[i] columns[j] else 0.0)

        Matrix.mirror result
        result

    /// A row's value in Σ factors[j]·columns[j].
    let combine (columns: float[][]) (factors: float[]) (row: int) : float =
        let mutable sum = 0.0

        for j in 0 .. columns.Length - 1 do
            sum <- sum + factors[j] * columns[j][row]

        sum

    /// The inverse of an information. None where it is singular.
    let tryInvert (information: Matrix) : Matrix option =
        let upper = Matrix.copy information
        if Cholesky.factorUntil 1e-10 upper < 0 then Some(Cholesky.inverse upper) else None

    /// The columns of scores times an inverse information, which are those of influences.
    let influences (inverse: Matrix) (scores: float[][]) : float[][] =
        Array.init scores.Length (fun j -> Array.init scores[j].Length (combine scores (Matrix.row j inverse)))

    /// The number of different values in the rows that have weight, counted up to three.
    let variety (weights: float[]) (values: float[]) : int =
        let found = ResizeArray<float>()

        for row in 0 .. values.Length - 1 do
            if
                found.Count < 3
                && weights[row] > 0.0
                && not (System.Double.IsNaN values[row] || found.Contains values[row])
            then
                found.Add values[row]

        found.Count

    /// The weights may have any positive sum. None where the covariates are constant or collinear.
    let create (weights: float[]) (covariates: float[][]) : Regressors option =
        let shares = weights |> Array.map ((*) (float weights.Length / Array.sum weights))
        let means = covariates |> Array.map (fun column -> mean shares (Array.get column))

        let deviations =
            (covariates, means)
            ||> Array.map2 (fun column centre -> sqrt (mean shares (fun row -> pown (column[row] - centre) 2)))

        let columns = covariates |> Array.mapi (fun j -> Array.map (fun x -> (x - means[j]) / deviations[j]))
        let correlations = if columns.Length = 0 then Matrix.identity 1 else meanProducts shares columns

        if
            covariates |> Array.exists (fun column -> variety shares column < 2)
            || (tryInvert correlations).IsNone
        then
            None
        else
            Some
                {
                    Weights = shares
                    Columns = columns
                    Means = means
                    Deviations = deviations
                    Correlations = correlations
                }

    /// The standard scores of covariates that are all zero.
    let origin (rows: Regressors) : float[] =
        Array.map2 (fun mean deviation -> -mean / deviation) rows.Means rows.Deviations

    /// What turns slopes on the standard scores into the slope on one covariate as it came.
    let perUnit (rows: Regressors) (covariate: int) : float[] =
        rows.Deviations |> Array.mapi (fun j deviation -> if j = covariate then 1.0 / deviation else 0.0)
