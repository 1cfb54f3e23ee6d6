namespace SemFunctional.Reports;

/// <summary>
/// Places the nodes as path diagrams are drawn by hand: the indicators in one column in the model's order, each factor
/// beside its own, and predictors and higher-order factors in layers to the left. A general graph layout would reorder
/// the indicators, and would lay out the same model differently in each group.
/// </summary>
internal sealed class PathLayout
{
    private const double IndicatorHeight = 22;
    private const double NodeHeight = 46;
    private const double PathLength = 150;

    private readonly PathGraph _graph;
    private readonly ILookup<Node, Node> _parents;
    private readonly Dictionary<Node, HashSet<Node>> _ancestors;
    private readonly Dictionary<Node, int> _layers = [];
    private readonly Dictionary<Node, double> _heights = [];
    private readonly double _indicatorStep;
    private readonly double _loadingLength;
    private readonly double _nodeStep;

    private PathLayout(PathGraph graph)
    {
        _graph = graph;
        _parents = graph.Edges.Where(edge => !edge.IsCovariance).ToLookup(edge => edge.To, edge => edge.From);
        _ancestors = graph.Nodes.ToDictionary(node => node, Ancestors);

        // Loadings that cross need more room for their labels.
        var shared = graph.Nodes.Count(node => node.Owner is not null && _parents[node].Count() > 1);
        (_indicatorStep, _loadingLength) = shared > 2 ? (42, 200) : (29, 125);
        var labels = graph.Edges.Where(edge => edge.To.Owner is not null).Select(edge => Ink.TextWidth(edge.Label, PathRoutes.LabelSize));
        _loadingLength = Math.Max(_loadingLength, 90 + labels.DefaultIfEmpty().Max());
        _nodeStep = graph.Edges.Exists(edge => edge.To.Owner is null) ? 100 : 62;
    }

    public static void Arrange(PathGraph graph) => new PathLayout(graph).Arrange();

    /// <summary>The nearest heights, in least squares, that keep their order and lie a step apart: pooling adjacent violators.</summary>
    private IEnumerable<double> Spread(IEnumerable<double> wanted)
    {
        List<(double Sum, int Count)> pools = [];
        foreach (var (k, height) in wanted.Index())
        {
            (double Sum, int Count) pool = (height - (k * _nodeStep), 1);
            while (pools is [.., var last] && last.Sum / last.Count > pool.Sum / pool.Count)
            {
                pool = (pool.Sum + last.Sum, pool.Count + last.Count);
                pools.RemoveAt(pools.Count - 1);
            }

            pools.Add(pool);
        }

        return pools.SelectMany(pool => Enumerable.Repeat(pool.Sum / pool.Count, pool.Count)).Select((level, k) => level + (k * _nodeStep));
    }

    private static double Width(Node node) => node switch
    {
        { Owner: not null } => Math.Max(40, Ink.TextWidth(node.Label) + 14),
        _ => Math.Max(84, (node.IsLatent ? 1.25 : 1) * (Math.Max(Ink.TextWidth(node.Label, 13), Ink.TextWidth($"res. {node.Variance}", 10)) + 14)),
    };

    private void Arrange()
    {
        var indicators = _graph.Nodes.Where(node => node.Owner is not null).ToLookup(node => node.Owner!);
        var others = _graph.Nodes.Where(node => node.Owner is null).ToArray();
        var general = others.Where(IsGeneral).ToArray();
        var spine = others.Except(general)
            .Where(node => indicators.Contains(node) || Indicators(node).Any() || (!node.IsLatent && _ancestors[node].Any(cause => cause.IsLatent)))
            .OrderBy(Layer)
            .ToArray();

        var indicatorWidth = StackIndicators(spine, general, indicators);
        Place(general, indicatorWidth + _loadingLength + 40, towardsLeft: false);
        var edge = Place(spine, indicators.Count > 0 ? -_loadingLength : 0, towardsLeft: true);
        edge -= _graph.Edges.Exists(arc => arc.IsCovariance && spine.Contains(arc.To)) ? 90 : 0;
        foreach (var layer in others.Except(general).Except(spine).GroupBy(Layer).OrderByDescending(layer => layer.Key))
        {
            edge = Place([.. layer], edge - PathLength, towardsLeft: true);
        }
    }

