namespace SemFunctional;

/// <summary>The tests of a study, each with its place among a replication's p-values.</summary>
internal static class TestColumns
{
    private const string EqualEigenvalues = "equalEigenvalues";

    /// <summary>The test of equal eigenvalues is the published test of asymptotic robustness, so it is not saved twice, and older studies have it too.</summary>
    public static (string Name, int Column)[] Of(Core.Study study)
    {
        var saved = study.Columns.Select((name, column) => (name, column));
        return study.Design.Robustness && !study.Columns.Contains(EqualEigenvalues)
            ? [.. saved, (EqualEigenvalues, Array.IndexOf(study.Columns, "asymptoticAsPublished"))]
            : [.. saved];
    }
}
