namespace SemFunctional.Files;

/// <summary>
/// Splits text into rows and cells by RFC 4180, and by what else people save: any line end, runs of spaces as the separator,
/// padding around quotes, a quote inside an unquoted cell, and R's backslash before a quote.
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

        row.FollowsBlankRow = row.Number > firstLine;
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
                ReadQuoted(row);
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

    private void ReadQuoted(Row row)
    {
        var firstLine = line;

        // "C:\data\" ends at its last quote. A backslash escapes once it has stood before a quote that could not end the cell.
        var backslashEscapes = false;
        position++;
        while (Peek() is var next and not End)
        {
            if (EndsLine(next))
            {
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

                return;
            }

            position += next == '"' ? 1 : 0;
            row.Append((char)next);
        }

        if (rest is not null)
        {
            throw new SemDataException($"A quote opens in line {firstLine} and is not closed. Close it or remove it.");
        }
    }
}
