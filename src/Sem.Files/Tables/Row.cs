namespace SemFunctional.Files;

internal enum CellKind
{
    Missing,
    Number,
    Word,
}

/// <summary>Yields the rows of a text file or a sheet that are not blank.</summary>
internal interface IRowSource
{
    /// <summary>Overwrites the row with the next one; false at the end.</summary>
    bool Read(Row row);

    /// <summary>Warnings about the rows read so far.</summary>
    IEnumerable<string> Notes => [];
}

/// <summary>One row's trimmed cells, in a buffer that is reused from row to row.</summary>
internal sealed class Row
{
    private char[] characters = new char[128];
    private int length;
    private int cellStart;
    private Cell[] cells = new Cell[16];

    /// <summary>The line of the file or the row of the sheet, from 1.</summary>
    public long Number { get; private set; }

    public int Count { get; private set; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Extent { get; private set; }

    public bool StartsWithQuote { get; set; }

    public bool FollowsBlankRow { get; set; }

    /// <summary>Whether the row starts as a comment does. A header or an identifier may start so too.</summary>
    public bool StartsWithHash => !StartsWithQuote && this[0] is ['#', ..];

    /// <summary>A cell's text; empty past the row's end, and where the cell is a stored number.</summary>
    public ReadOnlySpan<char> this[int index] => index < Count ? characters.AsSpan(cells[index].Start, cells[index].Length) : [];

    /// <summary>The number that a workbook stores in a cell, else NaN.</summary>
    public double Stored(int index) => index < Count ? cells[index].Stored : double.NaN;

    public bool IsEmpty(int index) => this[index].IsEmpty && double.IsNaN(Stored(index));

    public string Text(int index) => double.IsNaN(Stored(index)) ? this[index].ToString() : ColumnBuilder.Spell(Stored(index));

    /// <summary>The number that a cell stores or spells, else NaN.</summary>
    public double Value(int index, CellRules rules) =>
        this[index].IsEmpty ? Stored(index) : rules.Parse(this[index], out var value) == Spelling.NotANumber ? double.NaN : value;

    public CellKind Kind(int index, CellRules rules) =>
        !double.IsNaN(Stored(index)) || NumberText.Parse(this[index], out _) != Spelling.NotANumber ? CellKind.Number
        : rules.IsMissing(this[index]) || CellText.IsMissingAmongNumbers(this[index]) ? CellKind.Missing
        : CellKind.Word;

    public int CountOf(CellKind kind, CellRules rules)
    {
        var count = 0;
        for (var index = 0; index < Extent; index++)
        {
            count += Kind(index, rules) == kind ? 1 : 0;
        }

        return count;
    }

    public bool Has(CellKind kind, CellRules rules)
    {
        for (var index = 0; index < Extent; index++)
        {
            if (Kind(index, rules) == kind)
            {
                return true;
            }
        }

        return false;
    }

    public void CopyTo(int index, CellColumn column)
    {
        if (this[index] is { IsEmpty: false } text)
        {
            column.Add(text, Number);
        }
        else
        {
            column.Add(Stored(index), Number);
        }
    }

    public void Start(long number) => (Number, Count, Extent, length, cellStart, StartsWithQuote) = (number, 0, 0, 0, 0, false);

    public void Append(char character) => Append(new ReadOnlySpan<char>(in character));

    public void Append(ReadOnlySpan<char> text)
    {
        if (text.Length > characters.Length - length)
        {
            MakeRoom((long)length + text.Length);
        }

        text.CopyTo(characters.AsSpan(length));
        length += text.Length;
    }

    /// <summary>What was appended since the last cell ended.</summary>
    public ReadOnlySpan<char> Pending => characters.AsSpan(cellStart, length - cellStart);

    public void DropPending() => length = cellStart;

    /// <summary>Ends the cell that holds what was appended since the last one, or else a stored number.</summary>
    public void EndCell(double stored = double.NaN)
    {
        if (Count == cells.Length)
        {
            FileLimits.Require("columns", FileLimits.Columns, Count + 1);
            Array.Resize(ref cells, Math.Min(2 * Count, FileLimits.Columns));
        }

        var raw = characters.AsSpan(cellStart, length - cellStart);
        var trimmed = CellText.Trim(raw);
        if (trimmed.Length < raw.Length)
        {
            trimmed.CopyTo(raw);
        }

        cells[Count++] = new Cell(cellStart, trimmed.Length, stored);
        cellStart = length;
        if (!trimmed.IsEmpty || !double.IsNaN(stored))
        {
            Extent = Count;
        }
    }

    public Row Copy()
    {
        var copy = (Row)MemberwiseClone();
        (copy.characters, copy.cells) = ((char[])characters.Clone(), (Cell[])cells.Clone());
        return copy;
    }

    private void MakeRoom(long needed)
    {
        FileLimits.Require("characters in one row", FileLimits.RowCharacters, needed);
        Array.Resize(ref characters, (int)Math.Min(2 * needed, FileLimits.RowCharacters));
    }

    private readonly struct Cell(int start, int length, double stored)
    {
        public readonly int Start = start;
        public readonly int Length = length;
        public readonly double Stored = stored;
    }
}
