namespace SemFunctional;

/// <summary>
/// A fitted model without its rows: it scores and predicts as the fit does, and holds its main results.
/// Every later release opens what this one saves. Immutable, and safe to share between threads.
/// </summary>
public sealed class SavedModel
{
    private readonly SavedDocument _document;

    private SavedModel(SavedDocument document)
    {
        _document = document;
        var model = document.Scoring?.ToCore();
        Scorers = new(() => model ?? throw new SemOptionException(document.CannotScore!));
    }

    /// <summary>The estimates, tests and fit indices, as they were when the model was saved.</summary>
    public FitSummary Summary => _document.Summary;

    internal Scorers Scorers { get; }

    internal string? ClassName => _document.Class;

    /// <summary>The variables that are ranks of stated levels, or dummies, each with all those levels.</summary>
    internal IEnumerable<(string Name, string[] Levels)> Levels =>
        (_document.Scoring?.Variables ?? []).Where(variable => variable.Levels is not null).Select(variable => (variable.Name, variable.Levels!));

    /// <summary>Why the model only reports.</summary>
    internal string? CannotScore => _document.CannotScore;

    /// <summary>The release that saved it.</summary>
    internal string SavedBy => _document.SavedBy;

    /// <summary>Reads a file that <see cref="Save(string)"/> wrote.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="SemDataException">The file cannot be read, is no saved model, is damaged, or is of a newer format.</exception>
    public static SavedModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var text = SavedText.Read(path);
        try
        {
            return FromJson(text);
        }
        catch (SemDataException error)
        {
            throw new SemDataException($"Cannot read '{path}'. {error.Wording}", error.InnerException);
        }
    }

    /// <summary>Reads what <see cref="ToJson"/> wrote.</summary>
    /// <param name="json">The text. Its spacing and the order of its fields may have changed, as they do in a database.</param>
    /// <exception cref="SemDataException">The text is no saved model, is damaged, or is of a newer format.</exception>
    public static SavedModel FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return new(SavedFormat.Read(json));
    }

    /// <summary>Writes the model as versioned JSON with a checksum.</summary>
    public string ToJson() => SavedFormat.Write(_document);

    /// <summary>Saves <see cref="ToJson"/>, whole or not at all.</summary>
    /// <param name="path">The file. An older one is replaced.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        OutputFile.Write(path, ToJson(), []);
    }

    /// <inheritdoc cref="SemFit.Score"/>
    public ScoreTable Score(SemData data, ScoreMethod method = ScoreMethod.Regression, CancellationToken cancellationToken = default) =>
        Scorers.Score(data, method, cancellationToken);

    /// <inheritdoc cref="SemFit.Predict"/>
    public ScoreTable Predict(SemData data, IEnumerable<string>? outcomes = null, CancellationToken cancellationToken = default) =>
        Scorers.Predict(data, outcomes, cancellationToken);

    /// <summary>The statistic, such as <c>T = 38.125, df = 35</c>.</summary>
    public override string ToString() => Summary.ToString();

    internal static SavedModel Of(SemFit fit, Func<SemFit, FitSummary> summarize)
    {
        if (!fit.Converged)
        {
            throw new SemComputationException("The fit did not converge, so there is no model to save.");
        }

        var (scoring, refusal) = ScoringOf(fit);
        return new(new()
        {
            SavedBy = typeof(SemFit).Assembly.GetName().Version!.ToString(3),
            Class = fit.ClassName,
            Scoring = scoring,
            CannotScore = refusal,
            Summary = summarize(fit),
        });
    }

    private static (SavedScoring?, string?) ScoringOf(SemFit fit)
    {
        try
        {
            return (SavedScoring.Of(fit.Scorers.Model), null);
        }
        catch (SemOptionException refusal)
        {
            return (null, refusal.Message);
        }
    }
}
