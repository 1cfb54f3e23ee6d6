namespace SemFunctional.Core

/// Which means and covariances of the rows a model is about. Two kinds are not: those of auxiliary variables, which are
/// estimated freely beside it, and the covariances of pairs that no row has, on which no likelihood depends.
[<NoEquality; NoComparison>]
type internal Scope =
    {
        /// Of the model's variables, and of those followed by the auxiliary ones.
        Own: Layout
        Joint: Layout
        /// The places of the sample's moments in `Own`, and in `Joint`.
        Places: int[]
        Kept: int[]
        /// The places in `Joint` of the moments that only auxiliary variables bring, and that some rows have.
        Nuisance: int[]
        /// Sets of variables in which each pair is observed. Every such pair is in one of them.
        Cliques: int[][]
    }

    member this.HasGaps: bool = this.Places.Length < this.Own.Count
    member this.IsWhole: bool = this.Kept.Length = this.Joint.Count

module internal Scope =
    /// The places of the means and covariances whose variables are `wanted`. A mean counts as a variable with itself.
    let placesOf (layout: Layout) (wanted: int -> int -> bool) : int[] =
        [|
            for i in 0 .. layout.Variables - 1 do
                if wanted i i then
                    i

            for i in 0 .. layout.Variables - 1 do
                for j in 0..i do
                    if wanted i j then
                        layout.Offset + Vech.index i j
        |]

    /// Each pattern's variables, with as many others as are observed with them all.
    let private cliques (isCovered: int -> int -> bool) (rows: PatternRows) : int[][] =
        let grow (members: Set<int>) (other: int) =
            if Set.forall (isCovered other) members then members.Add other else members

        let gather (found: Set<int> list) (pattern: Pattern) =
            let members = PatternRows.observed rows pattern |> Set.ofArray

            if List.exists (Set.isSubset members) found then
                found
            else
                List.fold grow members [ 0 .. rows.Origin.Length - 1 ] :: found

        Array.fold gather [] rows.Patterns |> List.sort |> List.map Set.toArray |> Array.ofList

    /// For rows whose first `size` variables are the model's.
    let create (size: int) (rows: PatternRows) : Scope =
        let own, counts =
            { Variables = size; HasMeans = true }, Coverage.jointCounts rows.Origin.Length (PatternRows.runs rows)

        let isCovered (i: int) (j: int) = counts[i, j] > 0.0

        {
            Own = own
            Joint = rows.Layout
            Places = placesOf own isCovered
            Kept = placesOf rows.Layout (fun i j -> i < size && isCovered i j)
            Nuisance = placesOf rows.Layout (fun i j -> i >= size && isCovered i j)
            Cliques = cliques isCovered rows
        }

    /// The sample's moments among the joint ones.
    let restrict (scope: Scope) (joint: float[]) : float[] =
        if scope.IsWhole then joint else Array.map (Array.get joint) scope.Kept

    /// The sample's moments in the layout of the model's variables, with NaN for a pair that no row has.
    let spread (scope: Scope) (moments: float[]) : float[] =
        let all = Array.create scope.Own.Count nan
        scope.Places |> Array.iteri (fun k place -> all[place] <- moments[k])
        all

    /// P = (I, −H_kn H_nn⁻¹)′ for the joint information H. It takes from a joint score what the nuisance explains, and
    /// P′HP is the information on the sample's moments. None where H_nn is not positive definite.
    let projection (scope: Scope) (information: Lazy<Matrix>) : Matrix option =
        let result =
            Matrix.init scope.Joint.Count scope.Kept.Length (fun i k -> if scope.Kept[k] = i then 1.0 else 0.0)

        if scope.Nuisance.Length = 0 then
            Some result
        else
            let across = Matrix.rows scope.Nuisance information.Value

            Cholesky.tryFactor (Matrix.columns scope.Nuisance across)
            |> Option.map (fun upper ->
                let slopes = Products.product (Cholesky.inverse upper) (Matrix.columns scope.Kept across)
                Matrix.scale -1.0 slopes
                Matrix.scatterRows result scope.Nuisance 0 slopes
                result)

    /// The information on the sample's moments, and the function X ↦ PX.
    let reduce (scope: Scope) (information: Matrix) : (Matrix * (Matrix -> Matrix)) option =
        if scope.IsWhole then
            Some(information, id)
        else
            projection scope (lazy information)
            |> Option.map (fun map ->
                let reduced = Products.product (Matrix.rows scope.Kept information) map
                Matrix.mirror reduced
                reduced, Products.product map)
