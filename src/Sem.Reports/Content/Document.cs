namespace SemFunctional.Reports;

/// <summary>What a report says, before it is set as text or as HTML. Every string in it is plain text.</summary>
/// <param name="isFull">Whether it is for a page, which has room for figures and further tables.</param>
internal sealed class Document(bool isFull)
{
    public bool IsFull => isFull;

    public List<Block> Blocks { get; } = [];

    public void Heading(string text) => Blocks.Add(new Heading(text));

    public void Say(string text, Tone tone = Tone.Plain) => Blocks.Add(new Paragraph(text, tone));

    public void Note(string text) => Say(text, Tone.Note);

    public Table Table(params Column[] columns)
    {
        var table = new Table(columns);
        Blocks.Add(table);
        return table;
    }

    /// <summary>A table of names and values.</summary>
    public Table Facts() => Table(Column.Words(""), Column.Words(""));

    public void Show(Gallery? gallery)
    {
        if (gallery is not null)
        {
            Blocks.Add(gallery);
        }
    }
}

internal abstract class Block;

internal sealed class Heading(string text) : Block
{
    public string Text => text;
}

internal enum Tone
{
    Plain,
    Headline,
    Caution,
    Note,
    Quotable,
}

internal sealed class Paragraph(string text, Tone tone) : Block
{
    public string Text => text;

    public Tone Tone => tone;
}

/// <summary>Figures that stand side by side under one caption.</summary>
internal sealed class Gallery(IReadOnlyList<Figure> figures, string caption) : Block
{
    public IReadOnlyList<Figure> Figures => figures;

    public string Caption => caption;
}

/// <summary>A column of a table. A detail is left out of the text report.</summary>
internal sealed record Column(string Title, bool IsNumber, bool IsDetail = false)
{
    public static Column Words(string title) => new(title, IsNumber: false);

    public static Column Number(string title) => new(title, IsNumber: true);

    public static Column Detail(string title) => new(title, IsNumber: true, IsDetail: true);
}

internal enum RowKind
{
    Plain,
    Stressed,
    Caption,
}

/// <summary>A row of a table. On a page, a cell's shade from −3 to 3 colours it by sign and size.</summary>
internal sealed record Row(string[] Cells, RowKind Kind, int[]? Shades = null);

/// <summary>A table of two or more columns, whose first names the row.</summary>
internal sealed class Table(Column[] columns) : Block
{
    public Column[] Columns => columns;

    public List<Row> Rows { get; } = [];

    public bool HasHeader => Array.Exists(columns, column => column.Title.Length > 0);

    public void Add(params string[] cells) => Add(false, cells);

    public void Add(bool isStressed, params string[] cells) => Rows.Add(new(cells, isStressed ? RowKind.Stressed : RowKind.Plain));

    /// <summary>Names the rows that follow.</summary>
    public void Caption(string text) => Rows.Add(new([text], RowKind.Caption));
}
