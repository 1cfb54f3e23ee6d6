namespace SemFunctional.Reports;

/// <summary>An edge with its curve and the place of its label.</summary>
internal sealed record Route(Edge Edge, Curve Curve, Box Label);

/// <summary>Leads each edge round the nodes, and puts each label where it covers least.</summary>
internal static class PathRoutes
{
    public const double LabelSize = 11;
    public const double ResidualArrow = 17;

    private static readonly double[] Detours = [0, 30, -30, 55, -55, 80, -80, 110, -110, 150, -150, 200, -200];
    private static readonly double[] LabelShifts = [0, .. Enumerable.Range(1, 10).SelectMany(step => (double[])[0.04 * step, -0.04 * step])];

    public static List<Route> Find(PathGraph graph)
    {
        var residuals = graph.Nodes.Where(node => node.Owner is not null).Select(ResidualBox).ToArray();
        var residualEdge = residuals.Select(box => box.Right).DefaultIfEmpty().Max();
        var curves = graph.Edges.ConvertAll(edge => edge is { IsCovariance: true, From.Owner: not null, To.Owner: not null }
            ? ResidualArc(edge, residualEdge)
            : Lead(edge, graph));

        List<Box> taken = [.. graph.Nodes.Select(node => node.Box), .. residuals];
        List<Route> routes = [];
        foreach (var (edge, curve) in graph.Edges.Zip(curves).OrderBy(pair => pair.Second.Trace.Length))
        {
            var label = LabelPlaces(edge, curve).Index().MinBy(place =>
                place.Index
                + (1000 * taken.Count(place.Item.Grow(1).Overlaps))
                + (30 * Crossings(place.Item.Grow(1), curve))
                + (8 * Crossings(place.Item.Grow(6), curve))).Item;
            taken.Add(label);
            routes.Add(new(edge, curve, label));
        }

        return routes;

        int Crossings(Box box, Curve own) => curves.Count(other => !ReferenceEquals(other, own) && Array.Exists(other.Trace, box.Contains));
    }

    /// <summary>The room to the right of an indicator, for the arrow and the value of its residual.</summary>
    public static Box ResidualBox(Node indicator) => indicator.Box with
    {
        Left = indicator.Box.Right,
        Right = indicator.Box.Right + (indicator is { HasVarianceBeside: true, Variance.Length: > 0 } ? ResidualArrow + 6 + Ink.TextWidth(indicator.Variance, LabelSize) : 0),
    };

    private static Curve ResidualArc(Edge edge, double x)
    {
        var (top, bottom) = (Math.Min(edge.From.Box.Centre.Y, edge.To.Box.Centre.Y), Math.Max(edge.From.Box.Centre.Y, edge.To.Box.Centre.Y));
        return Curve.Arc(new(x, top + 3), new(x, bottom - 3), -Math.Min(bottom - top, 11 * Math.Sqrt(bottom - top)), (bottom - top) / 8);
    }

    /// <summary>The least bent curve that passes through the fewest nodes.</summary>
    private static Curve Lead(Edge edge, PathGraph graph)
    {
        var (from, to) = (Anchor(edge.From, edge.To), Anchor(edge.To, edge.From));
        var (length, bend) = ((to - from).Length, NaturalBend(edge, graph, from, to));

        // In a column, longer arcs leave a node further round its side, so that their heads stay apart.
        var lead = bend != 0 && from.X == to.X ? Math.Max(-30, 48 - (length / 5)) : length / 4;
        var (best, fewest) = (default(Curve), int.MaxValue);
        var bends = Detours.Where(detour => detour * bend >= 0).Select(detour => bend + detour);
        foreach (var tried in edge.IsCovariance && from.X != to.X ? bends.SelectMany(size => (double[])[size, -size]) : bends)
        {
            var curve = Clip(Curve.Arc(from, to, tried, lead), edge);
            var hits = graph.Nodes.Count(node => node != edge.From && node != edge.To && curve.Trace.Any(point => node.Contains(point, node.Owner is null ? 8 : 0)));
            (best, fewest) = hits < fewest ? (curve, hits) : (best, fewest);
            if (fewest == 0)
            {
                break;
            }
        }

        return best!;
    }

    /// <summary>Arrows meet an indicator at the middle of its side, and point at the centre of any other node.</summary>
    private static Point Anchor(Node node, Node other) => node.Owner is null
        ? node.Box.Centre
        : new(other.Box.Left > node.Box.Right ? ResidualBox(node).Right : node.Box.Left, node.Box.Centre.Y);

    /// <summary>Covariances, and paths that pass a node in their own column, swing out; paths in both directions part.</summary>
    private static double NaturalBend(Edge edge, PathGraph graph, Point from, Point to)
    {
        var inColumn = Math.Abs(from.X - to.X) < 1;
        var between = new Box(from.X - 1, Math.Min(from.Y, to.Y) + 1, from.X + 1, Math.Max(from.Y, to.Y) - 1);
        if (inColumn && (edge.IsCovariance || edge.To.Owner is not null || graph.Nodes.Exists(node => between.Contains(node.Box.Centre))))
        {
            var isLastColumn = graph.IsDependent(edge.To) && graph.Nodes.TrueForAll(node => node.Box.Centre.X < from.X + 1);
            var size = (edge.To.Box.Width / 2) + Math.Min(0.45 * (to - from).Length, 60 + (0.25 * (to - from).Length)) + (edge.IsCovariance ? 14 : 0);
            return (to.Y > from.Y) == isLastColumn ? -size : size;
        }

        var isReciprocal = graph.Edges.Exists(other => other.From == edge.To && other.To == edge.From && !other.IsCovariance);
        return edge.IsCovariance ? 48 : isReciprocal ? 26 : 0;
    }

    private static Curve Clip(Curve curve, Edge edge)
    {
        return curve.Between(Boundary(edge.From, 0, 0.002), Boundary(edge.To, 1, -0.002));

        double Boundary(Node node, double t, double step)
        {
            while (node.Owner is null && t + step is > 0 and < 1 && node.Contains(curve.At(t), 1))
            {
                t += step;
            }

            return t;
        }
    }

    /// <summary>Places for a label, the best first: on the curve, or for an arc just outside its top.</summary>
    private static IEnumerable<Box> LabelPlaces(Edge edge, Curve curve)
    {
        var (width, height) = (Ink.TextWidth(edge.Label, LabelSize) + 7, LabelSize + 1);
        var best = edge is { Kind: ParameterOperator.Loading, To.Owner: not null } ? 0.6 : 0.5;
        foreach (var shift in LabelShifts.Where(shift => best + shift < 0.86))
        {
            yield return Box.Around(curve.At(best + shift), width, height);
            if (shift == 0 && curve.At(0.5) - curve.A.Towards(curve.D, 0.5) is { Length: > 10, Unit: var outward })
            {
                yield return Box.Around(curve.At(0.5) + new Point(outward.X * (2 + (width / 2)), outward.Y * (2 + (height / 2))), width, height);
            }
        }
    }
}
