namespace SemFunctional.Files;

/// <summary>
/// Splits text into rows and cells by RFC 4180, and by what else people save: any line end, runs of spaces as the separator,
/// padding around quotes, a quote inside an unquoted cell, a stray quote before a cell, and R's backslash before a quote.
/// </summary>
/// <param name="buffer">The start of the text. It is overwritten as the rest is read.</param>
/// <param name="end">Where the text in the buffer ends.</param>
/// <param name="rest">The text after that; null to try a delimiter on the buffer alone, in which case nothing is an error.</param>
/// <param name="delimiter">The character between cells; a space stands for any run of spaces and tabs.</param>
internal sealed class DelimitedRows(char[] buffer, int end, TextReader? rest, char delimiter) : IRowSource
{
    private const int End = -1;

    private readonly char otherDelimiter = delimiter == ' ' ? '\t' : delimiter;
    private int position;
    private long line = 1;
    private int previousCells;
    private long firstStrayQuote;
    private (long First, long Last) doubtfulCell;

    public IEnumerable<string> Notes
    {
        get
        {
            if (firstStrayQuote > 0)
            {
                yield return $"A quote opens in line {firstStrayQuote} and does not close there. That line and the next are whole rows, so it was read as a plain character.";
            }

            if (doubtfulCell is ( > 0, _) and var (first, last))
            {
                yield return $"Lines {first} to {last} were read as one row, because a quoted cell spans them, but the cell seems to hold rows. If a quote is stray, remove it.";
            }
        }
    }

    /// <summary>Whether a quote that spans lines is tried as a stray one. A trial itself does not look further.</summary>
    private bool LooksAhead { get; init; } = true;

    public bool Read(Row row)
    {
        var firstLine = line;
        do
        {
            if (Peek() == End)
            {
                return false;
            }

            row.Start(line);
            ReadCells(row);
            SkipLineEnd();
        }
        while (row.Extent == 0);

        (row.FollowsBlankRow, previousCells) = (row.Number > firstLine, row.Count);
        return true;
    }

    private static bool EndsLine(int character) => character is '\n' or '\r' or End;

    private bool EndsCell(int character) => character == delimiter || character == otherDelimiter || EndsLine(character);

    private int Peek() => position < end ? buffer[position] : Refill();

    private int Refill()
    {
        (position, end) = (0, rest?.Read(buffer, 0, buffer.Length) ?? 0);
        return end > 0 ? buffer[0] : End;
    }

    private void ReadCells(Row row)
    {
        while (true)
        {
            SkipPadding();
            if (delimiter == ' ' && EndsLine(Peek()))
            {
                return;
            }

            if (Peek() == '"')
            {
                row.StartsWithQuote |= row.Count == 0;
                if (!ReadQuoted(row))
                {
                    return;
                }
            }

            ReadUnquoted(row);
            row.EndCell();
            if (EndsLine(Peek()))
            {
                return;
            }

            position++;
        }
    }

    private void ReadUnquoted(Row row)
    {
        while (!EndsCell(Peek()))
        {
            var text = buffer.AsSpan(position, end - position);
            var length = 1;
            while (length < text.Length && !EndsCell(text[length]))
            {
                length++;
            }

            row.Append(text[..length]);
            position += length;
        }
    }

    private void SkipPadding()
    {
        while (Peek() is var next && (next == ' ' || (next == '\t' && delimiter != '\t') || (next == '\u00A0' && delimiter == ' ')))
        {
            position++;
        }
    }

    private void SkipLineEnd()
    {
        position += Peek() == '\r' ? 1 : 0;
        position += Peek() == '\n' ? 1 : 0;
        line++;
    }

    private Row Split(ReadOnlySpan<char> text)
    {
        var cells = new Row();
        new DelimitedRows(text.ToArray(), text.Length, null, delimiter) { LooksAhead = false }.Read(cells);
        return cells;
    }

