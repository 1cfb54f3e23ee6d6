namespace SemFunctional.Core

#nowarn "9"

open SemFunctional.Core.Simd
open SemFunctional.Core.Lane

/// The moments of a batch of resamples, up to the fourth. `rows` has a column of ones, and then the variables.
/// At most `draws` are taken together.
[<Sealed>]
type internal LaneMoments(rows: Matrix, monomials: Monomials, draws: int) =
    let variables, products = rows.Columns, monomials.Products
    let resampled = ResampledSums(rows, monomials, draws)
    let sums, means = LaneMatrix(1, resampled.Length), LaneMatrix(1, variables)
    let second, third = LaneMatrix(variables, variables), LaneMatrix(products.Length, variables + 1)

    /// Draws a resample from each stream, and gives the number of distinct rows in each.
    member _.Resample(streams: RandomStream[]) : int[] = resampled.Resample streams

    /// Moves to these resamples, one in each lane. Its means of the products of two variables, not centred, go
    /// into a row from `column` on.
    member _.Load(chosen: int[], target: LaneMatrix, column: int) : unit =
        resampled.CopyTo(chosen, sums)

        for pair in 0 .. monomials.Seconds.Length - 1 do
            sums.Entries(0, monomials.Seconds[pair], 1).CopyTo(target.Entries(0, column + pair, 1))

    /// Writes the covariances of the products into a lower triangle. With means m, the product of i and j is
    /// xᵢxⱼ − mᵢxⱼ − mⱼxᵢ but for a constant. `third` holds Cov(xᵢxⱼ − ½mᵢxⱼ − ½mⱼxᵢ, xᵥ), and then the mean of xᵢxⱼ.
    member _.Covariance(target: LaneMatrix) : unit =
        Jit.optimize ()
        use data = fixed sums.Data
        use m = fixed means.Data
        use s = fixed second.Data
        use q = fixed third.Data
        use result = fixed target.Data
        let thirds, fourths, width = monomials.Thirds, monomials.Fourths, third.Stride
        let inline moment (place: int) = read data place

        for i in 1 .. variables - 1 do
            write m i (moment monomials.Seconds[Vech.index i 0])

            for j in 1..i do
                let covariance = moment monomials.Seconds[Vech.index i j] - read m i * read m j
                write s (i * second.Stride + j) covariance
                write s (j * second.Stride + i) covariance

        for a in 0 .. products.Length - 1 do
            let i, j = products[a].First, products[a].Second
            let own, row, firstFourth = q ++ a * width, result ++ products[a].Place * target.Stride, Vech.length a
            let mi, mj, mean = read m i, read m j, moment monomials.Seconds[Vech.index i j]
            write own variables mean

            for v in 1 .. variables - 1 do
                let shift = fma mi (read s (j * second.Stride + v)) (mj * read s (i * second.Stride + v))
                write own v (moment thirds[a * variables + v] - fma (splat 0.5) shift (mean * read m v))

            for b in 0..a do
                let other, k, l = q ++ b * width, products[b].First, products[b].Second
                let theirs = fma mi (read other j) (fma mj (read other i) (mean * read other variables))
                let shift = fma (read m k) (read own l) (fma (read m l) (read own k) theirs)
                write row products[b].Place (moment fourths[firstFourth + b] - shift)

    /// The same for normal variables, σᵢₖσⱼₗ + σᵢₗσⱼₖ, with their σ in the rows of `covariance` from `first` on.
    member _.NormalCovariance(covariance: LaneMatrix, first: int, target: LaneMatrix) : unit =
        Jit.optimize ()
        use sigma = fixed covariance.Data
        use result = fixed target.Data

        for a in 0 .. products.Length - 1 do
            let ofI = sigma ++ (first + products[a].First) * covariance.Stride
            let ofJ = sigma ++ (first + products[a].Second) * covariance.Stride
            let row = result ++ products[a].Place * target.Stride

            for b in 0..a do
                let k, l = products[b].First, products[b].Second
                write row products[b].Place (fma (read ofI k) (read ofJ l) (read ofI l * read ofJ k))
