namespace SemFunctional.Reports;

/// <summary>A variable of a path diagram, or all the indicators of one factor.</summary>
internal sealed class Node(string name, bool isLatent)
{
    public string Name => name;

    public string Label { get; init; } = Letters.Shorten(name, 28);

    public bool IsLatent => isLatent;

    /// <summary>For an observed indicator, the factor beside which it stands.</summary>
    public Node? Owner { get; set; }

    /// <summary>Its variance or residual variance, as it is printed.</summary>
    public string Variance { get; set; } = "";

    /// <summary>Whether the variance stands to its right, not inside it. The layout decides.</summary>
    public bool HasVarianceBeside { get; set; }

    /// <summary>Its place, which the layout sets.</summary>
    public Box Box { get; set; }

    public bool Contains(Point point, double margin)
    {
        var (box, offset) = (Box.Grow(margin), point - Box.Centre);
        return box.Contains(point) && (!isLatent || double.Hypot(offset.X / box.Width, offset.Y / box.Height) < 0.5);
    }
}

/// <summary>An arrow, with two heads for a covariance.</summary>
internal sealed record Edge(Node From, Node To, ParameterOperator Kind, string Label, bool IsFixed)
{
    public bool IsCovariance => Kind == ParameterOperator.Covariance;
}

/// <summary>What a path diagram shows of one group's parameters. A large model is summarized, and the notes say how.</summary>
internal sealed class PathGraph
{
    private const int MostIndicators = 40;
    private const int MostCovariances = 15;
    private const int MostNodes = 70;
    private const int MostEdges = 120;

    private readonly Dictionary<string, Node> _byName = [];

    public PathGraph(IReadOnlyList<ParameterEstimate> parameters, Func<ParameterEstimate, string> show, Func<ParameterEstimate, double> order)
    {
        var loadings = parameters.Where(parameter => parameter.Operator == ParameterOperator.Loading).ToArray();
        Array.ForEach(loadings, loading => Find(loading.Lhs, isLatent: true));
        foreach (var parameter in parameters.Where(parameter => parameter.Operator is ParameterOperator.Loading or ParameterOperator.Regression or ParameterOperator.Covariance))
        {
            var (left, right) = (Find(parameter.Lhs), Find(parameter.Rhs));
            if (left == right)
            {
                left.Variance = show(parameter);
            }
            else if (parameter is not { IsFixed: true, Value: 0 })
            {
                var (from, to) = parameter.Operator == ParameterOperator.Regression ? (right, left) : (left, right);
                Edges.Add(new(from, to, parameter.Operator, show(parameter), parameter.IsFixed));
            }
        }

        // An indicator of several factors belongs to the most specific one.
        foreach (var factor in loadings.GroupBy(loading => loading.Lhs).OrderBy(factor => factor.Count()))
        {
            foreach (var indicator in factor.Select(loading => Find(loading.Rhs)).Where(node => !node.IsLatent))
            {
                indicator.Owner ??= Find(factor.Key);
            }
        }

        if (Nodes.Count(node => node.Owner is not null) > MostIndicators)
        {
            GatherIndicators(loadings.OrderBy(order), show);
        }

        DropCovariances(edge => edge.From.Owner is null && edge.To.Owner is null, "covariances among factors and predictors");
        DropCovariances(edge => edge.From.Owner is not null || edge.To.Owner is not null, "residual covariances");
    }

    public List<Node> Nodes { get; } = [];

    public List<Edge> Edges { get; } = [];

    public List<string> Notes { get; } = [];

    public bool IsTooLarge => Nodes.Count > MostNodes || Edges.Count > MostEdges;

    public bool IsDependent(Node node) => Edges.Exists(edge => edge.To == node && !edge.IsCovariance);

    private Node Find(string name, bool isLatent = false)
    {
        if (!_byName.TryGetValue(name, out var node))
        {
            Nodes.Add(_byName[name] = node = new(name, isLatent));
        }

        return node;
    }

    private void GatherIndicators(IEnumerable<ParameterEstimate> ascendingLoadings, Func<ParameterEstimate, string> show)
    {
        var dropped = Edges.Count(edge => (edge.From.Owner ?? edge.To.Owner) is not null && edge.To.Owner != edge.From);
        Edges.RemoveAll(edge => (edge.From.Owner ?? edge.To.Owner) is not null);
        Nodes.RemoveAll(node => node.Owner is not null);
        var own = ascendingLoadings.Where(loading => Find(loading.Rhs).Owner?.Name == loading.Lhs);
        foreach (var factor in own.GroupBy(loading => Find(loading.Lhs)))
        {
            var label = Show.Count(factor.Count(), "indicator");
            var box = new Node(string.Join(", ", factor.Select(loading => loading.Rhs)), isLatent: false) { Label = label, Owner = factor.Key };
            Nodes.Add(box);
            Edges.Add(new(factor.Key, box, ParameterOperator.Loading, $"{show(factor.First())} to {show(factor.Last())}", IsFixed: false));
        }

        Notes.Add("Each factor's indicators are drawn as one box, with the range of their loadings.");
        Notes.AddRange(dropped > 0 ? [$"Not drawn: {Show.Count(dropped, "further path")} of indicators."] : []);
    }

    private void DropCovariances(Func<Edge, bool> isOfKind, string kind)
    {
        if (Edges.Count(edge => edge.IsCovariance && isOfKind(edge)) > MostCovariances)
        {
            Notes.Add($"Not drawn: {Show.Whole(Edges.RemoveAll(edge => edge.IsCovariance && isOfKind(edge)))} {kind}.");
        }
    }
}
