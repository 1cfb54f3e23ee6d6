// Groups that share clusters or strata are not independent. Side by side, they are one group whose units are.
namespace SemFunctional.Core

/// The σ of all groups as that of one.
[<Sealed>]
type internal JoinedStructure(inner: MomentStructure) =
    inherit MomentStructure()
    let groups, sharing = Array.init inner.Sharing.Groups id, Sharing.complete 1 inner.Dimension

    override _.Coordinates = inner.Coordinates
    override _.Sharing = sharing
    override _.Evaluate theta = inner.Evaluate theta
    override _.Implied _ = Array.collect inner.Implied groups
    override _.Values = inner.Values
    override _.ValueJacobian() = inner.ValueJacobian()
    override _.Faults() = inner.Faults()

    override _.Jacobian(_, target) =
        let mutable at = 0
        target.Clear()

        for group in groups do
            let uses = inner.Sharing.Uses group
            let part = Matrix(uses.Length, (inner.Implied group).Length)
            inner.Jacobian(group, part)
            Matrix.scatterRows target uses at part
            at <- at + part.Columns

module internal Joined =
    /// The smallest sets of groups that share neither parameters nor units with the others.
    let bundles (sharing: Sharing) (sample: GroupSample) : int[][] =
        if sample.IsJoint then [| Array.init sharing.Groups id |] else Sharing.bundles sharing

    /// Where each group's moments begin, and then their number.
    let offsets (groups: Discrepancy[]) : int[] =
        groups |> Array.scan (fun at group -> at + group.Target.Length) 0

    /// √(n_g/n) of each group.
    let roots (groups: Discrepancy[]) : float[] =
        let total = groups |> Array.sumBy _.Sample.Mass
        groups |> Array.map (fun group -> sqrt (group.Sample.Mass / total))

    /// F = Σ (n_g/n)·F_g, with a weight that is block diagonal.
    let discrepancy (groups: Discrepancy[]) : Discrepancy =
        let starts, scales, target =
            offsets groups, roots groups, Array.collect (fun (group: Discrepancy) -> group.Target) groups

        let count, first = groups |> Array.sumBy _.Sample.Count, groups[0]

        let byGroup (rows: Matrix) (change: int -> Matrix -> unit) =
            for k in 0 .. groups.Length - 1 do
                let part = Matrix.columnRange starts[k] groups[k].Target.Length rows
                change k part
                Matrix.copyColumns rows starts[k] part 0 part.Columns

        let gather (from: int) (block: Matrix) (fill: int -> Matrix -> unit) =
            block.Rows <- min block.Capacity (first.Moments.Rows - from)
            byGroup block fill

        let whitener =
            { new Whitener() with
                member _.Apply rows =
                    byGroup rows (fun k part ->
                        groups[k].Whitener.Apply part
                        Matrix.scale scales[k] part)

                member _.Adjoint rows =
                    byGroup rows (fun k part ->
                        groups[k].Whitener.Adjoint part
                        Matrix.scale scales[k] part)
            }

        let moments =
            { new SampleMoments() with
                member _.Vector = target
                member _.Rows = first.Moments.Rows
                member _.Rank = first.Moments.Rank
                member _.Redraw _ = false

                member _.Influence(from, block) =
                    gather from block (fun k part ->
                        groups[k].Moments.Influence(from, part)
                        Matrix.scale (1.0 / scales[k]) part)
            }

        let sampling =
            first.Sample.Sampling |> Option.map (fun own -> { own with Mass = float count; IsJoint = false })

        let sample =
            { new StatedSample(first.Sample.Kind, "", count, None, target, None) with
                member _.Sampling = sampling
            }

        { new Discrepancy(sample, moments) with
            member _.Multiplier = float count
            member _.Target = target
            member _.Whitener = whitener
            member _.Unit = groups |> Array.map _.Unit |> Array.min

            /// Takes in the groups as they now are. They must be prepared.
            member _.Prepare() =
                groups |> Array.iteri (fun k group -> group.Target.CopyTo(target, starts[k]))
                true

            member _.Evaluate implied =
                groups
                |> Array.mapi (fun k group ->
                    scales[k] * scales[k] * group.Evaluate(Array.sub implied starts[k] group.Target.Length))
                |> Array.sum

            member _.Gradient gradient =
                for k, group in Array.indexed groups do
                    let part = Array.zeroCreate group.Target.Length
                    group.Gradient part
                    part |> Array.iteri (fun j slope -> gradient[starts[k] + j] <- scales[k] * scales[k] * slope)

            member _.Influence(from, block) =
                gather from block (fun k part -> groups[k].Influence(from, part))
        }