    /// <summary>Gives each factor of the spine a band of the page, with its indicators in it. Returns their width.</summary>
    private double StackIndicators(Node[] spine, Node[] general, ILookup<Node, Node> indicators)
    {
        var width = indicators.SelectMany(items => items).Select(Width).DefaultIfEmpty().Max();

        // A general factor's arrows arrive where the residuals would stand, so those move into the boxes.
        var (height, hasRoom) = general.Length > 0 ? (IndicatorHeight + 12, false) : (IndicatorHeight, true);
        width = hasRoom ? width : Math.Max(width, 72);
        var top = 0.0;
        foreach (var node in spine.Concat(general).Where(node => indicators.Contains(node) || !node.IsLatent))
        {
            var count = indicators[node].Count();
            var band = Math.Max(_nodeStep, (count * _indicatorStep) + 14);
            var middle = top + (band / 2);
            if (!general.Contains(node))
            {
                _heights[node] = middle;
            }

            foreach (var (k, item) in indicators[node].Index())
            {
                _heights[item] = middle + ((k - ((count - 1) / 2.0)) * _indicatorStep);
                item.Box = Box.Around(new(width / 2, _heights[item]), width, height);
                item.HasVarianceBeside = hasRoom;
            }

            top += band;
        }

        return width;
    }

    /// <summary>Sets nodes in a column that starts at <paramref name="edge"/>, each near what it points to. Returns the far edge.</summary>
    private double Place(Node[] column, double edge, bool towardsLeft)
    {
        if (column.Length == 0)
        {
            return edge;
        }

        var width = column.Max(Width);
        var centre = edge + ((towardsLeft ? -width : width) / 2);
        var ordered = column.Select(node => (Node: node, Height: WantedHeight(node))).OrderBy(pair => pair.Height).ToArray();
        foreach (var ((node, _), height) in ordered.Zip(Spread(ordered.Select(pair => pair.Height))))
        {
            _heights[node] = height;
            node.Box = Box.Around(new(centre, height), width, node.IsLatent ? NodeHeight : NodeHeight - 8);
        }

        return centre + (centre - edge);
    }

    private double WantedHeight(Node node)
    {
        if (_heights.TryGetValue(node, out var height))
        {
            return height;
        }

        var targets = _heights.Where(placed => _parents[placed.Key].Contains(node)).ToArray();
        var middle = (targets.Length > 0 ? targets : [.. _heights]).Select(placed => placed.Value).DefaultIfEmpty().Average();

        // A mediator steps aside, so that the direct path can run straight.
        var isMediator = targets.Length == 1 && _parents[node].Intersect(_parents[targets[0].Key]).Any();
        return isMediator ? middle - _nodeStep : middle;
    }

    /// <summary>The general factor of a bifactor model, which stands on the other side of the indicators.</summary>
    private bool IsGeneral(Node factor)
    {
        var borrowed = Indicators(factor).Where(item => item.Owner != factor).ToArray();
        return 2 * borrowed.Length > Indicators(factor).Count() && borrowed.DistinctBy(item => item.Owner).Count() > 1;
    }

    private IEnumerable<Node> Indicators(Node factor) =>
        _graph.Edges.Where(edge => edge.From == factor && edge is { Kind: ParameterOperator.Loading, To.Owner: not null }).Select(edge => edge.To);

    private HashSet<Node> Ancestors(Node node)
    {
        HashSet<Node> found = [];
        for (var waiting = new Stack<Node>([node]); waiting.TryPop(out var next);)
        {
            foreach (var parent in _parents[next].Where(found.Add))
            {
                waiting.Push(parent);
            }
        }

        return found;
    }

    /// <summary>The length of the longest chain of causes. The variables of a feedback loop share a layer.</summary>
    private int Layer(Node node) => _layers.TryGetValue(node, out var layer)
        ? layer
        : _layers[node] = _ancestors[node].Where(cause => !_ancestors[cause].Contains(node)).Select(cause => Layer(cause) + 1).DefaultIfEmpty().Max();
}
