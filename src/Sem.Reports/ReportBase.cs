namespace SemFunctional.Reports;

/// <summary>What every report can be written as: text, JSON, HTML and SVG figures.</summary>
public abstract class ReportBase
{
    private string? _title;
    private string? _command;
    private IReadOnlyList<string> _inputs = [];
    private Document? _page;

    private protected ReportBase()
    {
    }

    /// <summary>The title of the HTML report.</summary>
    public string? Title { get => _title; init => _title = value; }

    /// <summary>The paths of the model and the data. The HTML report names them, and nothing is saved over them.</summary>
    public IReadOnlyList<string> Inputs { get => _inputs; init => _inputs = value; }

    /// <summary>The command that made the report, for the HTML report to record.</summary>
    public string? Command { get => _command; init => _command = value; }

    /// <summary>The warnings of all parts, then which parts could not be computed.</summary>
    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>The figures of the HTML report: path diagrams, eigenvalues and bootstrap p-values, as far as there are any.</summary>
    public IReadOnlyList<Figure> Figures => [.. Page.Blocks.OfType<Gallery>().SelectMany(gallery => gallery.Figures)];

    /// <summary>The warnings but for <see cref="Omissions"/>.</summary>
    internal abstract IReadOnlyList<string> Notices { get; }

    /// <summary>Which of the parts that were tried so far could not be computed, and why.</summary>
    internal abstract IEnumerable<string> Omissions { get; }

    private Document Page => _page ??= Compose(isFull: true, Notices);

    /// <summary>Writes the report as plain text, 80 columns wide. It is for reading, and its layout may change.</summary>
    public string ToText() => TextPage.Write(Compose(isFull: false, Notices), emphasis: false);

    /// <summary>Writes the report as one JSON object.</summary>
    public abstract string ToJson();

    /// <summary>Writes the report as one HTML page that needs no other file and no network.</summary>
    public string ToHtml() => HtmlPage.Write(Page, Title ?? "SemFunctional report");

    /// <summary>Saves <see cref="ToHtml"/>, whole or not at all.</summary>
    /// <param name="path">The file. An older one is replaced.</param>
    /// <exception cref="IOException">The file cannot be written, or is one of the <see cref="Inputs"/>.</exception>
    public void SaveHtml(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        OutputFile.Write(path, ToHtml(), Inputs);
    }

    /// <summary>Saves each of the <see cref="Figures"/> as an SVG file of its name, whole or not at all.</summary>
    /// <param name="folder">The folder. It is made if its parent exists.</param>
    /// <exception cref="IOException">A file cannot be written, or is one of the <see cref="Inputs"/>.</exception>
    public void SaveFigures(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var figures = Figures;
        OutputFile.CheckFolder(folder, Inputs);
        Directory.CreateDirectory(folder);
        foreach (var figure in figures)
        {
            OutputFile.Write(Path.Combine(folder, figure.Name + ".svg"), figure.ToSvg(), Inputs);
        }
    }

    /// <summary>The same results, with where they came from.</summary>
    internal ReportBase WithSource(string title, IReadOnlyList<string> inputs, string command)
    {
        var copy = (ReportBase)MemberwiseClone();
        (copy._title, copy._inputs, copy._command, copy._page) = (title, inputs, command, null);
        return copy;
    }

    /// <summary>Gathers what the report says, with these warnings and its omissions under its verdict.</summary>
    internal abstract Document Compose(bool isFull, IReadOnlyList<string> warnings);
}
