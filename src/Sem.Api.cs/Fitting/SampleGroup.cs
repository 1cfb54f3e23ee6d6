using System.Text.Json.Serialization;

namespace SemFunctional;

/// <summary>One group of a fit.</summary>
public sealed class SampleGroup
{
    [JsonConstructor]
    internal SampleGroup(string label, int sampleSize) => (Label, SampleSize) = (label, sampleSize);

    /// <summary>The group column's value, or its value label; empty where there are no groups.</summary>
    public string Label { get; }

    /// <summary>The number of rows used.</summary>
    public int SampleSize { get; }

    /// <summary>The label and the number of rows.</summary>
    public override string ToString() => FormattableString.Invariant($"{Label} (n = {SampleSize})").TrimStart();
}
