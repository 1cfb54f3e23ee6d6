using System.Xml;
using System.Xml.Linq;
using SemFunctional;
using SemFunctional.Files;
using SemFunctional.Reports;

namespace ToolTests;

public class HtmlReportTests
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    [Fact]
    public void The_page_is_whole_and_fetches_nothing()
    {
        using var scratch = new Scratch();
        var path = Path.Combine(scratch.Folder, "report.html");
        var json = Tool.Run(["fit", "models/democracy.lav", "data/political-democracy.csv", "--bootstrap", "20", "--seed", "77", "--json", "--html", path]).Json;
        var page = Parse(File.ReadAllText(path));
        Assert.Equal(4, page.Descendants(Svg + "svg").Count());
        Assert.Empty(page.Descendants("script"));
        Assert.All(page.Descendants().Attributes().Where(link => link.Name.LocalName is "href" or "src"), link => Assert.StartsWith("#", link.Value));
        var methods = page.Descendants("p").Single(paragraph => (string?)paragraph.Attribute("class") == "quotable").Value;
        Assert.Contains(FormattableString.Invariant($"p = {(double)json["bootstrap"]!["pValue"]!:F4}"), methods);
        Assert.All(["maximum likelihood", "n = 75", "df = 35", "seed 77", "SemFunctional 1.", "sandwich"], phrase => Assert.Contains(phrase, methods));
        Assert.Contains("--bootstrap 20 --seed 77", page.Value);
    }

    [Theory]
    [InlineData("democracy", "political-democracy", null)]
    [InlineData("big-five", "bfi-150", null)]
    [InlineData("abilities", "holzinger-swineford", "school")]
    [InlineData("abilities-mimic", "holzinger-swineford", null)]
    [InlineData("abilities-second-order", "holzinger-swineford", null)]
    [InlineData("feedback", "holzinger-swineford", null)]
    [InlineData("growth", "growth", null)]
    [InlineData("states", "states", null)]
    public void A_diagram_labels_every_path_and_covers_nothing(string model, string data, string? group)
    {
        var fit = SemModel.Parse(File.ReadAllText(Tool.Reference($"models/{model}.lav"))).Fit(DataFile.Read(Tool.Reference($"data/{data}.csv")), new() { Group = group });
        var paths = fit.Parameters.Count(parameter => parameter is { Group: 1, Value: not 0, Operator: not ParameterOperator.Intercept } && parameter.Lhs != parameter.Rhs);
        var diagrams = new Report(fit).Figures.Where(figure => figure.Name.StartsWith("path-diagram", StringComparison.Ordinal)).ToArray();
        Assert.Equal(2 * fit.Groups.Count, diagrams.Length);
        foreach (var svg in diagrams.Select(figure => Parse(figure.ToSvg())))
        {
            var boxes = svg.Descendants(Svg + "rect").Where(rect => rect.Attribute("class") is not null).ToArray();
            Assert.Equal(paths, boxes.Count(rect => rect.Attribute("class")!.Value == "label"));
            Assert.All(boxes, box => Assert.Single(boxes, other => Overlap(box, other, "x", "width") && Overlap(box, other, "y", "height")));
        }
    }

    [Fact]
    public void Any_recursive_path_model_is_drawn_with_its_nodes_apart()
    {
        var (random, data) = (new Random(1), DataFile.Read(Tool.Reference("data/holzinger-swineford.csv")));
        for (var trial = 0; trial < 25; trial++)
        {
            var paths = from i in Enumerable.Range(2, random.Next(1, 8)) from j in Enumerable.Range(1, i - 1) where (i, j) == (2, 1) || random.Next(3) == 0 select $"x{i} ~ x{j}";
            var fit = SemModel.Parse(string.Join('\n', paths)).Fit(data);
            var svg = new Report(fit).Figures[0].ToSvg();
            var nodes = Parse(svg).Descendants(Svg + "rect").Where(rect => (string?)rect.Attribute("class") == "node").ToArray();
            Assert.DoesNotContain("NaN", svg);
            Assert.Equal(fit.Variables.Count, nodes.Length);
            Assert.All(nodes, node => Assert.Single(nodes, other => Overlap(node, other, "x", "width") && Overlap(node, other, "y", "height")));
        }
    }

    [Fact]
    public void Each_estimate_stands_on_its_own_arrow()
    {
        var fit = SemModel.Parse("f =~ x1 + x2 + x3").Fit(DataFile.Read(Tool.Reference("data/holzinger-swineford.csv")));
        var texts = Parse(new Report(fit).Figures[0].ToSvg()).Descendants(Svg + "text").OrderBy(text => (double)text.Attribute("y")!).Select(text => text.Value);
        Assert.Equal(["1.00", "0.78", "1.11"], texts.Where(text => text is "1.00" or "0.78" or "1.11"));
    }

    [Fact]
    public void A_large_model_is_summarized_and_says_so()
    {
        var random = new Random(1);
        var factors = Enumerable.Range(0, 7).Select(_ => Enumerable.Range(0, 200).Select(_ => random.NextDouble()).ToArray()).ToArray();
        var data = SemData.FromColumns(Enumerable.Range(0, 42).Select(j => ($"v{j}", factors[j / 6].Select(value => value + random.NextDouble()))));
        var model = string.Join('\n', Enumerable.Range(0, 7).Select(k => $"f{k} =~ {string.Join('+', Enumerable.Range(6 * k, 6).Select(j => $"v{j}"))}"));
        var page = Parse(new Report(SemModel.Parse(model).Fit(data)).ToHtml()).Value;
        Assert.All(["6 indicators", "Not drawn: 21 covariances", "only the 20 largest"], phrase => Assert.Contains(phrase, page));
    }

    [Fact]
    public void Names_stay_text_everywhere()
    {
        string[] names = ["<script>alert(1)</script>", "a&b\"c'd[red]", new string('幸', 50), new string('w', 100)];
        string[] labels = ["<img src=x onerror=alert(1)>\e[31m\u009b\u202e\n", new string('福', 60)];
        var source = DataFile.Read(Tool.Reference("data/holzinger-swineford.csv"));
        var columns = Enumerable.Range(0, 4).Select(j => source.GetNumbers($"x{j + 3}")).ToArray();
        var rows = source.GetTexts("school").Select((school, i) =>
            string.Join(',', columns.Select(column => FormattableString.Invariant($"{column[i]}"))) + $",\"{labels[school == "Pasteur" ? 0 : 1]}\"");
        using var scratch = new Scratch();
        var data = scratch.Write("a&amp;b.csv", string.Join('\n', rows.Prepend(string.Join(',', names.Append("<b>").Select(name => $"\"{name.Replace("\"", "\"\"")}\"")))));
        var model = scratch.Write("model.lav", $"`</svg>` =~ {string.Join(" + ", names.Select(name => $"`{name}`"))}\n`{names[2]}` ~~ -0.01*`{names[2]}`");
        var html = Path.Combine(scratch.Folder, "report.html");
        var outcome = Tool.Run(["fit", model, data, "--group", "<b>", "--residuals", "--modification-indices", "--html", html, "--svg", scratch.Folder]);

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Contains('幸', outcome.Error);
        foreach (var line in (outcome.Output + outcome.Error).ReplaceLineEndings("\n").Split('\n'))
        {
            Assert.DoesNotContain(line, letter => char.IsControl(letter) || letter == '\u202e');
            Assert.InRange(line.Length + line.Count(letter => letter is '幸' or '福'), 0, 80);
        }

        var page = Parse(File.ReadAllText(html));
        Assert.All([.. names, "<img src=x onerror=alert(1)>", "a&amp;b.csv"], name => Assert.Contains(name, page.Value));
        Assert.DoesNotContain(page.Descendants(), element => element.Name.LocalName is "script" or "img" or "b");
        Assert.Contains(names[0], Parse(File.ReadAllText(Path.Combine(scratch.Folder, "path-diagram-group-1.svg"))).Value);
    }

    /// <summary>The page is well-formed XML too, so a strict parser finds any markup that a name has let in.</summary>
    private static XElement Parse(string markup)
    {
        using var reader = XmlReader.Create(new StringReader(markup), new() { DtdProcessing = DtdProcessing.Ignore });
        return XElement.Load(reader);
    }

    private static bool Overlap(XElement a, XElement b, string start, string length) =>
        (double)a.Attribute(start)! < (double)b.Attribute(start)! + (double)b.Attribute(length)!
        && (double)b.Attribute(start)! < (double)a.Attribute(start)! + (double)a.Attribute(length)!;
}
