using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SemFunctional.Reports;

/// <summary>
/// HTML or SVG, escaped by construction: the only way in is an interpolated string, whose literal parts are markup
/// and whose holes are text.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder _text = new();

    /// <summary>Appends the fragment and a line end.</summary>
    public void Add(Fragment fragment) => _text.Append(fragment.Text).Append('\n');

    public override string ToString() => _text.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Fragment(int literalLength, int formattedCount)
    {
        public StringBuilder Text { get; } = new(literalLength + (8 * formattedCount));

        public void AppendLiteral(string markup) => Text.Append(markup);

        public void AppendFormatted(Markup inner) => Text.Append(inner._text);

        public void AppendFormatted(double number) => Text.Append(number.ToString("0.#", CultureInfo.InvariantCulture));

        public void AppendFormatted(string text)
        {
            foreach (var letter in Letters.Printable(text))
            {
                _ = letter switch
                {
                    '&' => Text.Append("&amp;"),
                    '<' => Text.Append("&lt;"),
                    '>' => Text.Append("&gt;"),
                    '"' => Text.Append("&quot;"),
                    '\'' => Text.Append("&#39;"),
                    _ => Text.Append(letter),
                };
            }
        }
    }
}
