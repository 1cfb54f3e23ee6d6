namespace SemFunctional;

/// <summary>Computes the parts of a summary. One that fails is left out and named, so that the model is still saved.</summary>
internal sealed class SummaryParts
{
    public List<string> Failures { get; } = [];

    public T? Try<T>(string name, Func<T?> compute)
        where T : class
    {
        try
        {
            return compute();
        }
        catch (SemException error) when (error is SemComputationException or SemLimitException)
        {
            Failures.Add($"{name} could not be computed. {error.Message}");
            return null;
        }
    }

    public T? Try<T>(string name, FitResult<T> result)
        where T : class? =>
        (T?)Try<object>(name, () => result.Failure is { } cause ? throw new SemComputationException(cause) : result.Value);
}
