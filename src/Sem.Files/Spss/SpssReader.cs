namespace SemFunctional.Files;

/// <summary>Reads an SPSS .sav or .zsav file, with its user-missing values and value labels.</summary>
internal sealed class SpssReader
{
    private readonly BinaryInput input;
    private readonly SpssDictionary dictionary;
    private readonly StringDecoder decoder;
    private readonly double systemMissing;

    private SpssReader(Stream stream, DataFileOptions options)
    {
        input = new BinaryInput(stream);
        dictionary = new SpssDictionary(input);
        decoder = new StringDecoder(options, dictionary.DeclaredEncoding());
        systemMissing = dictionary.SystemMissing;
    }

    public static SemData Read(Stream stream, DataFileOptions options, int? sampleSize)
    {
        var reader = new SpssReader(stream, options);
        var variables = reader.dictionary.Variables;
        var rules = new CellRules(options, "case") { GuessedEncoding = () => reader.decoder.Guess };
        using var columns = new ColumnSet(variables.ConvertAll(variable => reader.Decode(variable.Name)), rules);
        if (reader.dictionary.Weight is { } weight && variables.Contains(weight))
        {
            columns[variables.IndexOf(weight)].Builder.IsCaseWeight = true;
        }

        reader.ReadCases(columns);
        for (var index = 0; index < variables.Count; index++)
        {
            reader.AddLabels(variables[index], columns[index]);
        }

        return MatrixFile.OrRows(SemData.Create(columns.Build()), rules, sampleSize);
    }

    // SPSS counts seconds from the start of the Gregorian calendar.
    private static string SpellDate(double seconds) => CellText.Date(new DateTime(1582, 10, 14), seconds / 86_400);

    private static ReadOnlySpan<byte> Unpadded(ReadOnlySpan<byte> bytes) => bytes.TrimEnd(" \0"u8);

    private void ReadCases(ColumnSet columns)
    {
        var slots = new byte[dictionary.Variables.Sum(variable => variable.Slots) * SpssVariable.SlotBytes];
        FileLimits.RequireMemory((double)dictionary.Cases * columns.Count * sizeof(double));
        using var cases = new SpssCases(input, dictionary);

        // Some writers that do not know the number of cases leave it at zero.
        while ((dictionary.Cases <= 0 || columns.RowCount < dictionary.Cases) && cases.Read(slots))
        {
            var start = 0;
            for (var index = 0; index < columns.Count; index++)
            {
                var variable = dictionary.Variables[index];
                var bytes = slots.AsSpan(start, variable.Slots * SpssVariable.SlotBytes);
                start += bytes.Length;
                if (variable.Width == 0)
                {
                    AddNumber(variable, input.ToDouble(bytes), columns[index], columns.RowCount + 1);
                }
                else
                {
                    AddString(variable, bytes, columns[index], columns.RowCount + 1);
                }
            }

            columns.EndRow();
        }

        if (columns.RowCount < dictionary.Cases)
        {
            throw FileErrors.Damaged($"it holds {columns.RowCount} of its {dictionary.Cases} cases");
        }
    }

    private void AddNumber(SpssVariable variable, double value, CellColumn column, int row)
    {
        var isMissing = value == systemMissing || value == double.MinValue
            || (value >= variable.MissingRange.Low && value <= variable.MissingRange.High);
        foreach (var code in variable.MissingValues)
        {
            isMissing |= value == input.ToDouble(code);
        }

        if (variable.IsDate && !isMissing && !double.IsNaN(value))
        {
            column.Add(SpellDate(value), row);
        }
        else
        {
            column.Add(isMissing ? double.NaN : value, row);
        }
    }

    private void AddString(SpssVariable variable, Span<byte> bytes, CellColumn column, int row)
    {
        // Each full segment of a long string ends in one unused byte.
        const int Stride = SpssVariable.SegmentWidth + 1;
        for (var segment = 1; segment * Stride < bytes.Length; segment++)
        {
            var source = bytes[(segment * Stride)..];
            source[..Math.Min(source.Length, Stride)].CopyTo(bytes[(segment * SpssVariable.SegmentWidth)..]);
        }

        var value = Unpadded(bytes[..Math.Min(variable.Width, bytes.Length)]);
        var isMissing = false;
        foreach (var code in variable.MissingValues)
        {
            isMissing |= value.SequenceEqual(Unpadded(code));
        }

        column.AddString(isMissing ? "" : Decode(value), row);
    }

    private void AddLabels(SpssVariable variable, CellColumn column)
    {
        foreach (var label in variable.Labels)
        {
            var text = Decode(label.Text);
            if (text.Length == 0 || variable.IsDate)
            {
                continue;
            }

            if (variable.Width == 0)
            {
                column.Label(input.ToDouble(label.Value), text);
            }
            else
            {
                column.Label(Decode(label.Value), text);
            }
        }
    }

    private string Decode(ReadOnlySpan<byte> bytes) => decoder.Decode(bytes);
}
