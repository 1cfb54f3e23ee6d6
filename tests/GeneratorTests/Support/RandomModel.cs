using System.Globalization;
using System.Text;

namespace GeneratorTests.Support;

/// <summary>One random model, written both as a class and as text. It may have loops, phantoms, labels and values by group.</summary>
internal sealed class RandomModel
{
    private readonly Random random;
    private readonly StringBuilder attributes = new();
    private readonly StringBuilder text = new();
    private readonly HashSet<(string, string)> paths = [];

    public RandomModel(int seed, int observedCount)
    {
        random = new(seed);
        (Name, Groups, Standardize) = ($"M{seed}", random.Next(4) == 0 ? 2 : 1, random.Next(4) == 0);
        var observed = Enumerable.Range(0, observedCount).Select(i => $"X{i}").ToArray();
        var latent = Enumerable.Range(0, random.Next(2 + (observedCount / 4))).Select(i => $"F{i}").ToArray();
        string[] all = [.. observed, .. latent];

        foreach (var factor in latent)
        {
            var indicators = random.GetItems(random.Next(4) == 0 ? all : observed, random.Next(7)).Where(name => IsNewPath(factor, name)).ToList();
            text.Append(indicators.Count == 0 ? $"{factor} =~ 0\n" : "");
            indicators.ForEach(indicator => State("Loading", factor, "=~", indicator));
        }

        for (var count = random.Next(1, 2 + observedCount); count > 0; count--)
        {
            var (outcome, predictor) = (Pick(all), Pick(all));
            if (IsNewPath(predictor, outcome))
            {
                State("RegressOn", outcome, "~", predictor);
            }
        }

        var pairs = Enumerable.Range(0, random.Next(observedCount)).Select(_ => (Pick(all), Pick(all))).Append((observed[0], observed[1]));
        foreach (var (one, other) in pairs.DistinctBy(pair => string.CompareOrdinal(pair.Item1, pair.Item2) < 0 ? pair : (pair.Item2, pair.Item1)))
        {
            State(one == other ? "Variance" : "CovariesWith", one, "~~", other);
        }

        foreach (var name in random.GetItems(all, Math.Max(0, random.Next(-3, 4))).Distinct())
        {
            State("Intercept", name, "~", "1");
        }

        Source = $"[SemModel(StandardizeLatents = {(Standardize ? "true" : "false")})]\n{attributes}public partial class {Name}\n{{\n"
            + string.Concat(observed.Select(name => $"public double {name} {{ get; set; }}\n"))
            + string.Concat(latent.Select(name => $"public static partial Latent {name} {{ get; }}\n")) + "}\n";
    }

    public string Name { get; }

    public int Groups { get; }

    public bool Standardize { get; }

    public string Source { get; }

    public string Text => text.ToString();

    private string Pick(string[] names) => names[random.Next(names.Length)];

    private bool IsNewPath(string source, string target) => source != target && paths.Add((source, target));

    private void State(string attribute, string lhs, string symbol, string rhs)
    {
        var value = (random.Next(-4, 5) / 10.0).ToString(CultureInfo.InvariantCulture);
        var label = Pick(["a", "b", "c"]);
        var (setting, modifier) = random.Next(12) switch
        {
            0 or 1 => ($", Fixed = {value}", $"({value})*"),
            2 => (", Free = true", "NA*"),
            3 => ($", Label = \"{label}\"", $"{label}*"),
            4 => ($", Free = true, Start = {value}", $"NA*{rhs} + start({value})*"),
            5 when Groups == 2 => ($", FixedByGroup = [{value}, double.NaN]", $"c({value}, NA)*"),
            6 when Groups == 2 => ($", FixedByGroup = [{value}, {value}]", $"c({value}, {value})*"),
            _ => ("", ""),
        };
        var argument = attribute is "Variance" or "Intercept" ? "" : $"nameof({rhs}), ";
        attributes.Append(CultureInfo.InvariantCulture, $"[{attribute}({argument}Of = nameof({lhs}){setting})]\n");
        text.Append(CultureInfo.InvariantCulture, $"{lhs} {symbol} {modifier}{rhs}\n");
    }
}
