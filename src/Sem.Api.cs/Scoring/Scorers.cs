namespace SemFunctional;

/// <summary>The scorers of one fitted or saved model, each made on first use.</summary>
internal sealed class Scorers(Func<Core.ScoringModel> create)
{
    private Core.Scorer? _regression;
    private Core.Scorer? _bartlett;

    /// <summary>Throws where the fit cannot score.</summary>
    public Core.ScoringModel Model => field ??= Interop.Guarded(create);

    public Core.Scorer OfFactors(ScoreMethod method) => method switch
    {
        ScoreMethod.Regression => _regression ??= Create(method),
        ScoreMethod.Bartlett => _bartlett ??= Create(method),
        _ => Create(method),
    };

    public ScoreTable Score(SemData data, ScoreMethod method, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(data);
        return ScoreTable.Of(OfFactors(method), data, cancellationToken);
    }

    public ScoreTable Predict(SemData data, IEnumerable<string>? outcomes, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(data);
        string[] names = [.. (outcomes ?? []).Select(name => name ?? throw new ArgumentException("An outcome is null.", nameof(outcomes)))];
        return ScoreTable.Of(Interop.Guarded(() => Core.ScorerModule.ofOutcomes(names, Model), cancellationToken), data, cancellationToken);
    }

    private Core.Scorer Create(ScoreMethod method) => Interop.Guarded(() => Core.ScorerModule.ofFactors((Core.ScoreMethod)method, Model));
}
