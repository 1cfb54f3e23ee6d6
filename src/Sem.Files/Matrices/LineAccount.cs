namespace SemFunctional.Files;

/// <summary>Says what each line of a table was taken for.</summary>
internal sealed class LineAccount(CellRules rules)
{
    private readonly List<(List<long> Lines, string Meaning)> entries = [];
    private readonly List<string> columns = [];

    public void Add(IEnumerable<long> lines, string meaning)
    {
        if (!entries.Exists(entry => entry.Meaning == meaning))
        {
            entries.Add(([], meaning));
        }

        entries.Find(entry => entry.Meaning == meaning).Lines.AddRange(lines);
    }

    public bool Has(long line) => entries.Exists(entry => entry.Lines.Contains(line));

    public void AddColumn(string heading, string meaning) => columns.Add($"column {CellText.Quote(heading)} as {meaning}");

    /// <summary>The account in the order of the file. Those of the lines that have no meaning were left out.</summary>
    public string Describe(string subject, IEnumerable<long> allLines)
    {
        Add([.. allLines.Except(entries.SelectMany(entry => entry.Lines))], "text that was left out");
        var parts = entries.Where(entry => entry.Lines.Count > 0).OrderBy(entry => entry.Lines.Min()).Select(entry => $"{Places(entry.Lines)} as {entry.Meaning}");
        return $"{subject} read so: {string.Join("; ", parts.Concat(columns))}.";
    }

    private string Places(List<long> lines)
    {
        var runs = lines.Order().Select((line, index) => (line, Run: line - index)).GroupBy(item => item.Run, item => item.line)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}");
        return $"{rules.Unit}{(lines.Count > 1 ? "s" : "")} {Core.Text.List(runs)}";
    }
}
