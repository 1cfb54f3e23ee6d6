namespace SemFunctional.Reports;

/// <summary>One figure of a report.</summary>
public sealed class Figure
{
    /// <summary>Frames a drawing. Styles are attributes, so that they survive in editors and word processors.</summary>
    internal Figure(string name, string title, Box bounds, Markup drawing)
    {
        (Name, Title, Width) = (name, title, bounds.Width);
        Markup.Add($"""
            <svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{title}" width="{bounds.Width}" height="{bounds.Height}" viewBox="{bounds.Left} {bounds.Top} {bounds.Width} {bounds.Height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{Ink.Dark}">
            <rect x="{bounds.Left}" y="{bounds.Top}" width="{bounds.Width}" height="{bounds.Height}" fill="#fff"/>
            {drawing}</svg>
            """);
    }

    /// <summary>A name for its file, without the extension, such as <c>path-diagram</c>. It holds nothing from the data.</summary>
    public string Name { get; }

    /// <summary>What it shows, as plain text.</summary>
    public string Title { get; }

    internal double Width { get; }

    internal Markup Markup { get; } = new();

    /// <summary>Writes the figure as an SVG document.</summary>
    public string ToSvg() => Markup.ToString();
}
