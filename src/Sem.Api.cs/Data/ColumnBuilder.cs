using System.Globalization;

namespace SemFunctional;

internal sealed class ColumnBuilder(string name)
{
    private readonly List<string?> texts = [];
    private readonly List<double> values = [];
    private readonly Dictionary<double, string> labels = [];

    public string? NotNumeric { get; set; }

    public int Count => values.Count;

    public static string Spell(double value) => value.ToString(CultureInfo.InvariantCulture);

    public void Add(double value)
    {
        values.Add(value);
        texts.Add(double.IsNaN(value) ? null : Spell(value));
    }

    public void AddText(string text)
    {
        values.Add(double.NaN);
        texts.Add(text);
    }

    public bool HasLabel(double value) => labels.ContainsKey(value);

    public void Label(double value, string label) => labels[value] = label;

    public Core.Column Build()
    {
        if (NotNumeric is null)
        {
            return new(name, [.. values], labels, null, []);
        }

        var coded = Core.ColumnModule.ofTexts(name, texts);
        return new(name, coded.Values, coded.Labels, NotNumeric, []);
    }
}
