using System.Text;

namespace SemFunctional.Files;

internal enum SpssCompression
{
    None,
    Bytecode,
    Zlib,
}

/// <summary>The header and dictionary of an SPSS system file, as the GNU PSPP developers' guide describes them.</summary>
internal sealed class SpssDictionary
{
    private const int SegmentStep = 252;

    private readonly BinaryInput input;

    // Records refer to a variable by the slot in which it starts; the further slots of a string are null.
    private readonly List<SpssVariable?> slots = [];
    private readonly Dictionary<int, byte[]> extensions = [];

    public SpssDictionary(BinaryInput input)
    {
        this.input = input;
        input.Skip(64);
        var layout = input.Bytes(4);
        input.IsBigEndian = layout[0] == 0;
        input.Skip(4);
        Compression = (SpssCompression)input.Int32();
        var weightSlot = input.Int32();
        Cases = input.Int32();
        Bias = input.Double();
        input.Skip(84);
        Require(layout is [2 or 3, 0, 0, 0] or [0, 0, 0, 2 or 3], "header");
        Require(Compression is >= SpssCompression.None and <= SpssCompression.Zlib, "header");

        ReadRecords();
        Require(Variables.Count > 0 && Variables.Sum(variable => variable.Slots) == slots.Count, "list of variables");
        Weight = slots.ElementAtOrDefault(weightSlot - 1);
        ApplyLongNames();
        JoinLongStrings();
        ApplyLongStringRecords();
    }

    private enum Extension
    {
        Integers = 3,
        Floats = 4,
        LongNames = 13,
        LongStrings = 14,
        Encoding = 20,
        LongStringLabels = 21,
        LongStringMissing = 22,
    }

    public SpssCompression Compression { get; }

    /// <summary>The number of cases; negative where the writer did not know it.</summary>
    public int Cases { get; }

    /// <summary>What a bytecode exceeds the whole number that it stands for by.</summary>
    public double Bias { get; }

    public List<SpssVariable> Variables { get; } = [];

    public SpssVariable? Weight { get; }

    public double SystemMissing => Record(Extension.Floats) is { Remaining: >= 8 } floats ? floats.Double() : double.MinValue;

    /// <summary>The encoding that the file names, if it names one that is known.</summary>
    public Encoding? DeclaredEncoding()
    {
        if (extensions.TryGetValue((int)Extension.Encoding, out var name) && CodePages.Find(Encoding.ASCII.GetString(name)) is { } named)
        {
            return named;
        }

        if (Record(Extension.Integers) is not { Remaining: >= 32 } integers)
        {
            return null;
        }

        // Old versions write 2, for ASCII, whatever the text is in.
        integers.Skip(28);
        return integers.Int32() is var page and > 4 ? CodePages.Find(page) : null;
    }

    private static void Require(bool condition, string part)
    {
        if (!condition)
        {
            throw FileErrors.Damaged($"its {part} is not valid SPSS");
        }
    }

    // Latin-1 maps bytes to characters one to one, so names match without their true encoding.
    private static string Key(byte[] name) => Encoding.Latin1.GetString(name).TrimEnd(' ', '\0');

    private BinaryInput? Record(Extension subtype) => extensions.TryGetValue((int)subtype, out var record) ? input.Over(record) : null;

    private void ReadRecords()
    {
        for (int type; (type = input.Int32()) != 999;)
        {
            switch (type)
            {
                case 2:
                    ReadVariable();
                    break;
                case 3:
                    ReadValueLabels();
                    break;
                case 6:
                    input.Skip(80L * input.Int32());
                    break;
                default:
                    Require(type == 7, "dictionary");
                    var subtype = input.Int32();
                    extensions[subtype] = input.Bytes((long)input.Int32() * input.Int32());
                    break;
            }
        }

        input.Skip(4);
    }

