using System.Text;

namespace SemFunctional.Files;

internal enum StataType
{
    Text,
    LongText,
    Byte,
    Int,
    Long,
    Float,
    Double,
}

/// <summary>A variable of a Stata file. Its texts stay bytes until they are decoded.</summary>
/// <param name="Type">How it is stored.</param>
/// <param name="Width">The bytes that it fills in a row.</param>
/// <param name="Name">Its name.</param>
/// <param name="Format">Its display format, such as %9.0g.</param>
/// <param name="LabelSet">The name of its value labels, byte for character.</param>
internal sealed record StataVariable(StataType Type, int Width, byte[] Name, string Format, string LabelSet);

/// <summary>The header and the variables of a Stata file, as Stata's help on dta describes them. Formats from 117 on have tags.</summary>
internal sealed class StataDictionary
{
    private readonly BinaryInput input;

    public StataDictionary(BinaryInput input)
    {
        this.input = input;
        var hasTags = input.Unsigned(1) == '<';
        input.Position = 0;
        Release = hasTags ? ReadRelease() : (int)input.Unsigned(1);
        if (Release is not (110 or 111 or 113 or 114 or 115 or 117 or 118 or 119) || hasTags != HasTags)
        {
            throw new SemDataException($"The file is in Stata's format {Release}, which is not read. Save it again with saveold, version(14), or as CSV.");
        }

        (var count, Rows) = hasTags ? ReadTaggedSizes() : ReadSizes();
        FileLimits.Require("columns", FileLimits.Columns, count);
        var types = Section("variable_types", count, ReadType);
        var names = Section("varnames", count, () => Field(NameBytes));
        Section("sortlist", count + 1, () => input.Unsigned(Release == 119 ? 4 : 2));
        var formats = Section("formats", count, () => Key(Field(Release < 114 ? 12 : Release < 118 ? 49 : 57)));
        var labelSets = Section("value_label_names", count, () => Key(Field(NameBytes)));
        Section("variable_labels", count, () => Field(Release < 118 ? 81 : 321));
        SkipCharacteristics();
        Variables = [.. types.Select((type, index) => new StataVariable(type.Type, type.Width, names[index], formats[index], labelSets[index]))];
        FileLimits.Require("characters in one row", FileLimits.RowCharacters, Variables.Sum(variable => (long)variable.Width));
    }

    public int Release { get; }

    public long Rows { get; }

    public List<StataVariable> Variables { get; }

    public bool HasTags => Release >= 117;

    public int NameBytes => Release < 118 ? 33 : 129;

    /// <summary>Latin-1 maps bytes to characters one to one, so names match without their true encoding.</summary>
    public static string Key(byte[] name) => Encoding.Latin1.GetString(name);

    /// <summary>A string up to its terminator. What follows that in its field is rubbish.</summary>
    public static ReadOnlySpan<byte> Terminated(ReadOnlySpan<byte> bytes) => bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes;

    public byte[] Field(int length) => Terminated(input.Bytes(length)).ToArray();

    /// <summary>Passes a tag, in a format that has them.</summary>
    public void Expect(string tag)
    {
        if (HasTags && !TryPass(tag))
        {
            throw FileErrors.Damaged($"it lacks Stata's mark {tag}");
        }
    }

    public bool TryPass(string tag)
    {
        var isThere = Key(input.Bytes(tag.Length)) == tag;
        input.Position -= isThere ? 0 : tag.Length;
        return isThere;
    }

    private int ReadRelease() =>
        TryPass("<stata_dta><header><release>") && NumberText.Parse(Key(input.Bytes(3)), out var release) == Spelling.Whole
            ? (int)release
            : throw FileErrors.Damaged("its header is not valid Stata");

    private (long Variables, long Rows) ReadSizes()
    {
        input.IsBigEndian = input.Unsigned(1) == 1;
        input.Skip(2);
        var sizes = (input.Unsigned(2), input.Unsigned(4));
        input.Skip(81 + 18);
        return sizes;
    }

    private (long Variables, long Rows) ReadTaggedSizes()
    {
        Expect("</release><byteorder>");
        input.IsBigEndian = TryPass("MSF");
        Expect($"{(input.IsBigEndian ? "" : "LSF")}</byteorder><K>");
        var variables = input.Unsigned(Release == 119 ? 4 : 2);
        Expect("</K><N>");
        var rows = input.Unsigned(Release == 117 ? 4 : 8);
        Expect("</N><label>");
        input.Skip(input.Unsigned(Release == 117 ? 1 : 2));
        Expect("</label><timestamp>");
        input.Skip(input.Unsigned(1));
        Expect("</timestamp></header><map>");
        input.Skip(14 * 8);
        Expect("</map>");
        return (variables, rows);
    }

    private List<T> Section<T>(string name, long count, Func<T> read)
    {
        Expect($"<{name}>");
        var items = Enumerable.Range(0, (int)count).Select(_ => read()).ToList();
        Expect($"</{name}>");
        return items;
    }

    private (StataType Type, int Width) ReadType() => (Release, (int)input.Unsigned(HasTags ? 2 : 1)) switch
    {
        (110, 'b') or ( > 110 and < 117, 251) or ( >= 117, 65530) => (StataType.Byte, 1),
        (110, 'i') or ( > 110 and < 117, 252) or ( >= 117, 65529) => (StataType.Int, 2),
        (110, 'l') or ( > 110 and < 117, 253) or ( >= 117, 65528) => (StataType.Long, 4),
        (110, 'f') or ( > 110 and < 117, 254) or ( >= 117, 65527) => (StataType.Float, 4),
        (110, 'd') or ( > 110 and < 117, 255) or ( >= 117, 65526) => (StataType.Double, 8),
        ( >= 117, 32768) => (StataType.LongText, 8),
        (110, > 127 and var code) => (StataType.Text, code - 127),
        ( > 110, >= 1 and <= 2045 and var width) => (StataType.Text, width),
        _ => throw FileErrors.Damaged("its list of variables is not valid Stata"),
    };

    private void SkipCharacteristics()
    {
        if (!HasTags)
        {
            while ((input.Unsigned(1), input.Unsigned(4)) is (not 0, var length))
            {
                input.Skip(length);
            }

            return;
        }

        Expect("<characteristics>");
        while (TryPass("<ch>"))
        {
            input.Skip(input.Unsigned(4));
            Expect("</ch>");
        }

        Expect("</characteristics>");
    }
}
