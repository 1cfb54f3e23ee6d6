using System.Collections.ObjectModel;
using System.Globalization;

namespace SemFunctional;

/// <summary>Gathers one column's numbers and texts, row by row, keeping each distinct text once.</summary>
internal sealed class ColumnBuilder(string name) : IDisposable
{
    // Until the column is complete, a text stands among the numbers as a quiet NaN whose low bits are its index.
    private const long TextTag = 0x7FFC_0000_0000_0000;

    private readonly NumberBuffer numbers = new();
    private readonly Dictionary<string, int> textIndices = new(StringComparer.Ordinal);
    private readonly List<string> texts = [];
    private Dictionary<double, string>? labels;

    /// <summary>Why the column cannot serve as numbers.</summary>
    public string? NotNumeric { get; set; }

    /// <summary>Warnings for an analysis that uses the column.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The distinct texts, in order of first appearance.</summary>
    public IReadOnlyList<string> Texts => texts;

    public int Count => numbers.Count;

    public static string Spell(double value) => value.ToString(CultureInfo.InvariantCulture);

    public void Add(double value) => numbers.Add(double.IsNaN(value) ? double.NaN : value);

    /// <returns>Whether the text is new to the column.</returns>
    public bool AddText(ReadOnlySpan<char> text)
    {
        var isNew = !textIndices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var index);
        if (isNew)
        {
            index = texts.Count;
            texts.Add(text.ToString());
            textIndices.Add(texts[index], index);
        }

        numbers.Add(BitConverter.Int64BitsToDouble(TextTag | (uint)index));
        return isNew;
    }

    public bool HasText(string text) => textIndices.ContainsKey(text);

    public bool HasLabel(double value) => labels?.ContainsKey(value) == true;

    public void Label(double value, string label) => (labels ??= [])[value] = label;

    /// <summary>Shows one of the texts under another name. Call it after the last row.</summary>
    public void Label(string text, string label)
    {
        if (textIndices.TryGetValue(text, out var index))
        {
            texts[index] = label;
        }
    }

    /// <summary>Ends the column.</summary>
    /// <param name="textValues">The number that each of <see cref="Texts"/> stands for. Without them, each gets a labelled code.</param>
    public Core.Column Build(double[]? textValues = null)
    {
        var values = numbers.ToArray();
        numbers.Dispose();
        if (texts.Count > 0)
        {
            textValues ??= LabelledCodes(values);
            for (var row = 0; row < values.Length; row++)
            {
                var bits = BitConverter.DoubleToInt64Bits(values[row]);
                if (bits >= TextTag)
                {
                    values[row] = textValues[bits - TextTag];
                }
            }
        }

        return new(name, values, labels?.AsReadOnly() ?? ReadOnlyDictionary<double, string>.Empty, NotNumeric.ToOption(), [.. Notes]);
    }

    public void Dispose() => numbers.Dispose();

    // The codes are the smallest whole numbers that the column does not hold itself, so its numbers keep their own values.
    private double[] LabelledCodes(double[] values)
    {
        var taken = new bool[values.Length];
        foreach (var value in values)
        {
            if (value >= 0 && value < taken.Length && double.IsInteger(value))
            {
                taken[(int)value] = true;
            }
        }

        var codes = new double[texts.Count];
        for (int index = 0, code = 0; index < codes.Length; index++, code++)
        {
            while (taken[code])
            {
                code++;
            }

            codes[index] = code;
            Label(code, texts[index]);
        }

        return codes;
    }
}