    private void ReadVariable()
    {
        var (width, hasLabel, missingCount, format) = (input.Int32(), input.Int32(), input.Int32(), input.Int32());
        Require(width is >= -1 and <= SpssVariable.SegmentWidth && hasLabel is 0 or 1, "list of variables");
        Require(missingCount is >= -3 and <= 3 and not -1, "list of missing values");
        input.Skip(4);
        var variable = new SpssVariable(input.Bytes(8), width, format);
        if (hasLabel == 1)
        {
            input.Skip((input.Int32() + 3L) / 4 * 4);
        }

        // A negative count means a range, and with −3 one value after it.
        if (missingCount < 0)
        {
            variable.MissingRange = (input.Double(), input.Double());
        }

        for (var left = missingCount < 0 ? -missingCount - 2 : missingCount; left > 0; left--)
        {
            variable.MissingValues.Add(input.Bytes(8));
        }

        slots.Add(width < 0 ? null : variable);
        if (width >= 0)
        {
            Variables.Add(variable);
        }

        FileLimits.Require("columns", FileLimits.Columns, Variables.Count);
        FileLimits.Require("characters in a case", FileLimits.RowCharacters, (long)slots.Count * SpssVariable.SlotBytes);
    }

    private void ReadValueLabels()
    {
        var labels = new List<SpssLabel>();
        for (var left = input.Int32(); left > 0; left--)
        {
            var (value, length) = (input.Bytes(8), input.Bytes(1)[0]);
            labels.Add(new SpssLabel(value, input.Bytes(length)));
            input.Skip(7 - (length % 8));
        }

        Require(input.Int32() == 4, "list of value labels");
        for (var left = input.Int32(); left > 0; left--)
        {
            slots.ElementAtOrDefault(input.Int32() - 1)?.Labels = labels;
        }
    }

    // Records of SHORT=value pairs between tabs.
    private Dictionary<string, string> Pairs(Extension subtype)
    {
        var pairs = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (var pair in Key(extensions.GetValueOrDefault((int)subtype, [])).Split('\t'))
        {
            if (pair.Split('=', 2) is [var name, var value])
            {
                pairs[name.Trim(' ', '\0')] = value.TrimEnd('\0');
            }
        }

        return pairs;
    }

    private void ApplyLongNames()
    {
        var names = Pairs(Extension.LongNames);
        foreach (var variable in Variables)
        {
            if (names.TryGetValue(Key(variable.ShortName), out var name))
            {
                variable.Name = Encoding.Latin1.GetBytes(name);
            }
        }
    }

    private void JoinLongStrings()
    {
        var widths = Pairs(Extension.LongStrings);
        for (var index = 0; index < Variables.Count; index++)
        {
            var variable = Variables[index];
            if (variable.Width == SpssVariable.SegmentWidth && widths.TryGetValue(Key(variable.ShortName), out var text))
            {
                var isWhole = NumberText.Parse(text, out var width) == Spelling.Whole;
                Require(isWhole && width is >= SpssVariable.SegmentWidth and <= short.MaxValue, "list of long strings");
                var further = ((int)width - 1) / SegmentStep;
                Require(index + further < Variables.Count, "list of long strings");
                variable.Slots += Variables.GetRange(index + 1, further).Sum(segment => segment.Slots);
                variable.Width = (int)width;
                Variables.RemoveRange(index + 1, further);
            }
        }
    }

    // Strings of more than eight bytes have their labels and missing values in records of their own.
    private void ApplyLongStringRecords()
    {
        var strings = Variables.Where(variable => variable.Width > 0).ToLookup(variable => Key(variable.Name), StringComparer.OrdinalIgnoreCase);
        for (var record = Record(Extension.LongStringLabels); record is { Remaining: > 0 };)
        {
            var variable = strings[Key(record.Bytes(record.Int32()))].FirstOrDefault();
            var labels = new List<SpssLabel>();
            record.Skip(4);
            for (var left = record.Int32(); left > 0; left--)
            {
                labels.Add(new SpssLabel(record.Bytes(record.Int32()), record.Bytes(record.Int32())));
            }

            variable?.Labels = labels;
        }

        for (var record = Record(Extension.LongStringMissing); record is { Remaining: > 0 };)
        {
            var variable = strings[Key(record.Bytes(record.Int32()))].FirstOrDefault();
            var (count, length) = (record.Bytes(1)[0], record.Int32());
            for (var index = 0; index < count; index++)
            {
                // Some writers repeat the length before each value.
                if (index > 0 && record.Int32() != length)
                {
                    record.Position -= 4;
                }

                var value = record.Bytes(length);
                variable?.MissingValues.Add(value);
            }
        }
    }
}
