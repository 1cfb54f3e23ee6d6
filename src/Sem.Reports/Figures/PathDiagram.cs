namespace SemFunctional.Reports;

/// <summary>Draws a fitted model: one diagram for each group, with the estimates or the standardized estimates.</summary>
internal static class PathDiagram
{
    private const char Minus = '−';

    public static bool HasPaths(SemFit fit) =>
        fit.Parameters.Any(parameter => parameter.Operator is ParameterOperator.Loading or ParameterOperator.Regression or ParameterOperator.Covariance);

    /// <summary>Null where the model is too large to be read from a diagram.</summary>
    public static Gallery? Draw(SemFit fit, bool hasStandardized, string prefix) => Draw(
        fit.Parameters,
        fit.Groups.Count > 1 ? group => Setting.GroupName(fit, group) : null,
        hasStandardized,
        prefix,
        fit.HasMeans ? $" {(Setting.IsOrdinal(fit) ? "Thresholds" : "Intercepts")} and means are not drawn." : "");

    /// <summary><paramref name="groupName"/> is null where there is one group. The remark ends the caption.</summary>
    public static Gallery? Draw(IReadOnlyList<ParameterEstimate> parameters, Func<int, string>? groupName, bool hasStandardized, string prefix, string remark)
    {
        List<Figure> figures = [];
        foreach (var isStandardized in (bool[])(hasStandardized ? [false, true] : [false]))
        {
            foreach (var group in parameters.GroupBy(parameter => parameter.Group))
            {
                var graph = isStandardized
                    ? new PathGraph([.. group], parameter => Signed(Show.Fixed(parameter.Standardized, "F2")), parameter => parameter.Standardized ?? 0)
                    : new PathGraph([.. group], parameter => Signed(Show.Brief(parameter.Value)), parameter => parameter.Value);
                if (graph.IsTooLarge)
                {
                    return null;
                }

                var (name, title) = isStandardized ? ("path-diagram-standardized", "Standardized estimates") : ("path-diagram", "Estimates");
                figures.Add(groupName is not null
                    ? Draw(graph, $"{prefix}{name}-group-{Show.Whole(group.Key)}", $"{title}: {Letters.Shorten(groupName(group.Key), 36)}")
                    : Draw(graph, prefix + name, title));
            }
        }

        return new(
            figures,
            "Ellipses are factors and boxes are observed variables. One arrowhead marks a loading or a regression, and two a covariance, "
            + "which for dependent variables is that of their residuals. Dashed paths were fixed in the model. "
            + "A number beside an indicator, or after res., is a residual variance; var. is a variance."
            + remark);
    }

    /// <summary>A hyphen is too easily lost against a line.</summary>
    private static string Signed(string number) => number.Replace('-', Minus);

    private static Figure Draw(PathGraph graph, string name, string title)
    {
        PathLayout.Arrange(graph);
        var routes = PathRoutes.Find(graph);
        var drawing = new Markup();
        routes.ForEach(route => AddArrow(drawing, route));
        graph.Nodes.ForEach(node => AddNode(drawing, node, graph.IsDependent(node)));
        foreach (var (edge, _, label) in routes)
        {
            drawing.Add($"<rect class='label' x='{label.Left}' y='{label.Top}' width='{label.Width}' height='{label.Height}' rx='3' fill='#fff'/>");
            drawing.Text(label.Centre, edge.Label, colour: Colour(edge), size: PathRoutes.LabelSize);
        }

        var bounds = graph.Nodes.Select(node => node.Owner is null ? node.Box : node.Box.Union(PathRoutes.ResidualBox(node)))
            .Concat(routes.SelectMany(route => route.Curve.Trace.Select(point => Box.Around(point, 0, 0)).Append(route.Label)))
            .Aggregate((all, box) => all.Union(box));
        var heading = new Box(bounds.Left, bounds.Top - 30, bounds.Left + (1.1 * Ink.TextWidth(title, 13)), bounds.Top - 14);
        drawing.Text(new(heading.Left, heading.Centre.Y), title, "start", size: 13, bold: true);

        // What is left out is said in the figure itself, which may be used without its caption.
        foreach (var line in graph.Notes.SelectMany(note => Letters.Wrap(note, 50)))
        {
            drawing.Text(new(bounds.Left, bounds.Bottom + 12), line, "start", Ink.Orange, 11);
            bounds = bounds.Union(bounds with { Right = bounds.Left + Ink.TextWidth(line, 11), Bottom = bounds.Bottom + 15 });
        }

        return new(name, $"Path diagram. {title}", bounds.Union(heading).Grow(8), drawing);
    }

    private static string Colour(Edge edge) => edge.Kind switch
    {
        ParameterOperator.Regression => Ink.Blue,
        ParameterOperator.Covariance => Ink.Grey,
        _ => Ink.Dark,
    };

    private static void AddArrow(Markup drawing, Route route)
    {
        var (edge, (a, b, c, d), _) = route;
        var (width, dashes) = (edge.Kind == ParameterOperator.Regression ? 1.5 : 1, edge.IsFixed ? "4 3" : "none");
        drawing.Add($"<path d='M{a.X} {a.Y}C{b.X} {b.Y} {c.X} {c.Y} {d.X} {d.Y}' fill='none' stroke='{Colour(edge)}' stroke-width='{width}' stroke-dasharray='{dashes}'/>");
        AddHead(drawing, route.Curve.Trace[^3], d, Colour(edge));
        if (edge.IsCovariance)
        {
            AddHead(drawing, route.Curve.Trace[2], a, Colour(edge));
        }
    }

    private static void AddHead(Markup drawing, Point from, Point tip, string colour)
    {
        var along = (tip - from).Unit;
        var (left, right) = (tip - (along * 8) + (along.Normal * 3), tip - (along * 8) - (along.Normal * 3));
        drawing.Add($"<path d='M{tip.X} {tip.Y}L{left.X} {left.Y}L{right.X} {right.Y}Z' fill='{colour}'/>");
    }

    private static void AddNode(Markup drawing, Node node, bool isDependent)
    {
        var (box, centre) = (node.Box, node.Box.Centre);
        drawing.Add($"<g><title>{node.Name}</title>");
        if (node.IsLatent)
        {
            drawing.Add($"<ellipse cx='{centre.X}' cy='{centre.Y}' rx='{box.Width / 2}' ry='{box.Height / 2}' fill='{Ink.PaleBlue}' stroke='{Ink.Dark}'/>");
        }
        else
        {
            drawing.Add($"<rect class='node' x='{box.Left}' y='{box.Top}' width='{box.Width}' height='{box.Height}' fill='#fff' stroke='{Ink.Dark}'/>");
        }

        var varianceColour = node.Variance.StartsWith(Minus) ? Ink.Orange : Ink.Grey;
        if (node.Variance.Length == 0)
        {
            drawing.Text(centre, node.Label);
        }
        else if (!node.HasVarianceBeside)
        {
            drawing.Text(centre - new Point(0, 6), node.Label, size: 13);
            drawing.Text(centre + new Point(0, 9), $"{(isDependent ? "res." : "var.")} {node.Variance}", colour: varianceColour, size: 10);
        }
        else
        {
            var (tip, tail) = (new Point(box.Right, centre.Y), new Point(box.Right + PathRoutes.ResidualArrow, centre.Y));
            drawing.Text(centre, node.Label);
            drawing.Line([tail, tip], Ink.Grey);
            AddHead(drawing, tail, tip, Ink.Grey);
            drawing.Text(tail + new Point(3, 0), node.Variance, "start", varianceColour, PathRoutes.LabelSize);
        }

        drawing.Add($"</g>");
    }
}
