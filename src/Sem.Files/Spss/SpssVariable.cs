namespace SemFunctional.Files;

/// <summary>A variable of an SPSS file. Its texts stay bytes, since the file names its encoding only after its variables.</summary>
internal sealed class SpssVariable(byte[] shortName, int width, int format)
{
    public const int SlotBytes = 8;

    /// <summary>A string longer than this is stored in segments, each a variable that holds this many of its bytes.</summary>
    public const int SegmentWidth = 255;

    public byte[] ShortName { get; } = shortName;

    public byte[] Name { get; set; } = shortName;

    /// <summary>0 for a number, else the string's length in bytes.</summary>
    public int Width { get; set; } = width;

    /// <summary>How many eight-byte slots of a case the variable fills.</summary>
    public int Slots { get; set; } = Math.Max(1, (width + SlotBytes - 1) / SlotBytes);

    /// <summary>Whether its print format shows a calendar date. Durations, weekdays and months are numbers.</summary>
    public bool IsDate => Width == 0 && ((format >> 16) & 0xFF) is 20 or 22 or 23 or 24 or 28 or 29 or 30 or 38 or 39 or 41;

    public List<byte[]> MissingValues { get; } = [];

    public (double Low, double High) MissingRange { get; set; } = (double.NaN, double.NaN);

    public List<SpssLabel> Labels { get; set; } = [];
}

internal sealed record SpssLabel(byte[] Value, byte[] Text);
