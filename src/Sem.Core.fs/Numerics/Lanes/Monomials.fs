namespace SemFunctional.Core

/// The product of two centred variables, and its row in a covariance matrix of such products. Variable 0 is the
/// constant 1, which is not centred, so that a product with it stands for a mean.
[<Struct; NoEquality; NoComparison>]
type internal PlacedProduct = { Place: int; First: int; Second: int }

/// The products of four variables from whose means the covariances of `products` follow. They lie in strips, each as
/// long as a vector: one pair of variables times neighbouring pairs, in the order of vech.
[<Sealed>]
type internal Monomials(variables: int, products: PlacedProduct[]) =
    let pairs, width = Vech.length variables, Lane.count ()

    /// A monomial is known by its two highest variables and its two lowest, each as a pair. Here i ≥ j and k ≥ l.
    let key (i: int) (j: int) (k: int) (l: int) =
        let inner, outer = min i k, max j l
        (Vech.length (max i k) + max inner outer) * pairs + Vech.length (min inner outer) + min j l

    let seconds, thirds = Array.zeroCreate pairs, Array.zeroCreate (products.Length * variables)
    let fourths = Array.zeroCreate (Vech.length products.Length)
    let factors, starts = ResizeArray<int>(), ResizeArray<int>()

    do
        let high, low = Array.zeroCreate pairs, Array.zeroCreate pairs

        for i in 0 .. variables - 1 do
            for j in 0..i do
                high[Vech.index i j] <- i
                low[Vech.index i j] <- j
                seconds[Vech.index i j] <- key i j 0 0

        for a in 0 .. products.Length - 1 do
            let i, j = products[a].First, products[a].Second

            for v in 0 .. variables - 1 do
                thirds[a * variables + v] <- key i j v 0

            for b in 0..a do
                fourths[Vech.length a + b] <- key i j products[b].First products[b].Second

        let isLacking, places = Array.zeroCreate<bool> (pairs * pairs), Array.zeroCreate<int> (pairs * pairs)

        for keys in [ seconds; thirds; fourths ] do
            for found in keys do
                isLacking[found] <- true

        // Strips that start alike come together, so that they read the same memory.
        for start in 0 .. pairs - 1 do
            for factor in start .. pairs - 1 do
                if isLacking[factor * pairs + start] then
                    for other in start .. min (start + width) pairs - 1 do
                        let found = key high[factor] low[factor] high[other] low[other]
                        isLacking[found] <- false
                        places[found] <- starts.Count * width + other - start

                    factors.Add factor
                    starts.Add start

        for keys in [ seconds; thirds; fourths ] do
            for k in 0 .. keys.Length - 1 do
                keys[k] <- places[keys[k]]

    member _.Products: PlacedProduct[] = products
    /// The one pair of each strip.
    member val Factors: int[] = factors.ToArray()
    /// The first of its neighbouring pairs.
    member val Starts: int[] = starts.ToArray()
    /// The place among the strips' entries of each pair of variables, in the order of vech.
    member _.Seconds: int[] = seconds
    /// That of each product with each variable.
    member _.Thirds: int[] = thirds
    /// That of each two products, in the order of vech.
    member _.Fourths: int[] = fourths
