namespace ToolTests;

/// <summary>Answers as words, dummies, gaps and auxiliary variables through the tool and its reports.</summary>
public sealed class WordTests : IDisposable
{
    private const string Levels = "never|seldom, if ever|often";

    private readonly Scratch _scratch = new();
    private readonly string _data;

    public WordTests()
    {
        var words = Levels.Split('|');
        var rows = File.ReadLines(Tool.Reference("data/holzinger-swineford.csv")).Skip(1).Select(line => line.Split(',')).Select((cells, row) => string.Join(';', [
            cells[4],
            row % 50 == 0 ? "99" : cells[2],
            .. cells[9..12].Select(cell => row == 1 ? "refused" : words[cell[0] <= '1' ? 0 : cell[0] <= '3' ? 1 : 2])]));
        _data = _scratch.Write("words.csv", string.Join('\n', rows.Prepend("school;age;q1;q2;q3")));
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("f =~ q1-q3; f ~ school + age", "--ordered=q1-q3")]
    [InlineData("m <- 'f =~ q1-q3; f ~ school + age'\nsem(m, data = d, ordered = c('q1', 'q2', 'q3'), conditional.x = FALSE, fixed.x = FALSE)", "--std-lv")]
    public void The_reports_keep_the_words(string model, string flag)
    {
        string[] command = ["fit", _scratch.Write("model.lav", model), _data, "--levels", Levels, "--na", "q1-q3=refused", "--na", "age=99", "--reference", "school=Pasteur", flag];
        var json = Tool.Run([.. command, "--json"]).Json;
        Assert.Equal((293, "Pasteur", "seldom, if ever"), ((int)json["n"]!, (string?)json["referenceLevels"]!["school"], (string?)json["valueLabels"]!["q1"]![1]!["label"]));
        var text = Tool.Run(command).Output;
        Assert.All(["1 = never", "q1 | t1 [never | seldom, if ever]", "f ~ school[Grant-White]", "reference level Pasteur"], part => Assert.Contains(part, text));
    }

    [Theory]
    [InlineData("--na=age=99", "--levels")]
    [InlineData("--levels=q1=never,often", "not among the levels")]
    [InlineData("--levels=q1-q9=never,often", "no column 'q9'")]
    [InlineData("--reference=school", "COLUMN=LEVEL")]
    [InlineData("--na=age=", "at least one value")]
    public void A_mistake_is_named(string flag, string cause) =>
        StudyScratch.AssertRefused(Tool.Run(["fit", _scratch.Write("model.lav", "f =~ q1-q3"), _data, flag]), cause);

    [Fact]
    public void A_saved_fit_knows_the_order_of_the_words()
    {
        var saved = Path.Combine(_scratch.Folder, "fit.json");
        Assert.Equal(0, Tool.Run(["fit", _scratch.Write("model.lav", "f =~ q1-q3; f ~ school"), _data, "--levels", Levels, "--na", "refused", "--save", saved]).ExitCode);
        var (stated, known) = (Tool.Run(["predict", saved, _data, "--na", "refused", "--levels", Levels]), Tool.Run(["predict", saved, _data, "--na", "refused"]));
        Assert.Equal((0, 302, stated.Output), (known.ExitCode, known.Output.TrimEnd().Split('\n').Length, known.Output));
        Assert.All(["3 = often", "school, with the reference level Grant-White"], part => Assert.Contains(part, Tool.Run(["report", saved]).Output));
    }

    [Fact]
    public void Every_report_holds_with_gaps_and_auxiliary_variables()
    {
        var page = Path.Combine(_scratch.Folder, "report.html");
        var outcome = Tool.Run([
            .. "fit models/visual-speed.lav data/cohorts.csv --missing fiml --auxiliary x4,school --bootstrap 10 --robustness --bootstrap-se 40 --modification-indices --residuals".Split(' '),
            "--html", page]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Contains("x4 and school[Pasteur]", outcome.Output);
        Assert.DoesNotContain("x4 ~", outcome.Output);
        Assert.DoesNotContain("NaN", outcome.Output + File.ReadAllText(page));
        Assert.Contains("saturated-correlates", File.ReadAllText(page));
    }
}
