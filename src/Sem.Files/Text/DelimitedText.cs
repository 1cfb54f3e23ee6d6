using System.Text.RegularExpressions;

namespace SemFunctional.Files;

/// <summary>A text file of rows, whose separator is found from its start.</summary>
internal sealed partial class DelimitedText
{
    private const int UsualSample = 1 << 16;
    private const int LargestSample = 1 << 22;
    private const int FewestSampleLines = 10;

    // In order of preference.
    private const string Delimiters = "\t;,| ";

    private readonly TextReader reader;
    private readonly DataFileOptions options;
    private readonly CellRules anyRules;
    private readonly char[] buffer = new char[UsualSample];
    private readonly int length;
    private readonly int wholeLines;
    private readonly char? declared;

    private DelimitedText(TextReader reader, DataFileOptions options)
    {
        (this.reader, this.options, anyRules) = (reader, options, new CellRules(options, "line"));
        length = reader.ReadBlock(buffer, 0, buffer.Length);
        while (length == buffer.Length && length < LargestSample && Math.Max(Text.Count('\n'), Text.Count('\r')) < FewestSampleLines)
        {
            Array.Resize(ref buffer, 4 * length);
            length += reader.ReadBlock(buffer, length, buffer.Length - length);
        }

        wholeLines = length < buffer.Length || !Text.ContainsAny('\n', '\r') ? length : Text.LastIndexOfAny('\n', '\r');
        FileKinds.RequireText(Text);
        declared = TakeSeparatorLine(buffer.AsSpan(0, length));
    }

    private ReadOnlySpan<char> Text => buffer.AsSpan(0, length);

    public static SemData ReadTable(PeekedStream input, DataFileOptions options)
    {
        using var decoded = new DecodedText(input, options.Encoding);
        var text = new DelimitedText(decoded.Reader, options);
        var rules = new CellRules(options, "line", text.ChooseDelimiter(text.TableScore)) { GuessedEncoding = () => decoded.Guess };
        return TableReader.Read(text.AllRows(rules.Delimiter), rules, options.Columns);
    }

    public static SemData ReadCovariance(PeekedStream input, DataFileOptions options, int sampleSize)
    {
        using var decoded = new DecodedText(input, options.Encoding);
        var text = new DelimitedText(decoded.Reader, options);
        var rules = new CellRules(options, "line", text.ChooseDelimiter(text.MatrixScore));
        return CovarianceReader.Read(text.AllRows(rules.Delimiter), rules, options.Columns, sampleSize);
    }

    // Excel's "sep=;". The line is blanked, so that later lines keep their numbers.
    private static char? TakeSeparatorLine(Span<char> text)
    {
        var lineEnd = text.IndexOfAny('\n', '\r');
        var line = lineEnd < 0 ? text : text[..lineEnd];
        var content = line.Trim('"');
        if (content.Length < 5 || !((ReadOnlySpan<char>)content).StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            || char.IsLetterOrDigit(content[4]))
        {
            return null;
        }

        var separator = content is [.., '\\', 't'] ? '\t' : content[4];
        line.Fill(' ');
        return separator;
    }

    private DelimitedRows AllRows(char delimiter) => new(buffer, length, reader, delimiter);

    private DelimitedRows SampleRows(char delimiter) => new(buffer, wholeLines, null, delimiter);

    private char ChooseDelimiter(Func<char, double> score)
    {
        if ((options.Delimiter ?? declared) is { } given)
        {
            return given;
        }

        var present = "";
        foreach (var delimiter in Delimiters)
        {
            present += Text.Contains(delimiter) ? delimiter.ToString() : "";
        }

        if (MatrixFile.DelimiterOf(Text) is { } ofMatrixFile)
        {
            return ofMatrixFile;
        }

        // A plain CSV needs no trial. A comma in the first line rules out a single column of decimals.
        if (present == "," && options.Columns is null && Text[..Math.Max(0, Text.IndexOfAny('\n', '\r'))].Contains(','))
        {
            return ',';
        }

        var (best, bestScore) = (',', double.NegativeInfinity);
        foreach (var delimiter in present.Contains(' ') ? present : present + ' ')
        {
            if (score(delimiter) is var candidate && candidate > bestScore)
            {
                (best, bestScore) = (delimiter, candidate);
            }
        }

        return best;
    }

    // The right delimiter gives rows of one length, cells that are numbers, and a name for each column.
    private double TableScore(char delimiter)
    {
        var sample = new RowSample(SampleRows(delimiter));
        var (numbers, words) = (0, 0);
        foreach (var row in sample.Body)
        {
            numbers += row.CountOf(CellKind.Number, anyRules);
            words += row.CountOf(CellKind.Word, anyRules);
        }

        if (sample.Width <= 1 && numbers <= words)
        {
            return 0;
        }

        // Text holds spaces far more often than it holds the other delimiters.
        var handicap = delimiter == ' ' ? 0.25 : 0;
        return sample.Regularity + ((double)numbers / Math.Max(1, numbers + words)) + NamesScore(sample) - handicap;
    }

    private double NamesScore(RowSample sample)
    {
        if (options.Columns is { } names)
        {
            return sample.Width == names.Count || sample.Body.TrueForAll(row => row.Extent == names.Count) ? 1 : 0;
        }

        var headers = sample.Rows.FindAll(row =>
            sample.Fits(row) && !row.Has(CellKind.Number, anyRules) && 2 * row.CountOf(CellKind.Word, anyRules) >= row.Count
            && (sample.Width > 1 || !row[0].Contains(',')));

        // A header that is one name short is likely only where R wrote it, in quotes.
        return headers.Exists(row => row.Count == sample.Width || row.StartsWithQuote) ? 1 : headers.Count > 0 ? 0.5 : 0;
    }

    // A triangle's rows differ in length, so the right delimiter is that which leaves the most digits inside numbers.
    // Spaces also free the digits of titles and notes, so another delimiter is preferred unless it leaves numbers run together.
    private double MatrixScore(char delimiter)
    {
        var (digits, runsTogether) = (0, false);
        foreach (var row in new RowSample(SampleRows(delimiter)).Rows)
        {
            for (var index = 0; index < row.Extent; index++)
            {
                var text = row.Text(index);
                var isSpaced = text.AsSpan().ContainsAny(' ', '\t');
                var isNumber = MatrixCell.Parse(text, index, anyRules)[0].HasValue && !(isSpaced && row.Kind(index, anyRules) == CellKind.Number);
                digits += isNumber ? text.Count(char.IsAsciiDigit) : 0;
                runsTogether |= !isNumber && isSpaced && text[0] != '[' && !text.Any(char.IsLetter);
            }
        }

        return delimiter == ',' && BareDecimalComma().IsMatch(Text) ? digits / 2.0 : delimiter == ' ' || runsTogether ? digits : 2 * digits;
    }

    // As in "x ,52 -,06", but not in a padded "x ,0.52".
    [GeneratedRegex(@"[ \t][-−–]?,[0-9]{2,3}(?![0-9.,])")]
    private static partial Regex BareDecimalComma();
}
