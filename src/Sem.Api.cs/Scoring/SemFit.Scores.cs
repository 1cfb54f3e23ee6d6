namespace SemFunctional;

public partial class SemFit
{
    internal Scorers Scorers => field ??= new(() => Core.ScoringModelModule.ofFit(Inner));

    /// <summary>The full name of the class model that was fitted.</summary>
    internal virtual string? ClassName => null;

    /// <summary>Estimates each factor in each row, from the variables that the row has.</summary>
    /// <param name="data">Rows with the model's variables and its group column. They need not be those that it was fitted to.</param>
    /// <param name="method">The kind of scores.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="SemException">The fit cannot score, a column is absent, or a row has a group or category that the fit did not see.</exception>
    public ScoreTable Score(SemData data, ScoreMethod method = ScoreMethod.Regression, CancellationToken cancellationToken = default) =>
        Scorers.Score(data, method, cancellationToken);

    /// <summary>Predicts observed variables in each row from its other ones. The data need not have the outcomes, which are never read.</summary>
    /// <param name="data">Rows with the model's other variables and its group column.</param>
    /// <param name="outcomes">The variables to predict. If null or empty, all that a regression leads to, directly or through other variables.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="SemException">As for <see cref="Score"/>; or an outcome is unknown or ordinal.</exception>
    public ScoreTable Predict(SemData data, IEnumerable<string>? outcomes = null, CancellationToken cancellationToken = default) =>
        Scorers.Predict(data, outcomes, cancellationToken);

    /// <summary>Gathers the estimates, the recommended test and the main results, without the rows, as a model that can be saved.</summary>
    /// <exception cref="SemComputationException">The fit did not converge.</exception>
    public SavedModel ToSavedModel() => SavedModel.Of(this, FitSummary.Of);
}
