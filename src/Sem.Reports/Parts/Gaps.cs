namespace SemFunctional.Reports;

/// <summary>A part that could not be computed, and why.</summary>
internal sealed record Gap(Part Part, string Reason);

/// <summary>Tries the parts of one report, and remembers those that fail so that the report can name them.</summary>
internal sealed class Gaps
{
    private readonly List<Gap> _gaps = [];

    public IReadOnlyList<Gap> All
    {
        get
        {
            lock (_gaps)
            {
                return _gaps.ToArray();
            }
        }
    }

    /// <summary>One for each cause.</summary>
    public IEnumerable<string> Sentences =>
        All.GroupBy(gap => gap.Reason).Select(same => $"Not computed: {Show.List(same.Select(gap => gap.Part.Name))}. {same.Key}");

    public bool Has(Part part) => All.Any(gap => gap.Part == part);

    /// <summary>Null where the part fails, now or before. Asking for what cannot exist is the caller's mistake, and is thrown.</summary>
    public T? Try<T>(Part part, Func<T> compute)
        where T : class?
    {
        try
        {
            return Has(part) ? null : compute();
        }
        catch (SemException error) when (error is not SemOptionException)
        {
            Add(part, error.Message);
        }
        catch (OutOfMemoryException)
        {
            Add(part, "The memory ran out.");
        }

        return null;
    }

    public T? Try<T>(Part part, FitResult<T> result)
        where T : class? => Try(part, () => result.Failure is { } reason ? throw new SemComputationException(reason) : result.Value);

    private void Add(Part part, string reason)
    {
        lock (_gaps)
        {
            if (!Has(part))
            {
                _gaps.Add(new(part, reason));
            }
        }
    }
}