    private static int CountNumbers(Row row) => Enumerable.Range(0, row.Count).Count(index => NumberText.Parse(row[index], out _) != Spelling.NotANumber);

    // The next line that is not blank, as far as the buffer can hold it.
    private ReadOnlySpan<char> PeekNextLine()
    {
        var ahead = buffer.AsSpan(position, end - position).TrimStart("\r\n");
        if (rest is not null && !ahead.ContainsAny('\r', '\n'))
        {
            Array.Copy(buffer, position, buffer, 0, end -= position);
            (position, end) = (0, end + rest.ReadBlock(buffer, end, buffer.Length - end));
            ahead = buffer.AsSpan(0, end).TrimStart("\r\n");
        }

        return ahead.IndexOfAny('\r', '\n') is >= 0 and var length ? ahead[..length] : ahead;
    }

    // A quote that is open at a line's end is stray if, without it, this line and the next are whole rows of numbers.
    private bool TryEndAsStray(Row row)
    {
        // Of a later empty cell in quotes, one quote is left. Quotes are hidden from the trial, which would open them again.
        const char Hidden = '\uFFFF';
        var remainder = Split($"{Hidden}{row.Pending.ToString().Replace('"', Hidden)}");
        var cells = row.Count + remainder.Count;
        if (previousCells > 0 && cells != previousCells && cells != previousCells + 1)
        {
            return false;
        }

        var nextLine = PeekNextLine().ToString();
        var next = Split(nextLine.Count('"') % 2 == 0 ? nextLine : nextLine.Replace('"', Hidden));
        if (next.Count != cells || CountNumbers(next) == 0 || CountNumbers(next) + CountNumbers(remainder) < 2)
        {
            return false;
        }

        row.DropPending();
        for (var index = 0; index < remainder.Count; index++)
        {
            row.Append(index > 0 && remainder[index] is [Hidden] ? "" : remainder.Text(index).Replace(Hidden, '"'));
            row.EndCell();
        }

        firstStrayQuote = firstStrayQuote > 0 ? firstStrayQuote : line;
        return true;
    }

    private bool HoldsRows(ReadOnlySpan<char> text) => text.ToString().Split('\n').Skip(1).Select(inner => Split(inner.Replace('"', '\'')))
        .Any(cells => cells.Count >= Math.Max(2, previousCells - 1) && 2 * CountNumbers(cells) >= (delimiter == ' ' ? cells.Count : 1));

    /// <returns>False where the quote proved stray, and the rest of the line has been read as cells.</returns>
    private bool ReadQuoted(Row row)
    {
        var firstLine = line;

        // "C:\data\" ends at its last quote. A backslash escapes once it has stood before a quote that could not end the cell.
        var backslashEscapes = false;
        position++;
        while (Peek() is var next and not End)
        {
            if (EndsLine(next))
            {
                if (line == firstLine && LooksAhead && TryEndAsStray(row))
                {
                    return false;
                }

                SkipLineEnd();
                row.Append('\n');
                continue;
            }

            position++;
            if (next == '\\' && Peek() == '"')
            {
                position++;
                backslashEscapes |= !EndsCell(Peek()) && Peek() != '"';
                if (backslashEscapes)
                {
                    row.Append('"');
                    continue;
                }

                row.Append('\\');
                next = '"';
            }

            if (next == '"' && Peek() != '"')
            {
                // Text after a quote that closes on a later line shows that a stray quote has swallowed rows.
                if (line > firstLine && !EndsCell(Peek()) && Peek() != ' ')
                {
                    break;
                }

                if (line > firstLine && doubtfulCell.First == 0 && HoldsRows(row.Pending))
                {
                    doubtfulCell = (firstLine, line);
                }

                return true;
            }

            position += next == '"' ? 1 : 0;
            row.Append((char)next);
        }

        if (rest is not null)
        {
            throw new SemDataException($"A quote opens in line {firstLine} and is not closed. Close it or remove it.");
        }

        return true;
    }
}
