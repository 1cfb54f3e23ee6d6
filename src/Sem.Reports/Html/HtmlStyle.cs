namespace SemFunctional.Reports;

/// <summary>The look of the HTML report, on screen and on paper.</summary>
internal static class HtmlStyle
{
    public static Markup Sheet()
    {
        var sheet = new Markup();
        sheet.Add($$"""
            <style>
            body { margin: 0; background: #fff; color: #1c2430; font: 15px/1.5 "Segoe UI", Helvetica, Arial, sans-serif; }
            main { max-width: 920px; margin: 0 auto; padding: 28px 20px 60px; overflow-wrap: break-word; }
            h1 { font-size: 1.25em; margin: 0 0 .4em; }
            h2 { font-size: 1.2em; margin: 1.8em 0 .6em; padding-bottom: .2em; border-bottom: 1px solid #cfd6df; break-after: avoid; }
            nav { display: flex; flex-wrap: wrap; gap: 0 1.1em; font-size: .85em; }
            a { color: #0b5fa5; text-decoration: none; }
            p { margin: .6em 0; }
            .headline { margin-top: .9em; color: #0b5fa5; font-size: 1.7em; font-weight: 650; line-height: 1.25; }
            .caution { padding: .5em .9em; border-left: 4px solid #b85c00; background: #fff6e8; break-inside: avoid; }
            .note, figcaption { color: #4d5866; font-size: .88em; break-before: avoid; break-inside: avoid; }
            .quotable { padding: .7em 1em; border-left: 4px solid #cfd6df; background: #f6f8fa; font-family: Georgia, "Times New Roman", serif; break-inside: avoid; }
            .table { margin: .7em 0; overflow-x: auto; }
            .short, tr, .panels div { break-inside: avoid; }
            table { border-collapse: collapse; font-size: .93em; font-variant-numeric: tabular-nums; }
            th, td { padding: .16em .65em; font-weight: inherit; text-align: left; vertical-align: top; }
            .lengthy { min-width: 6em; overflow-wrap: anywhere; }
            .ruled { border-top: 1.5px solid; border-bottom: 1.5px solid; }
            thead th { border-bottom: 1px solid; font-weight: 600; vertical-align: bottom; }
            .number { text-align: right; }
            td.number { white-space: nowrap; }
            .facts th { min-width: 7.5em; padding-left: 0; color: #4d5866; white-space: pre; }
            .stressed { background: #e9f2fa; font-weight: 600; }
            td { print-color-adjust: exact; }
            .above1 { background: #e3eefa; } .above2 { background: #b9d5f1; } .above3 { background: #86b6e6; }
            .below1 { background: #fdeedb; } .below2 { background: #fad3a3; } .below3 { background: #f4b062; }
            .caption { break-after: avoid; }
            .caption th { padding-top: .6em; font-style: italic; font-weight: 600; }
            figure { margin: 1.1em 0; }
            .panels { display: flex; flex-wrap: wrap; gap: 14px; margin-bottom: .4em; }
            .panels div { flex-grow: 1; min-width: 0; }
            svg { display: block; width: 100%; height: auto; }
            @page { margin: 16mm 14mm; }
            @media print {
              body { font-size: 9.5pt; }
              main { max-width: none; padding: 0; }
              nav { display: none; }
              .table { overflow: visible; }
              table { font-size: 8.5pt; line-height: 1.35; }
              th, td { padding: .1em .5em; }
              svg { max-height: 200mm; }
            }
            </style>
            """);
        return sheet;
    }
}
