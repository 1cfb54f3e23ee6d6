namespace SemFunctional.Reports;

/// <summary>The results of a Monte Carlo study, to be written as text or JSON.</summary>
public sealed class StudyReport
{
    /// <summary>Starts a report.</summary>
    /// <param name="result">The study.</param>
    /// <param name="underNull">The same study with a population that meets the hypothesis. With it, size-adjusted power is reported too.</param>
    /// <exception cref="SemOptionException">The two studies do not match.</exception>
    public StudyReport(StudyResult result, StudyResult? underNull = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        (Result, UnderNull) = (result, underNull);
        NullCells = underNull is null ? null : result.Cells.Zip(result.MatchCells(underNull)).ToDictionary();
    }

    /// <summary>The warnings of both studies.</summary>
    public IReadOnlyList<string> Warnings =>
        [.. Result.Warnings, .. (UnderNull?.Warnings ?? []).Select(warning => $"In the study under the null: {warning}")];

    internal StudyResult Result { get; }

    internal StudyResult? UnderNull { get; }

    internal Dictionary<StudyCell, StudyCell>? NullCells { get; }

    internal bool IsPartial => Result.IsPartial || UnderNull is { IsPartial: true };

    /// <summary>Writes the report as plain text, 80 columns wide.</summary>
    public string ToText() => StudyText.Write(this);

    /// <summary>Writes the report as one JSON object.</summary>
    public string ToJson() => StudyJson.Write(this);
}
