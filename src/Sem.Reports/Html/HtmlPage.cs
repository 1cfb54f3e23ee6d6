namespace SemFunctional.Reports;

/// <summary>Sets a document as one HTML file, with no script and nothing to fetch.</summary>
internal static class HtmlPage
{
    /// <summary>A table of at most this many rows is not split between printed pages.</summary>
    private const int ShortTable = 16;

    public static string Write(Document document, string title)
    {
        var page = new Markup();
        page.Add($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8"/>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
            <title>{title}</title>
            {HtmlStyle.Sheet()}</head>
            <body>
            <main>
            <h1>{title}</h1>
            """);
        AddContents(page, document);
        foreach (var (index, block) in document.Blocks.Index())
        {
            switch (block)
            {
                case Heading heading:
                    page.Add($"<h2 id='section-{index}'>{heading.Text}</h2>");
                    break;
                case Paragraph paragraph:
                    // What is pasted into a paper has ordinary spaces.
                    var text = paragraph.Tone == Tone.Quotable ? paragraph.Text.Replace(Letters.Tie, ' ') : paragraph.Text;
                    page.Add($"<p class='{paragraph.Tone.ToString().ToLowerInvariant()}'>{text}</p>");
                    break;
                case Table table:
                    AddTable(page, table);
                    break;
                case Gallery gallery:
                    AddGallery(page, gallery);
                    break;
            }
        }

        page.Add($"</main>\n</body>\n</html>");
        return page.ToString();
    }

    private static void AddContents(Markup page, Document document)
    {
        page.Add($"<nav>");
        foreach (var (index, block) in document.Blocks.Index())
        {
            if (block is Heading heading)
            {
                page.Add($"<a href='#section-{index}'>{heading.Text}</a>");
            }
        }

        page.Add($"</nav>");
    }

    private static void AddTable(Markup page, Table table)
    {
        page.Add($"<div class='table {(table.Rows.Count <= ShortTable ? "short" : "long")}'><table class='{(table.HasHeader ? "ruled" : "facts")}'>");
        if (table.HasHeader)
        {
            page.Add($"<thead><tr>");
            Array.ForEach(table.Columns, column => page.Add($"<th scope='col' class='{Class(column, column.Title)}'>{column.Title}</th>"));
            page.Add($"</tr></thead>");
        }

        page.Add($"<tbody>");
        foreach (var row in table.Rows)
        {
            var span = row.Kind == RowKind.Caption ? table.Columns.Length : 1;
            page.Add($"<tr class='{row.Kind.ToString().ToLowerInvariant()}'><th scope='row' colspan='{span}' class='{Class(table.Columns[0], row.Cells[0])}'>{row.Cells[0]}</th>");
            for (var j = 1; j < row.Cells.Length; j++)
            {
                var shade = row.Shades?[j] switch { > 0 and var depth => $" above{depth}", < 0 and var depth => $" below{-depth}", _ => "" };
                page.Add($"<td class='{Class(table.Columns[j], row.Cells[j])}{shade}'>{row.Cells[j]}</td>");
            }

            page.Add($"</tr>");
        }

        page.Add($"</tbody></table></div>");
    }

    /// <summary>Only a long word may break, so that it cannot push a table off the page.</summary>
    private static string Class(Column column, string text) =>
        (column.IsNumber ? "number" : "words") + (text.Split(' ').Any(word => word.Length > (column.IsNumber ? 10 : 24)) ? " lengthy" : "");

    /// <summary>Two figures share a line where that leaves them over half their size.</summary>
    private static void AddGallery(Markup page, Gallery gallery)
    {
        page.Add($"<figure><div class='panels'>");
        foreach (var figure in gallery.Figures)
        {
            page.Add($"<div style='flex-basis:max({0.56 * figure.Width}px,35%);max-width:{figure.Width}px'>{figure.Markup}</div>");
        }

        page.Add($"</div><figcaption>{gallery.Caption}</figcaption></figure>");
    }
}
