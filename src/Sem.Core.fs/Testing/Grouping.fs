/// Maps eigenvalues, in descending order, to the weights of a p-value.
module internal SemFunctional.Core.Grouping

let private total (values: float[]) (first: int) (next: int) : float =
    let mutable sum = 0.0

    for j in first .. next - 1 do
        sum <- sum + values[j]

    sum

let mean (values: float[]) : float =
    total values 0 values.Length / float values.Length

/// λ̃(τ): each eigenvalue replaced by the mean of its block. Blocks begin at 0 and at each of `cuts`, counted from 0.
let blockMeans (cuts: int[]) (values: float[]) : float[] =
    let weights = Array.zeroCreate values.Length

    for block in 0 .. cuts.Length do
        let first = if block = 0 then 0 else cuts[block - 1]
        let next = if block = cuts.Length then values.Length else cuts[block]
        System.Array.Fill(weights, total values first next / float (next - first), first, next - first)

    weights

/// Blocks of ⌈d/K⌉, the last one shorter.
let equalCuts (blocks: int) (length: int) : int[] =
    let size = (length + blocks - 1) / blocks
    Array.init ((length - 1) / size) (fun k -> (k + 1) * size)

/// The K blocks with the least within-block sum of squares, by dynamic programming.
let jenksCuts (blocks: int) (values: float[]) : int[] =
    let centre, length = mean values, values.Length
    let sums = values |> Array.scan (fun sum value -> sum + value - centre) 0.0
    // The total sum of squares is fixed, so it is the same to maximize Σ (block sum)² / (block size).
    let between (first: int) (next: int) =
        pown (sums[next] - sums[first]) 2 / float (next - first)

    let mutable best = Array.init (length + 1) (fun next -> if next = 0 then -infinity else between 0 next)
    let lastCut = Array.init blocks (fun _ -> Array.zeroCreate<int> (length + 1))

    for cuts in 1 .. blocks - 1 do
        let extended = Array.create (length + 1) -infinity

        for next in cuts + 1 .. length - (blocks - 1 - cuts) do
            for first in cuts .. next - 1 do
                let score = best[first] + between first next

                if score > extended[next] then
                    extended[next] <- score
                    lastCut[cuts][next] <- first

        best <- extended

    Array.scanBack (fun cuts next -> lastCut[cuts][next]) [| 1 .. blocks - 1 |] length
    |> Array.take (blocks - 1)

/// Halfway to their mean.
let penalize (weights: float[]) : float[] =
    let centre = mean weights
    weights |> Array.map (fun weight -> 0.5 * (weight + centre))

/// The least-squares line of λ on rank, with its slope divided by `damping`, floored at 0.
let dampedLine (damping: float) (values: float[]) : float[] =
    let ranks = Array.init values.Length (fun rank -> float rank - 0.5 * float (values.Length - 1))

    let slope =
        if values.Length = 1 then
            0.0
        else
            Products.inner ranks values / Products.inner ranks ranks

    let centre = mean values
    ranks |> Array.map (fun rank -> max 0.0 (centre + slope / damping * rank))
