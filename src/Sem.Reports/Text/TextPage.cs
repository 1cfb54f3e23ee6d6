using System.Text;

namespace SemFunctional.Reports;

/// <summary>Sets a document in 80 columns.</summary>
internal sealed class TextPage(bool emphasis)
{
    public const int Width = 80;

    private const string Bold = "1";
    private const string Faint = "2";
    private const string Yellow = "33";

    private readonly StringBuilder _text = new();

    public static string Write(Document document, bool emphasis)
    {
        var page = new TextPage(emphasis);
        Block? previous = null;
        foreach (var block in document.Blocks)
        {
            if (previous is not (null or Heading))
            {
                page.Line("");
            }

            page.Add(block);
            previous = block;
        }

        return page._text.ToString();
    }

    private void Add(Block block)
    {
        switch (block)
        {
            case Heading heading:
                var lines = Letters.Wrap(heading.Text, Width);
                lines.ForEach(line => Line(line, Bold));
                Line(new string('-', Letters.Width(lines[0])), Faint);
                break;
            case Paragraph paragraph:
                var style = paragraph.Tone switch { Tone.Headline => Bold, Tone.Caution => Yellow, _ => null };
                Letters.Wrap(paragraph.Text, Width).ForEach(line => Line(line, style));
                break;
            case Table table:
                TextTable.Write(table, (line, isStressed) => Line(line, isStressed ? Bold : null));
                break;
        }
    }

    private void Line(string line, string? style = null) =>
        _text.Append(emphasis && style is not null && line.Length > 0 ? $"\e[{style}m{line}\e[0m" : line).Append('\n');
}
